//! Checks the routes, by following each product through the plant.
//!
//! Every node that a product can reach must have a time and a route for that product. A loop of `send` must have an
//! exit, and must take some time. Loops without `send` are left to the line analysis.
//!
//! Items from a source with no `mix` have no product, which is `None` here, and are followed in the same way.

use super::{Duration, Mix, Plant, ProductId, Route, Times};
use crate::model::{Fault, Key, Kind, Model, NodeId, strong_parts};
use crate::text::{listed, quoted};

type Checked = Result<(), Fault>;

pub fn check(model: &Model, plant: &Plant) -> Checked {
    let routes = RouteCheck { model, plant };
    if plant.products.is_empty() {
        return routes.check_product(None, &model.nodes().collect::<Vec<_>>());
    }
    let without_product = routes.reached_without_product();
    routes.check_product(None, &without_product)?;

    let inheritance = routes.inheritance(&without_product);
    let mut starts_by_product = routes.sources_by_product();
    // Initial stock is of the first product.
    starts_by_product[0].extend(&inheritance.from_stock);
    for (position, starts) in starts_by_product.into_iter().enumerate() {
        let product = ProductId(position);
        let reached = routes.reached_by(product, starts, &inheritance);
        routes.check_product(Some(product), &reached)?;
    }
    Ok(())
}

struct RouteCheck<'m> {
    model: &'m Model,
    plant: &'m Plant,
}

/// Where the items of each node can get their product from, other than by `send` or `mix`.
struct Inheritance {
    /// For each node, the consumers whose items can take their product from that node.
    consumers: Vec<Vec<NodeId>>,
    /// The nodes whose items can take their product from an initial stock.
    from_stock: Vec<NodeId>,
}

