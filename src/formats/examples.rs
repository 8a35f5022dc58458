//! The models that are built into the program.

use crate::error::{Error, Result};
use crate::text::{quoted, suggestion};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Example {
    pub name: &'static str,
    pub text: &'static str,
}

/// Takes the folder under `models` and the name of each file.
macro_rules! examples {
    ($($folder:literal $name:literal),* $(,)?) => {
        &[$(Example { name: $name, text: include_str!(concat!("../../models/", $folder, $name, ".yaml")) }),*]
    };
}

/// The dashboard opens on the first.
pub const ALL: &[Example] = examples![
    "" "pumps",
    "" "bottling",
    "" "gearbox",
    "" "video",
    "flow/" "pallets",
    "flow/" "tool-change",
    "flow/" "mixed-models",
    "flow/" "penny-fab-one",
    "chance/" "penny-fab-random",
    "chance/" "unreliable",
    "chance/" "stopwatch",
    "plant/" "minder",
    "plant/" "work-cell",
    "plant/" "rework",
    "plant/" "changeovers",
    "plant/" "two-shifts",
    "plant/" "job-shop",
    "plant/" "televisions",
    "plant/" "repair-shop",
    "textbook/" "penny-fab",
    "textbook/" "cookies",
    "classes/" "class00",
    "classes/" "class01",
    "classes/" "class10",
    "classes/" "class11",
    "paper/" "variant1-setup",
    "paper/" "variant2-mul",
    "paper/" "variant3-div",
    "paper/" "variant4-get",
    "paper/" "variant5-and",
    "paper/" "variant6-put",
];

pub fn find(name: &str) -> Result<Example> {
    if let Some(example) = ALL.iter().find(|example| example.name == name) {
        return Ok(*example);
    }
    let names = ALL.iter().map(|example| example.name);
    let remedy = suggestion(name, names, "`taktline examples` lists them");
    Err(Error::new(
        format!("there is no example {}", quoted(name)),
        remedy,
    ))
}
