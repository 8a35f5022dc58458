//! What the engine knows about one item.

use super::clock::Clock;
use crate::model::NodeId;
use crate::model::plant::ProductId;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Item<T> {
    pub product: Option<ProductId>,
    pub origin: Origin<T>,
    /// When it finished at the node before. Claims on people and machines date from then.
    pub finished: T,
    /// One bit for each `wip` cap that counts it.
    pub counted_by: u64,
}

/// Where and when an item's lead time began. Of two origins, the lesser is that of the older item.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub enum Origin<T> {
    /// It has waited in a queue that grows without end, so its lead time has no long-run value.
    LongAgo,
    Began {
        time: T,
        node: NodeId,
    },
    /// It has no age of its own, like a pallet or a kanban card that comes back.
    None,
}

impl<T: Clock> Item<T> {
    /// An item with nothing to tell it from any other.
    pub const BLANK: Self = Self {
        product: None,
        origin: Origin::None,
        finished: T::ZERO,
        counted_by: 0,
    };

    /// The assembly of this item and a later input. It has the first product among them, and the greater age.
    pub fn joined(self, other: Self) -> Self {
        let origin = if other.origin < self.origin {
            other.origin
        } else {
            self.origin
        };
        Self {
            product: self.product.or(other.product),
            origin,
            finished: self.finished.later(other.finished),
            counted_by: self.counted_by | other.counted_by,
        }
    }
}

/// A number of items that are alike.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Lot<T> {
    pub item: Item<T>,
    pub count: u64,
}

impl<T> Lot<T> {
    pub fn one(item: Item<T>) -> Self {
        Self { item, count: 1 }
    }
}
