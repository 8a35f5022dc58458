//! Changing a model, and telling what was changed.

use std::sync::Arc;

use super::{About, Behaviour, Draft, Key, Model, NodeId, Rule, Written};
use crate::error::Result;

/// One way in which two versions of a model differ.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Change {
    pub node: String,
    /// `None` where the whole node is new, or gone.
    pub key: Option<Key>,
    pub from: Option<Written<'static>>,
    pub to: Option<Written<'static>>,
}

impl Model {
    /// It must be of the node's present type, which its inputs were checked against.
    pub fn set_behaviour(&mut self, node: NodeId, behaviour: Behaviour) {
        debug_assert_eq!(
            behaviour.rule.kind.node_type(),
            self.rule(node).kind.node_type()
        );
        self.with_flow = self.with_flow + usize::from(behaviour.has_flow())
            - usize::from(self.behaviour(node).has_flow());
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
        self.nodes()
            .filter(|&node| self.behaviour(node).is_random())
            .for_each(|node| fixed.change(node, |it| it.with_chance(Default::default())));
        fixed
    }

    pub fn without_buffers(&self) -> Self {
        let mut open = self.clone();
        for node in self.nodes().filter(|&node| self.behaviour(node).has_flow()) {
            open.change(node, |it| {
                it.with_flow(|flow| {
                    flow.places
                        .iter_mut()
                        .for_each(|places| places.buffer = None)
                })
            });
        }
        open
    }

    pub fn draft(&self, node: NodeId) -> Draft {
        let after = self
            .inputs(node)
            .iter()
            .map(|&input| self.name(input).to_owned())
            .collect();
        Draft {
            note: self.note(node).map(str::to_owned),
            ..Draft::new(self.name(node), self.behaviour(node).clone(), after)
        }
    }

    /// A model of these nodes instead. `final_name` counts where the line ends in a loop.
    pub fn rebuilt(&self, drafts: Vec<Draft>, final_name: &str) -> Result<Self> {
        let consumed: std::collections::HashSet<&String> =
            drafts.iter().flat_map(|draft| &draft.after).collect();
        let is_closed = drafts.iter().all(|draft| consumed.contains(&draft.name));
        let about = About {
            final_name: is_closed.then(|| final_name.to_owned()),
            ..self.about().clone()
        };
        Self::build(about, drafts).map_err(|fault| fault.error)
    }

    /// Whether the two differ in values only.
    pub fn has_structure_of(&self, other: &Self) -> bool {
        let same_type =
            |node| self.rule(node).kind.node_type() == other.rule(node).kind.node_type();
        self.graph == other.graph && self.nodes().all(same_type)
    }

    /// What differs from `before`. Nodes are matched by name.
    pub fn changes_since(&self, before: &Self) -> Vec<Change> {
        if Arc::ptr_eq(&self.graph, &before.graph) {
            let compared = if Arc::ptr_eq(&self.behaviours, &before.behaviours) {
                0
            } else {
                self.node_count()
            };
            let changed = self
                .nodes()
                .take(compared)
                .filter(|&node| self.behaviour(node) != before.behaviour(node));
            return changed
                .flat_map(|node| self.changes_at(node, before))
                .collect();
        }
        let gone = before
            .nodes()
            .filter(|&node| self.named(before.name(node)).is_none())
            .map(|node| {
                let from = Some(Written::Map(before.draft(node).written("")));
                Change {
                    node: before.name(node).to_owned(),
                    key: None,
                    from,
                    to: None,
                }
            });
        gone.chain(self.nodes().flat_map(|node| self.changes_at(node, before)))
            .collect()
    }

    pub fn changes_at(&self, node: NodeId, before: &Self) -> Vec<Change> {
        let new = self.draft(node);
        let change = |key, from, to| Change {
            node: new.name.clone(),
            key,
            from,
            to,
        };
        match before.named(&new.name).map(|node| before.draft(node)) {
            Some(old) if old == new => Vec::new(),
            Some(old) => {
                let all = Key::ALL
                    .into_iter()
                    .map(|key| change(Some(key), old.value(key, ""), new.value(key, "")));
                all.filter(|change| change.from != change.to).collect()
            }
            None => vec![change(None, None, Some(Written::Map(new.written(""))))],
        }
    }
}
