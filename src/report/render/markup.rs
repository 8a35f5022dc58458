//! What HTML and SVG share: text that stays text.

use crate::text::printable;

/// `text`, safe as the content of an element and as the value of an attribute.
pub fn escaped(text: &str) -> String {
    quick_xml::escape::escape(printable(text)).into_owned()
}
