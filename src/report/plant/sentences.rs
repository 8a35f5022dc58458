//! Sentences on what limits a plant, what it loses, and where items pile up.

use super::PlantView;
use crate::model::NodeId;
use crate::plant::{Cause, Hindrances, Part};
use crate::report::phrases::{Phrases, short_name};
use crate::text::listed;

impl<N: Copy + Default + PartialOrd> PlantView<'_, N> {
    pub fn limit_sentences(&self, say: Phrases) -> Vec<String> {
        let mut sentences = Vec::new();
        match &self.limit.cause {
            Cause::Capacity => sentences.push(self.bottleneck_sentence()),
            Cause::Arrivals(nodes) => {
                let arrivals = say.names(nodes);
                sentences.push(format!(
                    "The arrivals at {arrivals} set the output: the plant keeps up with them."
                ));
                sentences.extend(self.nearest_to_capacity(say));
            }
            Cause::Paces(nodes) => {
                sentences.push(say.paces_set_the_output(nodes));
                sentences.extend(self.nearest_to_capacity(say));
            }
            Cause::Waiting(hindrances) => {
                sentences.push(self.why_time_is_lost(say, hindrances));
                sentences.extend(self.nearest_to_capacity(say));
            }
        }
        sentences
    }

    /// What limits the output, in a few words.
    pub fn limit_in_brief(&self, say: Phrases) -> String {
        match &self.limit.cause {
            Cause::Capacity => self.most_loaded_names(),
            Cause::Arrivals(nodes) => format!("the arrivals at {}", say.names(nodes)),
            Cause::Paces(nodes) => format!("the pace of {}", say.names(nodes)),
            Cause::Waiting(_) => "waiting".to_owned(),
        }
    }

    fn most_loaded_names(&self) -> String {
        let parts = self.limit.most_loaded.iter();
        listed(parts.map(|loaded| short_name(self.part_name(loaded.part))))
    }

    fn bottleneck_sentence(&self) -> String {
        let names = self.most_loaded_names();
        if self.limit.most_loaded.len() == 1 {
            format!("The bottleneck is {names}.")
        } else {
            format!("The bottlenecks are {names}: each is fully used.")
        }
    }

    fn nearest_to_capacity(&self, say: Phrases) -> Option<String> {
        let most_loaded = &self.limit.most_loaded;
        let load = say.share(self.amount(most_loaded.first()?.load));
        let names = self.most_loaded_names();
        Some(if most_loaded.len() == 1 {
            format!("Nearest to its capacity is {names}, at {load}.")
        } else {
            format!("Nearest to their capacity are {names}, at {load}.")
        })
    }

    fn why_time_is_lost(&self, say: Phrases, hindrances: &Hindrances) -> String {
        let mut reasons = Vec::new();
        let mut add = |reason: &str, nodes: &[NodeId]| {
            if !nodes.is_empty() {
                reasons.push(format!("{reason} {}", say.names(nodes)));
            }
        };
        add(
            "waiting for a person or a shared machine at",
            &hindrances.waiting,
        );
        add("blocking at", &hindrances.blocked);
        add("the `wip` of", &hindrances.caps);
        add("lost arrivals at", &hindrances.losing);
        if !hindrances.rounds.is_empty() {
            let people = hindrances
                .rounds
                .iter()
                .map(|&people| short_name(self.part_name(Part::Resource(people))));
            reasons.push(format!("the `round` of {}", listed(people)));
        }
        if reasons.is_empty() {
            return "Nothing is fully used, because the operations wait for each other's items."
                .to_owned();
        }
        format!(
            "Nothing is fully used. The output is held back by {}.",
            reasons.join("; by ")
        )
    }

    /// The arrivals that find no room, and the items that are scrapped.
    pub fn losses(&self, say: Phrases) -> Vec<String> {
        let mut lost_shares = Vec::new();
        for node in self.model.nodes() {
            if let Some(lost) = self.optional(self.figures.nodes[node].lost)
                && !lost.is_zero()
            {
                lost_shares.push(format!(
                    "{} of the arrivals at {}",
                    say.share(lost),
                    say.name(node)
                ));
            }
        }
        let mut sentences = Vec::new();
        if !lost_shares.is_empty() {
            sentences.push(format!(
                "{} find no room, and are lost.",
                listed(lost_shares.iter())
            ));
        }
        let good_share = self.amount(self.figures.good_share);
        if good_share.to_f64() < 1.0 {
            sentences.push(format!(
                "The yield is {}: the rest is scrap.",
                say.share(good_share)
            ));
        }
        sentences
    }

    pub fn growing_queues(&self, say: Phrases) -> Option<String> {
        let mut growing = Vec::new();
        for queue in self.figures.queues.iter().filter(|queue| queue.is_growing) {
            growing.push(format!(
                "from {} to {}",
                say.names(&queue.from),
                say.name(queue.to)
            ));
        }
        let edges = listed(growing.iter());
        match growing.len() {
            0 => None,
            1 => Some(format!("One queue grows for ever: {edges}.")),
            count => Some(format!("{count} queues grow for ever: {edges}.")),
        }
    }
}
