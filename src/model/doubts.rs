//! What is valid in a model, but probably not meant.

use std::collections::HashSet;

use super::{Distribution, Family, Key, Model, NameOf, NodeId, Value, Values};
use crate::text::{quoted, suggestion};

/// The most doubts of one kind that are told.
const MOST_OF_A_KIND: usize = 5;

impl Model {
    pub fn doubts(&self) -> Vec<String> {
        let kinds = [
            self.idle_buffers(),
            self.wide_normal_times(),
            self.unknown_products(),
            self.sources_like_arrivals(),
            self.idle_changeovers(),
        ];
        let told = kinds
            .into_iter()
            .flat_map(|doubts| doubts.into_iter().take(MOST_OF_A_KIND));
        told.collect()
    }

    fn titled(&self, node: NodeId) -> String {
        NameOf::Node.titled(self.name(node))
    }

    fn idle_buffers(&self) -> Vec<String> {
        let mut doubts = Vec::new();
        for inlet in self.all_inlets() {
            let places = self.behaviour(inlet.node).places(inlet.position);
            if places.buffer.is_some() && !self.can_block(inlet) {
                doubts.push(format!(
                    "{}: its buffer behind {} has no effect, since a `delay` is never blocked",
                    self.titled(inlet.node),
                    quoted(self.name(self.producer(inlet)))
                ));
            }
        }
        doubts
    }

    /// With one product, a machine that serves one operation never has another kind of job.
    fn idle_changeovers(&self) -> Vec<String> {
        let has_idle_changeover = |&node: &NodeId| {
            let values = self.behaviour(node).values();
            values.has(Key::Changeover) && !values.has(Key::At)
        };
        if !self.is_plant() || self.names_of(NameOf::Product).len() > 1 {
            return Vec::new();
        }
        let doubts = self.nodes().filter(has_idle_changeover).map(|node| {
        format!(
            "{}: its `changeover` never happens, since there is only one product; for one after each lot, write `pause: {{every: LOT, time: X}}`",
            self.titled(node)
        )
    });
        doubts.collect()
    }

    fn wide_normal_times(&self) -> Vec<String> {
        let mut doubts = Vec::new();
        for node in self
            .nodes()
            .filter(|&node| self.behaviour(node).is_random())
        {
            let mut has_one = false;
            for (_, value) in self.draft(node).values().iter() {
                value.visit(&mut |part| {
                    has_one |= matches!(part, Value::Distribution(it) if is_wide_normal(it));
                });
            }
            if has_one {
                let why = "negative draws are drawn again, which raises the mean; `gamma` has none";
                doubts.push(format!(
                    "{}: `sd` is over a third of `mean`, so {why}",
                    self.titled(node)
                ));
            }
        }
        doubts
    }

    /// An exponential source that nothing holds back is nearly always meant as orders from outside.
    fn sources_like_arrivals(&self) -> Vec<String> {
        let buffers_ahead = self.buffers_ahead();
        let mut doubts = Vec::new();
        for node in self.nodes().filter(|&node| self.is_source(node)) {
            let behaviour = self.behaviour(node);
            let time = behaviour.chance().time.as_ref();
            let is_exponential = time.is_some_and(|time| time.family == Family::Exponential);
            if !is_exponential || self.consumers(node).is_empty() || !buffers_ahead[node].is_empty()
            {
                continue;
            }
            let values = self.draft(node).values();
            if values
                .iter()
                .all(|(key, _)| matches!(key, Key::Time | Key::Mix))
            {
                let remedy = "if it stands for orders from outside, write `type: arrivals`, with `every` for `time`";
                doubts.push(format!(
                    "{}: its time counts as work and as lead time; {remedy}",
                    self.titled(node)
                ));
            }
        }
        doubts
    }

    /// A product that no source starts does no harm, but it may be a slip for one that is then left out.
    fn unknown_products(&self) -> Vec<String> {
        let products = self.names_of(NameOf::Product);
        let known: HashSet<&str> = products.iter().copied().collect();
        let doubt_in = |values: &Values| {
            values.iter().find_map(|(key, value)| {
                let mut names = value.names(NameOf::Product).into_iter();
                let name = names.find(|name| !known.contains(name))?;
                let hint = suggestion(name, products.iter().copied(), "it has no effect");
                Some(format!(
                    "{key} names {}, which is in no `mix`; {hint}",
                    quoted(name)
                ))
            })
        };
        let mut doubts = Vec::new();
        for node in self.nodes() {
            let doubt = doubt_in(self.behaviour(node).values());
            doubts.extend(doubt.map(|doubt| format!("{}: {doubt}", self.titled(node))));
        }
        for (name, values) in self.about().resources() {
            let doubt = doubt_in(values);
            doubts.extend(doubt.map(|doubt| format!("{}: {doubt}", NameOf::Resource.titled(name))));
        }
        doubts
    }
}

fn is_wide_normal(distribution: &Distribution) -> bool {
    let thrice_the_sd = distribution.sd().and_then(|sd| sd.times(3).ok());
    distribution.family == Family::Normal && thrice_the_sd > distribution.mean().ok()
}
