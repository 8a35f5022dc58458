//! What an `.xlsx` file says about itself as a whole: where its sheets are, and its number formats.

use std::collections::HashMap;

use crate::error::Result;
use crate::formats::sheet::workbook::archive::Archive;
use crate::formats::sheet::workbook::number_format::NumberFormats;
use crate::formats::sheet::workbook::values::DateSystem;
use crate::formats::sheet::workbook::xml::{Element, Markup, for_each_element, walk};

pub struct Index {
    /// For the name of each sheet, the part of the archive that holds its cells.
    pub sheet_parts: HashMap<String, String>,
    pub formats: NumberFormats,
    /// Whether the file asks to be calculated when it is opened. Scripts write such files, with 0
    /// in place of the result of each formula.
    pub needs_calculation: bool,
}

impl Index {
    pub fn read(archive: &mut Archive) -> Result<Self> {
        let parts_by_id = read_relationships(&archive.part("xl/_rels/workbook.xml.rels")?)?;
        let mut index = Self {
            sheet_parts: HashMap::new(),
            formats: read_formats(&archive.part("xl/styles.xml")?)?,
            needs_calculation: false,
        };
        let workbook = archive.part("xl/workbook.xml")?;
        for_each_element(&workbook, |name, element| match name {
            "sheet" => index.add_sheet(element, &parts_by_id),
            "calcPr" => index.needs_calculation = element.boolean("fullCalcOnLoad") == Some(true),
            "workbookPr" if element.boolean("date1904") == Some(true) => {
                index.formats.date_system = DateSystem::From1904;
            }
            _ => {}
        })?;
        Ok(index)
    }

    fn add_sheet(&mut self, sheet: Element, parts_by_id: &HashMap<String, String>) {
        if let Some(name) = sheet.attribute("name")
            && let Some(id) = sheet.attribute("id")
            && let Some(part) = parts_by_id.get(&id)
        {
            self.sheet_parts.insert(name, part.clone());
        }
    }
}

/// The workbook names its parts by ids. This gives the path of each in the archive.
fn read_relationships(xml: &str) -> Result<HashMap<String, String>> {
    let mut parts_by_id = HashMap::new();
    for_each_element(xml, |name, element| {
        if name == "Relationship"
            && let Some(id) = element.attribute("Id")
            && let Some(target) = element.attribute("Target")
        {
            // The target may start at the root of the archive, or in the folder `xl`.
            let in_folder = target.trim_start_matches('/').trim_start_matches("xl/");
            parts_by_id.insert(id, format!("xl/{in_folder}"));
        }
    })?;
    Ok(parts_by_id)
}

fn read_formats(xml: &str) -> Result<NumberFormats> {
    let mut formats = NumberFormats::default();
    // Conditional styles have `numFmt` elements too, whose ids may clash with those of the list.
    let mut is_in_list = false;
    walk(xml, |markup| {
        match markup {
            Markup::Open("numFmts", _) => is_in_list = true,
            Markup::Close("numFmts") => is_in_list = false,
            Markup::Open("numFmt", element) if is_in_list => {
                if let Some(id) = element.number("numFmtId")
                    && let Some(code) = element.attribute("formatCode")
                {
                    formats.declare(id, &code);
                }
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(formats)
}
