//! A node in a few words, for tables and diagrams.
//!
//! A node's `flow()` holds its buffers, stocks, cap and patterns.

use super::{Behaviour, Key, Kind, Value};
use crate::time::Time;

/// The most entries of a list that a summary shows.
const SHOWN: usize = 4;

impl Behaviour {
    /// The type and its values: "op 2.5 x2 first 30", "get 0 of 3". `show` spells a time.
    pub fn summary(&self, show: impl Fn(Time) -> String) -> String {
        let kind = self.rule.kind;
        let mut words = vec![self.node_type().name().to_owned()];
        words.extend(self.main_value(&show));
        if let Some(distribution) = &self.chance().time {
            words.push(distribution.name().chars().take(3).collect());
        }
        if kind.machines() > 1 {
            words.push(format!("x{}", kind.machines()));
        }
        if kind.first() > kind.time() {
            words.push(format!("first {}", show(kind.first())));
        }
        if let Some(pause) = self.flow().pause {
            words.push(format!("+{} per {}", show(pause.time), pause.every));
        }
        if let Some(cap) = &self.flow().cap {
            words.push(format!("wip {}", cap.limit));
        }
        if self.chance().failures.is_some() {
            words.push("fails".to_owned());
        }
        for key in [Key::Batch, Key::Scrap] {
            let value = self.values().get(key);
            let value = value.map(|value| value.part("max").unwrap_or(value).written(""));
            if let Some(text) = value.as_ref().and_then(|value| value.text()) {
                words.push(format!("{} {text}", key.name()));
            }
        }
        words.join(" ")
    }

    fn main_value(&self, show: &impl Fn(Time) -> String) -> Option<String> {
        let flow = self.flow();
        if let Some(factors) = &flow.factors {
            return Some(short_list(factors.entries().map(|it| it.to_string())));
        }
        if !flow.times.is_empty() {
            return Some(short_list(flow.times.iter().map(|&time| show(time))));
        }
        if let Some(Value::ByName(_, by_product)) = self.values().get(Key::Time) {
            let means = by_product
                .iter()
                .filter_map(|(_, time)| time.at_means().time());
            return Some(means.take(SHOWN).map(show).collect::<Vec<_>>().join("|"));
        }
        match self.rule.kind {
            Kind::Op { time, .. } | Kind::Delay { time } => Some(show(time)),
            Kind::Mul { q } | Kind::Div { q } => Some(q.to_string()),
            Kind::Get { lane: 0, of: 2 } => Some("even".to_owned()),
            Kind::Get { of: 2, .. } => Some("odd".to_owned()),
            Kind::Get { lane, of } => Some(format!("{lane} of {of}")),
            Kind::And | Kind::Put => None,
        }
    }
}

fn short_list(mut entries: impl Iterator<Item = String>) -> String {
    let mut shown: Vec<String> = entries.by_ref().take(SHOWN).collect();
    if entries.next().is_some() {
        shown.push("…".to_owned());
    }
    format!("[{}]", shown.join(" "))
}
