//! Where items are sent, which are scrapped, and which product each gets. A node counts each product's shares apart.

use super::{Builder, whole_multiples};
use crate::model::NodeId;
use crate::model::plant;
use crate::plant::clock::Clock;
use crate::plant::layout::{Mix, PerProduct, QueueId, Route, Shares};
use crate::time::{Exact, Overflow};

/// Whether any item goes to whichever of several nodes has room.
pub fn has_choice(route: &plant::Route) -> bool {
    match route {
        plant::Route::AnyWithRoom(_) => true,
        plant::Route::ByProduct(routes) => routes.0.iter().any(|(_, route)| has_choice(route)),
        plant::Route::To(_) | plant::Route::Shares(_) => false,
    }
}

impl<T: Clock> Builder<'_, T> {
    fn add_shares(
        &mut self,
        shares: &[Exact],
        node: NodeId,
        purpose: &str,
    ) -> Result<usize, Overflow> {
        let weights = whole_multiples(shares)?;
        Ok(self.add_weights(weights, node, purpose))
    }

    pub(super) fn add_weights(&mut self, weights: Vec<u64>, node: NodeId, purpose: &str) -> usize {
        let has_alternatives = weights.iter().filter(|&&weight| weight > 0).count() > 1;
        let mut stream = None;
        if self.is_random && has_alternatives {
            stream = Some(self.add_stream(node, purpose, None));
        }
        self.layout.shares.push(Shares { weights, stream });
        self.layout.shares.len() - 1
    }

    pub(super) fn scrap(&mut self, node: NodeId) -> Result<Option<PerProduct<usize>>, Overflow> {
        let scrap = self.plant.nodes[node].scrap;
        if scrap.is_zero() {
            return Ok(None);
        }
        let good_then_scrap = [Exact::ONE.minus(scrap)?, scrap];
        let mut shares = Vec::new();
        for product in self.all_products() {
            shares.push(self.add_shares(
                &good_then_scrap,
                node,
                &self.for_product("scrap", product),
            )?);
        }
        Ok(Some(PerProduct::Each(shares)))
    }

    pub(super) fn mix(&mut self, node: NodeId) -> Result<Option<Mix>, Overflow> {
        Ok(match &self.plant.nodes[node].mix {
            None => None,
            Some(plant::Mix::InTurn(products)) => Some(Mix::List(products.clone())),
            Some(plant::Mix::Shares(choices)) => {
                let shares: Vec<Exact> = choices.iter().map(|it| it.share).collect();
                Some(Mix::Shared {
                    shares: self.add_shares(&shares, node, "mix")?,
                    products: choices.iter().map(|it| it.choice).collect(),
                })
            }
        })
    }

    pub(super) fn routes(&mut self, node: NodeId) -> Result<Option<PerProduct<Route>>, Overflow> {
        let Some(written) = &self.plant.nodes[node].route else {
            return Ok(None);
        };
        if matches!(written, plant::Route::To(_) | plant::Route::AnyWithRoom(_)) {
            return Ok(Some(PerProduct::Same(self.route(
                Some(written),
                node,
                "send",
            )?)));
        }
        let mut routes = Vec::new();
        for product in self.all_products() {
            let purpose = self.for_product("send", product);
            routes.push(self.route(written.for_product(product), node, &purpose)?);
        }
        Ok(Some(PerProduct::Each(routes)))
    }

    fn route(
        &mut self,
        route: Option<&plant::Route>,
        node: NodeId,
        purpose: &str,
    ) -> Result<Route, Overflow> {
        Ok(match route {
            Some(plant::Route::To(receiver)) => Route::To(self.inbox_of(*receiver)),
            Some(plant::Route::Shares(choices)) => {
                let shares: Vec<Exact> = choices.iter().map(|it| it.share).collect();
                Route::Shared {
                    shares: self.add_shares(&shares, node, purpose)?,
                    queues: choices.iter().map(|it| self.inbox_of(it.choice)).collect(),
                }
            }
            Some(plant::Route::AnyWithRoom(receivers)) => {
                let queues = receivers.iter().map(|&it| self.inbox_of(it)).collect();
                self.layout.choices.push(queues);
                Route::Choice(self.layout.choices.len() - 1)
            }
            // The model has made sure that a product with no route never gets here, so any will do.
            Some(plant::Route::ByProduct(_)) | None => {
                Route::To(self.inbox_of(self.model.receivers(node)[0]))
            }
        })
    }

    pub(super) fn inbox_of(&self, receiver: NodeId) -> QueueId {
        self.inboxes[receiver].expect("every node that is sent to has a queue for that")
    }
}
