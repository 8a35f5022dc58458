//! The list from which another model is opened: the open models, and below them what a folder holds.

use std::path::PathBuf;

use super::filter::Filter;
use super::state::Documents;
use crate::tui::store::folder::{Listing, name_of};

pub enum Choice {
    /// The open document with this index.
    Open(usize),
    File(PathBuf),
    Folder(PathBuf),
    /// The folder that holds the listed one.
    Parent(PathBuf),
}

impl Choice {
    /// What the list calls it.
    pub fn name(&self, documents: &Documents) -> String {
        match self {
            Self::Open(index) => documents.all()[*index].title(),
            Self::File(path) => name_of(path),
            Self::Folder(path) => format!("{}/", name_of(path)),
            Self::Parent(_) => "../".to_owned(),
        }
    }
}

pub struct Picker {
    pub folder: PathBuf,
    /// Why the folder's files are missing, if it could not be read.
    pub problem: Option<String>,
    pub choices: Vec<Choice>,
    pub filter: Filter,
}

impl Picker {
    /// It starts with the current document selected.
    pub fn new(documents: &Documents, listing: Listing) -> Self {
        let mut choices: Vec<Choice> = (0..documents.all().len()).map(Choice::Open).collect();
        choices.extend(listing.files.into_iter().map(Choice::File));
        choices.extend(listing.folders.into_iter().map(Choice::Folder));
        choices.extend(listing.parent.map(Choice::Parent));

        // An open model is found both by its title and by the name of its file.
        let mut texts: Vec<String> = choices
            .iter()
            .map(|choice| choice.name(documents))
            .collect();
        for (text, document) in texts.iter_mut().zip(documents.all()) {
            *text += &format!(" {}", name_of(document.origin.path()));
        }
        let mut filter = Filter::new(texts);
        filter.selected = documents.current_index();
        Self {
            folder: listing.folder,
            problem: listing.problem,
            choices,
            filter,
        }
    }

    pub fn chosen(&self) -> Option<&Choice> {
        Some(&self.choices[self.filter.chosen()?])
    }
}
