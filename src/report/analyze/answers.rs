//! The answers to `analyze --items` and `analyze --until`. They are exact for every model, proved or not, because they
//! come from the run itself.

use crate::model::Model;
use crate::report::data::{Record, Value};
use crate::report::phrases::{Phrases, date_at};
use crate::text::counted;
use crate::time::{Cycle, Time};

#[derive(Debug, Clone, Copy, Default)]
pub struct Answers {
    pub items: Option<TimeForItems>,
    pub until: Option<ItemsByTime>,
}

#[derive(Debug, Clone, Copy)]
pub struct TimeForItems {
    pub count: Cycle,
    pub time: Time,
}

#[derive(Debug, Clone, Copy)]
pub struct ItemsByTime {
    pub time: Time,
    /// `None` stands for endlessly many.
    pub count: Option<Cycle>,
}

impl Answers {
    pub(super) fn sentences(self, say: Phrases) -> Vec<String> {
        let mut sentences = Vec::new();
        if let Some(TimeForItems { count, time }) = self.items {
            sentences.push(format!(
                "Making {} takes {}.",
                counted(count, "item"),
                say.moment(time)
            ));
        }
        if let Some(ItemsByTime { time, count }) = self.until {
            let made = match count {
                Some(count) => counted(count, "item"),
                None => "endlessly many items".to_owned(),
            };
            sentences.push(format!(
                "By {} the {} has made {made}.",
                say.moment(time),
                say.line_or_plant()
            ));
        }
        sentences
    }

    pub(super) fn json<'a>(self, model: &Model) -> Record<'a> {
        let mut record = Record::new();
        if let Some(TimeForItems { count, time }) = self.items {
            let mut items = Record::new().with("count", count).with("time", time);
            if let Some(date) = date_at(model, time) {
                items.add("date", date.to_string());
            }
            record.add("items", items);
        }
        if let Some(ItemsByTime { time, count }) = self.until {
            record.add(
                "until",
                Record::new().with("time", time).with("count", count),
            );
        }
        record
    }

    /// In CSV the answers stand in the row of the final node, and these cells are empty in the other rows.
    pub(super) fn csv_cells<'a>(self, is_final_node: bool) -> Record<'a> {
        let cell = |value: Value<'a>| if is_final_node { value } else { Value::Null };
        let mut record = Record::new();
        if let Some(items) = self.items {
            record.add("time_for_items", cell(items.time.into()));
        }
        if let Some(until) = self.until {
            record.add("items_until", cell(until.count.into()));
        }
        record
    }
}
