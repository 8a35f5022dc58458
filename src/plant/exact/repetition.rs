//! Proves that an exact run repeats for ever.
//!
//! The engine is deterministic. So if its whole state at one instant equals that at an earlier one, all that happened
//! in between will happen again and again. The earlier instant is moved up whenever the output has doubled, as in Brent's
//! way of finding a cycle, so only one state is kept.
//!
//! A queue may be longer at the later instant, if that can make no difference: see [`Comparison::may_grow`].

use crate::analysis::Watch;
use crate::model::plant::ProductId;
use crate::plant::engine::{Engine, Halt, PaceState, Snapshot};
use crate::plant::layout::{Layout, Operation, QueueId};
use crate::plant::observer::{NoChance, Observer};
use crate::plant::queue::Queue;
use crate::time::Ticks;

/// Comparing so many numbers costs about as much as one step of the engine.
const NUMBERS_IN_A_STEP: u64 = 32;
/// The longest pattern of products in a growing queue that is checked.
const MOST_ITEMS_IN_A_PATTERN: u64 = 1 << 20;

pub struct Search {
    /// The time after which the state repeats, if that was proved. The engine then stands at the end of one such period.
    pub period: Option<Ticks>,
    /// For each queue, whether it grows. Without a period this is only what the run suggests.
    pub growing: Vec<bool>,
}

/// Runs the engine until its state repeats, until it has taken about `most_steps`, or until the watch calls it off.
pub fn search<O: Observer<Ticks>>(
    engine: &mut Engine<'_, Ticks, NoChance, O>,
    most_steps: u64,
    watch: &Watch,
) -> Result<Search, Halt<Ticks>> {
    let layout = engine.layout();
    next_output(engine)?;
    let mut anchor = engine.snapshot();
    let mut anchor_output = engine.output();
    let mut earlier_lengths = vec![0; layout.queues.len()];
    let mut glance = Vec::new();
    let mut numbers_compared = 0;

    while engine.steps() + numbers_compared / NUMBERS_IN_A_STEP < most_steps
        && !watch.is_cancelled()
    {
        next_output(engine)?;
        engine.glance(&mut glance);
        numbers_compared += glance.len() as u64;
        if anchor.facts.starts_with(&glance)
            && lengths_may_repeat(layout, &anchor.queues, engine.queues())
        {
            let later = engine.snapshot();
            let lots: usize = later.queues.iter().map(Queue::size).sum();
            numbers_compared += (later.facts.len() + 8 * (later.dates.len() + lots)) as u64;
            let comparison = Comparison {
                layout,
                earlier: &anchor,
                later: &later,
            };
            if let Some(growing) = comparison.growing_queues() {
                let period = Some(later.time - anchor.time);
                return Ok(Search { period, growing });
            }
        }
        if engine.output() >= 2 * anchor_output {
            earlier_lengths = anchor.queues.iter().map(Queue::occupied).collect();
            anchor = engine.snapshot();
            anchor_output = engine.output();
        }
    }

    // The earlier lengths are from the first half of the run, so a queue that grows steadily has since doubled.
    let mut growing = Vec::new();
    for (queue, earlier) in earlier_lengths.into_iter().enumerate() {
        let link = &layout.queues[queue];
        let length = engine.queues()[queue].occupied();
        growing.push(
            2 * length > 3 * earlier + 4 * link.reach + 40
                && link.buffer.is_none_or(|it| length > it),
        );
    }
    Ok(Search {
        period: None,
        growing,
    })
}

/// Advances to the next instant in which an item comes out.
pub fn next_output<O: Observer<Ticks>>(
    engine: &mut Engine<'_, Ticks, NoChance, O>,
) -> Result<(), Halt<Ticks>> {
    let before = engine.output();
    while engine.output() == before {
        engine.advance()?;
    }
    Ok(())
}

/// What can be checked from the queues' lengths alone: none is shorter, and one that is longer was already so long that
/// its consumer could not come near its end in the next two periods.
fn lengths_may_repeat(
    layout: &Layout<Ticks>,
    earlier: &[Queue<Ticks>],
    later: &[Queue<Ticks>],
) -> bool {
    let mut queues = layout.queues.iter().zip(earlier).zip(later);
    queues.all(|((link, earlier), later)| {
        if later.unread() < earlier.unread() || later.occupied() < earlier.occupied() {
            return false;
        }
        let read = later.read - earlier.read;
        if later.unread() > earlier.unread() && earlier.unread() < 2 * read + link.reach {
            return false;
        }
        let removed = later.removed - earlier.removed;
        let stays_past_buffer = |buffer| earlier.occupied() > removed + buffer;
        later.occupied() == earlier.occupied() || link.buffer.is_none_or(stays_past_buffer)
    })
}

struct Comparison<'a> {
    layout: &'a Layout<Ticks>,
    earlier: &'a Snapshot,
    later: &'a Snapshot,
}

/// All of an item that can decide anything, apart from its date.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Label {
    product: Option<ProductId>,
    counted_by: u64,
}