impl RouteCheck<'_> {
    /// The nodes that `node` can send an item of this product to.
    fn receivers(&self, node: NodeId, product: Option<ProductId>) -> Vec<NodeId> {
        let route = self.plant.nodes[node].route.as_ref();
        match route.and_then(|route| route.for_product(product)) {
            Some(Route::To(receiver)) => vec![*receiver],
            Some(Route::AnyWithRoom(receivers)) => receivers.clone(),
            Some(Route::Shares(shares)) => {
                let used = shares.iter().filter(|it| !it.share.is_zero());
                used.map(|it| it.choice).collect()
            }
            Some(Route::ByProduct(_)) | None => Vec::new(),
        }
    }

    /// The nodes that items with no product can reach.
    ///
    /// An assembly has no product only if none of its parts has one. A `put` passes on single items, so one input is
    /// enough there.
    fn reached_without_product(&self) -> Vec<NodeId> {
        let model = self.model;
        let parts_needed = |node| match model.rule(node).kind {
            Kind::Put => 1,
            _ => model.inputs(node).len(),
        };
        let mut missing: Vec<usize> = model.nodes().map(parts_needed).collect();
        let has_no_mix =
            |&node: &NodeId| model.is_source(node) && self.plant.nodes[node].mix.is_none();
        self.reached(model.nodes().filter(has_no_mix).collect(), |node| {
            let mut next = self.receivers(node, None);
            for &consumer in model.consumers(node) {
                missing[consumer] = missing[consumer].saturating_sub(1);
                if missing[consumer] == 0 {
                    next.push(consumer);
                }
            }
            next
        })
    }

    /// An assembly has the product of its first input that has one. So an input can decide the product only if all
    /// earlier inputs may have none. A `put` assembles nothing, so each of its inputs can decide.
    ///
    /// `without_product` is the sorted list of the nodes whose items may have no product.
    fn inheritance(&self, without_product: &[NodeId]) -> Inheritance {
        let model = self.model;
        let mut consumers = vec![Vec::new(); model.node_count()];
        let mut from_stock = Vec::new();
        for node in model.nodes() {
            if let Some(places) = self.plant.nodes[node].sent
                && places.stock > 0
            {
                from_stock.push(node);
            }
            for inlet in model.inlets(node) {
                let input = model.producer(inlet);
                consumers[input].push(node);
                if model.stock(inlet) > 0 {
                    from_stock.push(node);
                }
                let may_have_no_product = without_product.binary_search(&input).is_ok();
                if !may_have_no_product && model.rule(node).kind != Kind::Put {
                    break;
                }
            }
        }
        Inheritance {
            consumers,
            from_stock,
        }
    }

    /// For each product, the sources whose `mix` has that product.
    fn sources_by_product(&self) -> Vec<Vec<NodeId>> {
        let mut sources = vec![Vec::new(); self.plant.products.len()];
        for node in self.model.nodes() {
            let products = match &self.plant.nodes[node].mix {
                Some(Mix::InTurn(products)) => products.clone(),
                Some(Mix::Shares(shares)) => shares.iter().map(|it| it.choice).collect(),
                None => Vec::new(),
            };
            for ProductId(position) in products {
                sources[position].push(node);
            }
        }
        sources
    }

    /// The nodes that items of this product can reach from `starts`.
    fn reached_by(
        &self,
        product: ProductId,
        starts: Vec<NodeId>,
        inheritance: &Inheritance,
    ) -> Vec<NodeId> {
        self.reached(starts, |node| {
            let mut next = self.receivers(node, Some(product));
            next.extend(&inheritance.consumers[node]);
            next
        })
    }

    /// The nodes that can be reached from `to_visit`, in the order of flow.
    /// `next` gives the nodes that follow a node, and is called once for each node that is reached.
    fn reached(
        &self,
        mut to_visit: Vec<NodeId>,
        mut next: impl FnMut(NodeId) -> Vec<NodeId>,
    ) -> Vec<NodeId> {
        let mut is_reached = vec![false; self.model.node_count()];
        let mut reached = Vec::new();
        while let Some(node) = to_visit.pop() {
            if !is_reached[node] {
                is_reached[node] = true;
                reached.push(node);
                to_visit.extend(next(node));
            }
        }
        reached.sort_unstable();
        reached
    }

    /// `nodes` lists the nodes that the product can reach, in the order of flow.
    fn check_product(&self, product: Option<ProductId>, nodes: &[NodeId]) -> Checked {
        for &node in nodes {
            if let Some(key) = self.key_that_leaves_out(node, product) {
                return Err(self.model.fault_at(node, self.left_out(key, product)));
            }
        }
        if self.model.has_loops() {
            self.check_loops_have_exits(product, nodes)?;
            self.check_for_instant_loops(product, nodes)?;
        }
        Ok(())
    }

    /// The first key of `node` that is given by product, but has no entry for this product.
    fn key_that_leaves_out(&self, node: NodeId, product: Option<ProductId>) -> Option<Key> {
        let node = &self.plant.nodes[node];
        let leaves_out =
            |times: &Times| matches!(times, Times::ByProduct(it) if it.get(product).is_none());
        if leaves_out(&node.times) {
            Some(Key::Time)
        } else if node.manual.as_ref().is_some_and(leaves_out) {
            Some(Key::Manual)
        } else if node.route.as_ref()?.for_product(product).is_none() {
            Some(Key::Send)
        } else {
            None
        }
    }

    fn left_out(&self, key: Key, product: Option<ProductId>) -> Fault {
        let Some(ProductId(position)) = product else {
            let cause = format!("{key} is by product, but items with no product can come here");
            let or_else = match key {
                Key::Send => "shares need their percent sign",
                _ => "a distribution needs its `dist`",
            };
            let remedy = format!(
                "give their source a mix, as in {}; {or_else}",
                Key::Mix.usage()
            );
            return Fault::new(cause, remedy).under(key);
        };
        let name = quoted(&self.plant.products[position]);
        let cause = format!("the product {name} can come here, but {key} leaves it out");
        let remedy = format!("add {name} to {key}, or send it another way");
        Fault::new(cause, remedy).under(key)
    }

    /// The parts of the graph on `nodes` that are loops, where `next` gives the edges.
    fn loops(&self, nodes: &[NodeId], next: impl Fn(NodeId) -> Vec<NodeId>) -> Vec<Vec<NodeId>> {
        let edges = |position: usize| {
            let targets = next(nodes[position]).into_iter();
            targets.filter_map(|target| nodes.binary_search(&target).ok())
        };
        let parts = strong_parts(nodes.len(), edges);
        let is_loop = |part: &&[usize]| part.len() > 1 || edges(part[0]).any(|it| it == part[0]);
        let members = |part: &[usize]| part.iter().map(|&position| nodes[position]).collect();
        parts.iter().filter(is_loop).map(members).collect()
    }

    /// Refuses a loop of `send` that items of this product can enter but never leave.
    fn check_loops_have_exits(&self, product: Option<ProductId>, nodes: &[NodeId]) -> Checked {
        for members in self.loops(nodes, |node| self.receivers(node, product)) {
            let mut receivers = members
                .iter()
                .flat_map(|&node| self.receivers(node, product));
            if receivers.all(|receiver| members.binary_search(&receiver).is_ok()) {
                let items = match product {
                    Some(ProductId(position)) => {
                        format!("no {}", quoted(&self.plant.products[position]))
                    }
                    None => "nothing".to_owned(),
                };
                let cause = format!(
                    "{items} ever leaves the loop of `send` through {}",
                    self.names(&members)
                );
                let remedy = "send a share of the items on, as in `send: {pack: 85%, adjust: 15%}`";
                let fault = Fault::new(cause, remedy).under(Key::Send);
                return Err(self.model.fault_at(members[0], fault));
            }
        }
        Ok(())
    }

    /// Refuses a loop that items could go round in no time. Loops without `send` are left to the line analysis.
    fn check_for_instant_loops(&self, product: Option<ProductId>, nodes: &[NodeId]) -> Checked {
        let instant = nodes
            .iter()
            .copied()
            .filter(|&node| self.takes_no_time(node, product));
        let next = |node| [&self.receivers(node, product), self.model.consumers(node)].concat();
        for members in self.loops(&instant.collect::<Vec<_>>(), next) {
            let sends = |node: &&NodeId| self.plant.nodes[**node].route.is_some();
            if let Some(&sender) = members.iter().find(sends) {
                let cause = format!("the loop through {} takes no time", self.names(&members));
                let fault = Fault::new(cause, "give one of its nodes a `time` above 0");
                return Err(self.model.fault_at(sender, fault.under(Key::Send)));
            }
        }
        Ok(())
    }

    fn takes_no_time(&self, node: NodeId, product: Option<ProductId>) -> bool {
        let is_zero = |duration: &Duration| duration.mean().is_ok_and(|mean| mean.is_zero());
        let own = &self.plant.nodes[node];
        let has_no_work = match &own.times {
            Times::Same(duration) => is_zero(duration),
            Times::InTurn(times) => times.iter().all(|time| time.is_zero()),
            Times::ByProduct(times) => times.get(product).is_some_and(is_zero),
        };
        let has_no_pause = own.pause.as_ref().is_none_or(|pause| is_zero(&pause.time));
        let has_no_pace = self
            .model
            .rule(node)
            .pace
            .is_none_or(|pace| pace.every.is_zero());
        has_no_work && has_no_pause && has_no_pace
    }

    fn names(&self, nodes: &[NodeId]) -> String {
        listed(nodes.iter().map(|&node| quoted(self.model.name(node))))
    }
}
