//! A model's times as ticks, and its distributions as streams of random numbers.

use super::Builder;
use crate::model::plant::{self, ByProduct, ProductId};
use crate::model::{Distribution, NodeId};
use crate::plant::clock::Clock;
use crate::plant::layout::{Changeover, Duration, PerProduct, Stream, Times};
use crate::time::{Overflow, Ticks, Time};

/// No single time of a plant may have more ticks. Sums over a whole run then stay far from overflowing.
const MOST_TICKS: Ticks = 1 << 62;

impl<T: Clock> Builder<'_, T> {
    /// It makes the ticks shorter if they do not fit the time. The layout is then built once more.
    pub(super) fn ticks(&mut self, time: Time) -> Result<T, Overflow> {
        self.layout.scale = self.layout.scale.including(time)?;
        let ticks = self.layout.scale.ticks(time)?;
        if ticks > MOST_TICKS && !self.is_random {
            return Err(Overflow);
        }
        Ok(T::of_ticks(ticks))
    }

    /// A new stream. Its `purpose` tells it from the node's other streams.
    pub(super) fn add_stream(
        &mut self,
        node: NodeId,
        purpose: &str,
        distribution: Option<&Distribution>,
    ) -> usize {
        self.layout.streams.push(Stream {
            key: hash(self.model.name(node), purpose),
            distribution: distribution.cloned(),
            means_in_turn: Vec::new(),
        });
        self.layout.streams.len() - 1
    }

    pub(super) fn drawn(
        &mut self,
        distribution: &Distribution,
        node: NodeId,
        purpose: &str,
    ) -> Duration<T> {
        Duration::Drawn(self.add_stream(node, purpose, Some(distribution)))
    }

    pub(super) fn duration(
        &mut self,
        duration: &plant::Duration,
        node: NodeId,
        purpose: &str,
    ) -> Result<Duration<T>, Overflow> {
        match duration {
            plant::Duration::Random(distribution) if self.is_random => {
                Ok(self.drawn(distribution, node, purpose))
            }
            _ => Ok(Duration::Fixed(self.ticks(duration.mean()?)?)),
        }
    }

    /// A node's own `time`, or the gaps of arrivals.
    pub(super) fn work_times(&mut self, node: NodeId) -> Result<Times<T>, Overflow> {
        let behaviour = self.model.behaviour(node);
        let list = &behaviour.flow().times;
        // Only `--cv` gives a node both a list and a distribution.
        if list.len() > 1
            && let Some(distribution) = &behaviour.chance().time
        {
            let stream = self.add_stream(node, "", Some(distribution));
            self.layout.streams[stream].means_in_turn = list.clone();
            return Ok(PerProduct::Same(vec![Duration::Drawn(stream)]));
        }
        self.times(&self.plant.nodes[node].times, node, "")
    }

    pub(super) fn times(
        &mut self,
        times: &plant::Times,
        node: NodeId,
        purpose: &str,
    ) -> Result<Times<T>, Overflow> {
        match times {
            plant::Times::Same(duration) => Ok(PerProduct::Same(vec![
                self.duration(duration, node, purpose)?,
            ])),
            plant::Times::InTurn(list) => {
                let mut durations = Vec::new();
                for &time in list {
                    durations.push(Duration::Fixed(self.ticks(time)?));
                }
                Ok(PerProduct::Same(durations))
            }
            plant::Times::ByProduct(by_product) => {
                let durations = self.by_product(by_product, node, purpose)?;
                Ok(PerProduct::Each(
                    durations.into_iter().map(|it| vec![it]).collect(),
                ))
            }
        }
    }

    /// Every product in its order, and last no product.
    pub(super) fn all_products(&self) -> impl Iterator<Item = Option<ProductId>> + use<T> {
        let products = (0..self.plant.products.len()).map(ProductId);
        products.map(Some).chain([None])
    }

    /// The purpose of a stream that serves one product.
    pub(super) fn for_product(&self, purpose: &str, product: Option<ProductId>) -> String {
        match product {
            Some(product) => format!("{purpose} {}", self.plant.products[product.0]),
            None => purpose.to_owned(),
        }
    }

    /// A product that is left out takes no time.
    fn by_product(
        &mut self,
        durations: &ByProduct<plant::Duration>,
        node: NodeId,
        purpose: &str,
    ) -> Result<Vec<Duration<T>>, Overflow> {
        let mut all = Vec::new();
        for product in self.all_products() {
            all.push(match durations.get(product) {
                Some(duration) => {
                    self.duration(duration, node, &self.for_product(purpose, product))?
                }
                None => Duration::ZERO,
            });
        }
        Ok(all)
    }

    pub(super) fn changeover(&mut self, node: NodeId) -> Result<Changeover<T>, Overflow> {
        const PURPOSE: &str = "changeover";
        let plant = self.plant;
        Ok(match plant.changeover(node) {
            None => Changeover::None,
            Some(plant::Changeover::Same(duration)) => {
                Changeover::To(PerProduct::Same(self.duration(duration, node, PURPOSE)?))
            }
            Some(plant::Changeover::To(durations)) => {
                Changeover::To(PerProduct::Each(self.by_product(durations, node, PURPOSE)?))
            }
            Some(plant::Changeover::Between(table)) => {
                let mut rows = Vec::new();
                for from in self.all_products() {
                    let purpose = self.for_product(PURPOSE, from);
                    rows.push(match table.get(from) {
                        Some(row) => PerProduct::Each(self.by_product(row, node, &purpose)?),
                        None => PerProduct::Same(Duration::ZERO),
                    });
                }
                Changeover::Between(PerProduct::Each(rows))
            }
        })
    }
}

/// The FNV-1a hash of a name and a purpose. Unlike the standard library's hash, it is the same in every build.
fn hash(name: &str, purpose: &str) -> u64 {
    let mut bytes = name.as_bytes().to_vec();
    if !purpose.is_empty() {
        // No text has this byte, so no other name gives the same bytes.
        bytes.push(0xff);
        bytes.extend(purpose.bytes());
    }
    let mut hash: u64 = 0xcbf2_9ce4_8422_2325;
    for byte in bytes {
        hash = (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    }
    hash
}
