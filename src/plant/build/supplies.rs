//! Endless supplies.
//!
//! A source of time 0 with nothing to hold it gives endlessly many items at once, and so does whatever follows it and
//! takes no time either. The engine does not run these nodes. It keeps the queues behind them topped up instead.

use super::Builder;
use crate::model::NodeId;
use crate::model::plant::{self, ProductId};
use crate::plant::clock::Clock;
use crate::plant::layout::{
    Changeover, Duration, Mix, Operation, PerProduct, QueueId, Role, Supply, Times, Trigger,
};
use crate::plant::timetable::ShiftSet;

impl<T: Clock> Builder<'_, T> {
    pub(super) fn find_endless_supplies(&mut self) {
        for node in self.model.nodes() {
            let Some(time) = self.endless_from(node) else {
                continue;
            };
            let mut mix = self.layout.nodes[node].mix.take();
            for queue in self.layout.nodes[node].inputs.clone() {
                let supply = self.layout.queues[queue].supply.take();
                mix = mix.or(supply.and_then(|supply| supply.mix));
            }
            let held = match &self.layout.nodes[node].role {
                Role::Trigger(trigger) => Some(trigger.clone()),
                _ => None,
            };
            let mut first_start = time;
            let mut later_starts = time;
            match &self.layout.nodes[node].role {
                Role::Operation(operation) => {
                    first_start = time - operation.set_up.unwrap_or(T::ZERO)
                }
                Role::Delay { times, .. } => {
                    first_start = time - fixed_time(times).unwrap_or(T::ZERO);
                    later_starts = first_start;
                }
                _ => {}
            }
            self.layout.nodes[node].role = Role::Endless {
                time,
                first_start,
                later_starts,
                held,
            };
            for queue in self.queues_behind(node) {
                self.supply(queue, node, time, mix.as_ref());
            }
        }
        for node in self.model.nodes().rev() {
            self.let_go_unless_held(node);
        }
    }

    /// A buffer holds the items of an endless trigger function only if its consumer takes them one by one.
    fn let_go_unless_held(&mut self, node: NodeId) {
        let layout = &mut self.layout;
        let has_buffer = |&queue: &QueueId| layout.queues[queue].buffer.is_some();
        let is_held = layout.nodes[node].outlets.iter().any(has_buffer);
        if !is_held && let Role::Endless { held, .. } = &mut layout.nodes[node].role {
            *held = None;
            for &queue in &layout.nodes[node].inputs {
                layout.queues[queue].buffer = None;
            }
        }
    }

    fn queues_behind(&self, node: NodeId) -> Vec<QueueId> {
        let sent = self
            .model
            .receivers(node)
            .iter()
            .map(|&receiver| self.inbox_of(receiver));
        self.layout.nodes[node]
            .outlets
            .iter()
            .copied()
            .chain(sent)
            .collect()
    }

    /// The time at which all of a node's cycles finish, if it is one and the same.
    fn endless_from(&self, node: NodeId) -> Option<T> {
        let plan = &self.layout.nodes[node];
        let is_supplied = |&queue: &QueueId| self.layout.queues[queue].supply.is_some();
        if plan.pace.is_some() || plan.inbox.is_some() || plan.shifts != ShiftSet::ALL {
            return None;
        }
        let mut opens = Vec::new();
        let mut has_stock = false;
        let mut has_products = false;
        for &queue in &plan.inputs {
            let link = &self.layout.queues[queue];
            let supply = link.supply.as_ref()?;
            opens.push(supply.opens);
            has_stock |= link.stock > 0;
            has_products |= supply.mix.is_some();
        }
        let time = opens.iter().copied().fold(T::ZERO, T::later);
        if (has_stock && time > T::ZERO) || self.queues_behind(node).iter().any(is_supplied) {
            return None;
        }

        match &plan.role {
            Role::Operation(operation) if self.is_instant(node, operation) => {
                Some(time + operation.set_up.unwrap_or(T::ZERO))
            }
            Role::Delay {
                times,
                overnight: false,
            } => Some(time + fixed_time(times)?),
            // A trigger function would change the order of the products.
            Role::Trigger(_) if has_products => None,
            Role::Trigger(Trigger::Put) if opens[0] < time => None,
            Role::Trigger(_) => Some(time),
            _ => None,
        }
    }

    /// Whether an operation takes no time, and needs nothing that could hold it back.
    fn is_instant(&self, node: NodeId, operation: &Operation<T>) -> bool {
        let has_buffer = |&queue: &QueueId| self.layout.queues[queue].buffer.is_some();
        let takes_no_time = fixed_time(&operation.times) == Some(T::ZERO)
            && operation
                .pause
                .is_none_or(|pause| pause.time == Duration::ZERO)
            && matches!(operation.changeover, Changeover::None);
        let shares_nothing =
            operation.crew.is_none() && self.layout.banks[operation.bank].resource.is_none();
        takes_no_time
            && shares_nothing
            && operation.cap.is_none()
            && !self.queues_behind(node).iter().any(has_buffer)
    }

    /// Supplies a queue with those products of the mix that `node` sends there.
    fn supply(&mut self, queue: QueueId, node: NodeId, opens: T, mix: Option<&Mix>) {
        let receiver = self.layout.queues[queue].consumer;
        let route = self.plant.nodes[node].route.as_ref();
        let comes = |product: &ProductId| {
            route.is_none_or(|route| leads_to(route, Some(*product), receiver))
        };
        let mix = match mix {
            None if route.is_some_and(|route| !leads_to(route, None, receiver)) => return,
            None => None,
            Some(Mix::List(products)) => {
                let products: Vec<ProductId> = products.iter().copied().filter(comes).collect();
                if products.is_empty() {
                    return;
                }
                Some(Mix::List(products))
            }
            Some(Mix::Shared { shares, products }) => {
                let weights = self.layout.shares[*shares].weights.iter().zip(products);
                let weights: Vec<u64> = weights
                    .map(|(&weight, it)| if comes(it) { weight } else { 0 })
                    .collect();
                if weights.iter().all(|&weight| weight == 0) {
                    return;
                }
                Some(Mix::Shared {
                    shares: self.add_weights(weights, receiver, "supply"),
                    products: products.clone(),
                })
            }
        };
        self.layout.queues[queue].supply = Some(Supply { opens, mix });
    }
}

/// The time that all items take, if it is one and the same.
fn fixed_time<T: Clock>(times: &Times<T>) -> Option<T> {
    let mut all = PerProduct::values(times).iter().flatten();
    let first = *all.next()?;
    match first {
        Duration::Fixed(time) if all.all(|&other| other == first) => Some(time),
        _ => None,
    }
}

fn leads_to(route: &plant::Route, product: Option<ProductId>, receiver: NodeId) -> bool {
    match route.for_product(product) {
        Some(plant::Route::To(only)) => *only == receiver,
        Some(plant::Route::Shares(shares)) => shares
            .iter()
            .any(|it| it.choice == receiver && !it.share.is_zero()),
        Some(plant::Route::AnyWithRoom(receivers)) => receivers.contains(&receiver),
        Some(plant::Route::ByProduct(_)) | None => false,
    }
}
