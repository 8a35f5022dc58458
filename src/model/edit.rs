//! Changing the values of a model, and telling what was changed.
//!
//! A node's `flow()` holds its buffers, stocks, cap and patterns.

use std::collections::HashSet;
use std::sync::Arc;

use super::build::with_sent_queue;
use super::{
    About, Behaviour, Draft, Key, Model, NameOf, NodeId, Owner, Rule, Value, Values, Written,
};
use crate::error::Result;

/// One way in which two versions of a model differ.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Change {
    /// The name of the node, the resource or the shift. It is empty for a key of the model itself.
    pub node: String,
    /// `None` where a whole node is new, or gone.
    pub key: Option<Key>,
    pub from: Option<Written<'static>>,
    pub to: Option<Written<'static>>,
}

impl Model {
    /// The node must keep its type and its `send`, which the graph was checked against.
    pub fn set_behaviour(&mut self, node: NodeId, behaviour: Behaviour) {
        debug_assert_eq!(behaviour.node_type(), self.behaviour(node).node_type());
        let behaviour = with_sent_queue(behaviour, !self.senders(node).is_empty());
        self.tally.remove(&self.behaviours[node]);
        self.tally.add(&behaviour);
        Arc::make_mut(&mut self.behaviours)[node] = behaviour;
    }

    pub fn change(&mut self, node: NodeId, change: impl FnOnce(Behaviour) -> Behaviour) {
        self.set_behaviour(node, change(self.behaviour(node).clone()));
    }

    pub fn set_rule(&mut self, node: NodeId, rule: Rule) {
        self.change(node, |mut behaviour| {
            behaviour.rule = rule;
            behaviour
        });
    }

    /// With each random time fixed at its mean, and no failures.
    pub fn at_means(&self) -> Self {
        let mut fixed = self.clone();
        for node in self.nodes() {
            if self.behaviour(node).is_random() {
                fixed.change(node, Behaviour::at_means);
            }
        }
        if self.about().values.features().are_random() {
            Arc::make_mut(&mut fixed.graph).about.values = self.about().values.at_means();
        }
        fixed
    }

    pub fn without_buffers(&self) -> Self {
        let mut open = self.clone();
        for node in self.nodes().filter(|&node| self.behaviour(node).has_flow()) {
            let unlimited = self.behaviour(node).clone().with_flow(|flow| {
                for places in flow.places.iter_mut().chain(&mut flow.sent) {
                    places.buffer = None;
                }
            });
            open.set_behaviour(node, unlimited);
        }
        open
    }

    pub fn draft(&self, node: NodeId) -> Draft {
        let inputs = self.inputs(node).iter();
        Draft {
            name: self.name(node).to_owned(),
            behaviour: self.behaviour(node).clone(),
            after: inputs.map(|&input| self.name(input).to_owned()).collect(),
            note: self.note(node).map(str::to_owned),
        }
    }

    pub fn drafts(&self) -> Vec<Draft> {
        self.nodes().map(|node| self.draft(node)).collect()
    }

    /// A model of these nodes instead. `final_name` counts where the line ends in a loop.
    pub fn rebuilt(&self, drafts: Vec<Draft>, final_name: &str) -> Result<Self> {
        self.rebuilt_with(self.about().clone(), drafts, final_name)
    }

    /// The same, with other keys for the model too. A resource that has lost its last user goes with it.
    pub fn rebuilt_with(
        &self,
        mut about: About,
        drafts: Vec<Draft>,
        final_name: &str,
    ) -> Result<Self> {
        let consumed: HashSet<&String> = drafts.iter().flat_map(|draft| &draft.after).collect();
        let passes_on =
            |draft: &Draft| consumed.contains(&draft.name) || !draft.receivers().is_empty();
        let is_closed = drafts.iter().all(passes_on);
        about.final_name = if is_closed {
            Some(final_name.to_owned())
        } else {
            None
        };
        self.drop_abandoned_resources(&mut about, &drafts);
        Self::build(about, drafts).map_err(|fault| fault.error)
    }

