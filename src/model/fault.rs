//! An error in a model, with the path of keys that leads to the wrong value. The model knows nothing of files, but
//! the reader of a file can follow that path to a line and a column.

use super::Key;
use crate::error::Error;
use crate::time::Overflow;

#[derive(Debug)]
pub struct Fault {
    /// The position of the node among the drafts, if one node is at fault.
    pub draft: Option<usize>,
    /// The keys and names that lead to the value at fault, from that node or else from the top of the model.
    pub path: Vec<String>,
    pub error: Error,
}

impl Fault {
    pub fn new(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Error::new(cause, remedy).into()
    }

    /// Says that it stands under this key. The outermost step of the path is given last.
    pub fn under(self, key: Key) -> Self {
        self.at_name(key.name())
    }

    /// Says that it stands at this name, in a map or a list.
    pub fn at_name(mut self, name: &str) -> Self {
        self.path.insert(0, name.to_owned());
        self
    }

    pub fn on_node(mut self, draft: usize, name: &str) -> Self {
        self.draft = Some(draft);
        self.error = self.error.on_node(name);
        self
    }

    pub fn on_resource(mut self, name: &str) -> Self {
        self.error = self.error.about(super::NameOf::Resource.titled(name));
        self.at_name(name).under(Key::Resources)
    }

    pub fn on_shift(mut self, name: &str) -> Self {
        self.error = self.error.about(super::NameOf::Shift.titled(name));
        self.at_name(name).under(Key::Shifts)
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self {
            draft: None,
            path: Vec::new(),
            error,
        }
    }
}

impl From<Overflow> for Fault {
    fn from(overflow: Overflow) -> Self {
        Error::from(overflow).into()
    }
}