impl Comparison<'_> {
    /// If the later state has the same future as the earlier one, tells for each queue whether it grows.
    fn growing_queues(&self) -> Option<Vec<bool>> {
        let mut paces = self.earlier.paces.iter().zip(&self.later.paces);
        if self.earlier.facts != self.later.facts
            || !paces.all(|(one, other)| pace_repeats(one, other))
        {
            return None;
        }
        let mut earlier_dates = self.earlier.dates.clone();
        let mut later_dates = self.later.dates.clone();
        let mut growing = Vec::new();
        for queue in 0..self.layout.queues.len() {
            let earlier = &self.earlier.queues[queue];
            let later = &self.later.queues[queue];
            growing.push(later.occupied() > earlier.occupied());
            let mut compared = earlier.unread();
            if later.unread() > earlier.unread() {
                if !self.may_grow(queue) {
                    return None;
                }
                // The first items of a queue that never moves keep their claim.
                let stands_still = later.read == earlier.read;
                compared = if stands_still {
                    self.layout.queues[queue].reach
                } else {
                    0
                };
            }
            let one = runs(earlier, compared, &mut earlier_dates);
            let other = runs(later, compared, &mut later_dates);
            if one != other {
                return None;
            }
        }
        if !self.choices_keep_their_balance() || ranks(&earlier_dates) != ranks(&later_dates) {
            return None;
        }
        Some(growing)
    }

    /// A queue that never runs short can be longer and still act the same, if it will give out the same products in every
    /// period, and if it decides nothing how long its items have waited.
    fn may_grow(&self, queue: QueueId) -> bool {
        let earlier = &self.earlier.queues[queue];
        let later = &self.later.queues[queue];
        later.read == earlier.read
            || (products_repeat(earlier, later) && self.dates_decide_nothing(queue))
    }

    fn dates_decide_nothing(&self, queue: QueueId) -> bool {
        let link = &self.layout.queues[queue];
        let node = &self.layout.nodes[link.consumer];
        if !self.layout.dates_items {
            return true;
        }
        if node.inbox.is_some() && !node.inputs.is_empty() {
            return false;
        }
        let Some(operation) = node.operation() else {
            return true;
        };
        if self.layout.banks[operation.bank].resource.is_some() {
            return !self.has_equal_rival(operation);
        }
        // A claim dates from when the machine came free, if that is later. It is so in this period, and since every
        // machine works in each period and the items are over a period old, it is so in all later ones.
        let earlier = &self.earlier.queues[queue];
        let read = self.later.queues[queue].read - earlier.read;
        let newest_used = earlier.peek(read + link.reach - 1).finished;
        newest_used <= self.earlier.oldest_machine_dates[operation.bank]
            && self.later.oldest_machine_dates[operation.bank] >= self.earlier.time
    }

    /// Whether another operation of the same priority needs the same machines or people.
    fn has_equal_rival(&self, operation: &Operation<Ticks>) -> bool {
        let operations = self.layout.nodes.iter().filter_map(|node| node.operation());
        let alike = operations
            .filter(|other| other.priority == operation.priority && other.competes_with(operation));
        alike.count() > 1
    }

    /// An item that may go to several queues goes to the shortest, so these must all have gained the same.
    fn choices_keep_their_balance(&self) -> bool {
        let gain = |&queue: &QueueId| {
            self.later.queues[queue].occupied() - self.earlier.queues[queue].occupied()
        };
        let mut choices = self.layout.choices.iter();
        choices.all(|queues| queues.iter().all(|queue| gain(queue) == gain(&queues[0])))
    }
}

/// A node may fall further behind its pace, if the pace never held it.
fn pace_repeats(earlier: &PaceState, later: &PaceState) -> bool {
    let was_held = earlier.is_waiting || later.alarms_set > earlier.alarms_set;
    later.lag == earlier.lag || (later.lag > earlier.lag && !was_held)
}

/// The first `items` of a queue as runs that have one label and one date. The dates are added to `dates`.
fn runs(queue: &Queue<Ticks>, mut items: u64, dates: &mut Vec<Ticks>) -> Vec<(Label, u64)> {
    let mut runs: Vec<(Label, u64)> = Vec::new();
    for lot in queue.lots() {
        if items == 0 {
            break;
        }
        let count = lot.count.min(items);
        items -= count;
        let label = Label {
            product: lot.item.product,
            counted_by: lot.item.counted_by,
        };
        match runs.last_mut() {
            Some((last, sum)) if *last == label && dates.last() == Some(&lot.item.finished) => {
                *sum += count
            }
            _ => {
                runs.push((label, count));
                dates.push(lot.item.finished);
            }
        }
    }
    runs
}

/// Whether a growing queue will give out the same products in every period.
///
/// It holds some items, and gets the same ones added in each period. What it gives out in one period must, repeated, be
/// that whole endless sequence. Two repeating sequences that agree for the sum of their periods agree for ever.
fn products_repeat(earlier: &Queue<Ticks>, later: &Queue<Ticks>) -> bool {
    let labels_of = |queue: &Queue<Ticks>| {
        let lots = queue.lots().map(|lot| {
            let label = Label {
                product: lot.item.product,
                counted_by: lot.item.counted_by,
            };
            std::iter::repeat_n(label, lot.count as usize)
        });
        lots.flatten().collect::<Vec<Label>>()
    };
    let first = earlier.peek(0);
    let mut lots = earlier.lots().chain(later.lots());
    if lots.all(|lot| lot.item.product == first.product && lot.item.counted_by == first.counted_by)
    {
        return true;
    }
    if later.unread() > MOST_ITEMS_IN_A_PATTERN {
        return false;
    }
    let held = labels_of(earlier);
    let held_later = labels_of(later);
    let added = &held_later[held_later.len() - (later.arrived - earlier.arrived) as usize..];
    let given_out = &held[..(later.read - earlier.read) as usize];
    let to_come = held.iter().chain(added.iter().cycle());
    let length = held.len() + added.len() + given_out.len();
    to_come
        .take(length)
        .eq(given_out.iter().cycle().take(length))
}

/// For each date, how many different dates are earlier.
fn ranks(dates: &[Ticks]) -> Vec<usize> {
    let mut sorted = dates.to_vec();
    sorted.sort_unstable();
    sorted.dedup();
    let rank = |date| sorted.partition_point(|other| other < date);
    dates.iter().map(rank).collect()
}
