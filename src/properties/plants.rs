//! Random valid plants, with people, shared machines, products, routes, scrap, batches and shifts.

use std::fmt::Write;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Generator;

use crate::formats::yaml;
use crate::model::Model;

const TIMES: [&str; 7] = ["0.5", "1", "2", "2.5", "3", "4", "7"];

/// The plant of this seed, and the text of its file. Every item is one from its source to the end.
pub fn plant(seed: u64) -> (Model, String) {
    let mut writer = Writer {
        generator: Generator::seed_from_u64(seed),
        nodes: String::new(),
        has_products: false,
        has_shifts: false,
        count: 0,
    };
    writer.has_products = writer.chance(0.4);
    writer.has_shifts = writer.chance(0.2);
    let text = writer.file();
    let model = yaml::read(&text).unwrap_or_else(|error| panic!("{error}\n{text}"));
    (model, text)
}

struct Writer {
    generator: Generator,
    nodes: String,
    has_products: bool,
    has_shifts: bool,
    /// The nodes that have a name so far.
    count: usize,
}

impl Writer {
    fn chance(&mut self, share: f64) -> bool {
        self.generator.random_bool(share)
    }

    fn one_of(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.generator.random_range(0..choices.len())]
    }

    fn new_name(&mut self) -> String {
        self.count += 1;
        format!("n{}", self.count)
    }

    fn add(&mut self, name: &str, keys: &[String]) {
        writeln!(self.nodes, "  {name}: {{{}}}", keys.join(", ")).unwrap();
    }

    fn file(&mut self) -> String {
        let mut next = self.new_name();
        self.source(&next);
        for _ in 0..self.generator.random_range(1..4) {
            next = self.stage(&next);
        }
        let last = self.operation();
        self.add(&next, &last);

        let mut text = String::from("unit: h\n");
        if self.has_shifts {
            text += "shifts: {early: {days: mon-fri, hours: 06:00-14:00}, late: {days: mon-thu, hours: 12:00-22:00}}\n";
        }
        let crew = if self.has_shifts {
            "{count: {early: 2, late: 1}}"
        } else {
            self.one_of(&["1", "2"])
        };
        let cell = self.one_of(&["1", "2", "{count: 2, changeover: 1}"]);
        let mut resources = Vec::new();
        for (name, keys) in [("crew", crew), ("cell", cell)] {
            if self.nodes.contains(name) {
                resources.push(format!("{name}: {keys}"));
            }
        }
        if !resources.is_empty() {
            writeln!(text, "resources: {{{}}}", resources.join(", ")).unwrap();
        }
        text + "nodes:\n" + &self.nodes
    }

    fn source(&mut self, next: &str) {
        let mut keys = if self.chance(0.4) {
            let gap = self.one_of(&["3", "5", "9", "14"]);
            vec![format!("type: arrivals, every: {gap}")]
        } else {
            vec![format!("time: {}", self.one_of(&TIMES))]
        };
        if !keys[0].contains("arrivals") && self.chance(0.7) {
            keys.push(format!("wip: {}", self.generator.random_range(1..7)));
        }
        if self.has_products {
            let mix = self.one_of(&["[A, B]", "[3*A, B]", "{A: 40%, B: 60%}"]);
            keys.push(format!("mix: {mix}"));
        }
        keys.push(format!("send: {next}"));
        self.add("source", &keys);
    }

    /// An operation called `name`, perhaps with rework or a choice of ways behind it. Returns the name of what follows.
    fn stage(&mut self, name: &str) -> String {
        let mut keys = self.operation();
        let next = self.new_name();
        let side = self.new_name();
        let (route, side_goes_to) = match self.generator.random_range(0..6) {
            0 => (format!("{{{next}: 75%, {side}: 25%}}"), Some(name)),
            1 => (format!("[{side}, {next}]"), Some(next.as_str())),
            2 if self.has_products => (format!("{{A: {side}, B: {next}}}"), Some(next.as_str())),
            _ => (next.clone(), None),
        };
        keys.push(format!("send: {route}"));
        self.add(name, &keys);
        if let Some(receiver) = side_goes_to {
            let mut keys = self.operation();
            keys.push(format!("send: {receiver}"));
            self.add(&side, &keys);
        }
        next
    }

    fn operation(&mut self) -> Vec<String> {
        let mut time = self.one_of(&TIMES).to_owned();
        if self.has_products && self.chance(0.5) {
            time = format!("{{A: {time}, B: {}}}", self.one_of(&TIMES));
        }
        let mut keys = vec![format!("time: {time}")];
        if self.chance(0.25) {
            keys.push("at: cell".to_owned());
        } else if self.chance(0.3) {
            keys.push("machines: 2".to_owned());
        }
        if self.chance(0.4) {
            let with_person = [
                "by: crew",
                "by: crew, manual: 0.5",
                "by: crew, walk: 1",
                "by: crew, priority: 1",
            ];
            keys.push(self.one_of(&with_person).to_owned());
        }
        if self.chance(0.4) {
            keys.push(format!("buffer: {}", self.generator.random_range(0..4)));
        }
        let options = [
            (0.15, "scrap: 25%"),
            (0.1, "batch: {min: 1, max: 3}"),
            (0.1, "pause: {every: 3, time: 2}"),
            (if self.has_products { 0.3 } else { 0.0 }, "changeover: 1"),
            (if self.has_shifts { 0.3 } else { 0.0 }, "shift: early"),
        ];
        for (share, option) in options {
            if self.chance(share) {
                keys.push(option.to_owned());
            }
        }
        keys
    }
}