    /// A new resource that nothing uses stays, so that it is reported.
    fn drop_abandoned_resources(&self, about: &mut About, drafts: &[Draft]) {
        let mut abandoned: HashSet<&str> = self.names_of(NameOf::Resource).into_iter().collect();
        let keep_those_in = |values: &Values, abandoned: &mut HashSet<&str>| {
            for name in values
                .iter()
                .flat_map(|(_, value)| value.names(NameOf::Resource))
            {
                abandoned.remove(name);
            }
        };
        for draft in drafts {
            keep_those_in(draft.behaviour.values(), &mut abandoned);
        }
        for (name, values) in about.resources() {
            if !abandoned.contains(name) {
                keep_those_in(values, &mut abandoned);
            }
        }
        if let Some(Value::ByName(_, resources)) = about.values.get_mut(Key::Resources) {
            resources.retain(|(name, _)| !abandoned.contains(name.as_str()));
            if resources.is_empty() {
                about.values.take(Key::Resources);
            }
        }
    }

    /// Whether the two differ only in the values of their nodes.
    pub fn has_structure_of(&self, other: &Self) -> bool {
        let has_same_type =
            |node| self.behaviour(node).node_type() == other.behaviour(node).node_type();
        self.graph == other.graph && self.nodes().all(has_same_type)
    }

    /// What differs from `before`, but for the model's name, description, unit and `final`. Nodes, resources
    /// and shifts are matched by name.
    pub fn changes_since(&self, before: &Self) -> Vec<Change> {
        let mut changes = self.changes_of_nodes(before);
        if !Arc::ptr_eq(&self.graph, &before.graph) {
            changes.extend(changes_of_model(
                &before.about().values,
                &self.about().values,
            ));
        }
        changes
    }

    /// Removed nodes come first, and then the other nodes in the order of flow.
    pub fn changes_of_nodes(&self, before: &Self) -> Vec<Change> {
        let has_same_graph = Arc::ptr_eq(&self.graph, &before.graph);
        let mut changes = Vec::new();
        if has_same_graph && Arc::ptr_eq(&self.behaviours, &before.behaviours) {
            return changes;
        }
        for old in before.nodes() {
            if !has_same_graph && self.named(before.name(old)).is_none() {
                changes.push(Change {
                    node: before.name(old).to_owned(),
                    key: None,
                    from: Some(Written::Map(before.draft(old).written(""))),
                    to: None,
                });
            }
        }
        for node in self.nodes() {
            if !has_same_graph || self.behaviour(node) != before.behaviour(node) {
                changes.extend(self.changes_at(node, before));
            }
        }
        changes
    }

    pub fn changes_at(&self, node: NodeId, before: &Self) -> Vec<Change> {
        let new = self.draft(node);
        match before.named(&new.name).map(|old| before.draft(old)) {
            Some(old) if old == new => Vec::new(),
            Some(old) => changed_keys(&new.name, &old.values(), &new.values()),
            None => vec![Change {
                key: None,
                from: None,
                to: Some(Written::Map(new.written(""))),
                node: new.name,
            }],
        }
    }
}

fn changed_key(owner: &str, key: Key, old: &Values, new: &Values) -> Option<Change> {
    if old.get(key) == new.get(key) {
        return None;
    }
    Some(Change {
        node: owner.to_owned(),
        key: Some(key),
        from: old.get(key).map(|value| value.written("")),
        to: new.get(key).map(|value| value.written("")),
    })
}

fn changed_keys(owner: &str, old: &Values, new: &Values) -> Vec<Change> {
    let keys = Key::ALL.iter();
    keys.filter_map(|&key| changed_key(owner, key, old, new))
        .collect()
}

/// Where the same resources or shifts are listed before and after, each has changes of its own.
fn changes_of_model(old: &Values, new: &Values) -> Vec<Change> {
    let mut changes = Vec::new();
    for key in Key::of(Owner::Model) {
        let olds = old.get(key).map_or(&[][..], Value::entries);
        let news = new.get(key).map_or(&[][..], Value::entries);
        let has_same_names = olds
            .iter()
            .map(|(name, _)| name)
            .eq(news.iter().map(|(name, _)| name));
        if olds.is_empty() || !has_same_names {
            changes.extend(changed_key("", key, old, new));
            continue;
        }
        for pair in olds.iter().zip(news) {
            if let ((name, Value::Keys(old)), (_, Value::Keys(new))) = pair {
                changes.extend(changed_keys(name, old, new));
            }
        }
    }
    changes
}
