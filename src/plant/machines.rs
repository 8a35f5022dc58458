//! The machines of one operation, or those that several operations share.

use std::collections::VecDeque;

use super::clock::Clock;
use crate::model::NodeId;
use crate::model::plant::ProductId;

/// What a machine is set up for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Setup {
    pub node: NodeId,
    pub product: Option<ProductId>,
}

#[derive(Debug, Clone, Copy)]
pub struct Machine<T> {
    /// Its number in its bank, from 0.
    pub number: u32,
    pub free_since: T,
    /// That of its last job. It is `None` before the first.
    pub setup: Option<Setup>,
    /// The work that it will do before it next fails, once that has been drawn.
    pub life: Option<T>,
}

/// A machine is either free and in here, or held by a job.
#[derive(Debug, Clone)]
pub struct Bank<T> {
    count: u32,
    /// Machines from this number on have never worked. They take no memory, since there may be a million.
    first_unused: u32,
    /// The others that are free, in the order in which they came free, and then in that of their numbers.
    free: VecDeque<Machine<T>>,
}

impl<T: Clock> Bank<T> {
    pub fn new(count: u32) -> Self {
        Self {
            count,
            first_unused: 0,
            free: VecDeque::new(),
        }
    }

    pub fn unused(&self) -> u32 {
        self.count - self.first_unused
    }

    /// The free machines that have worked before, longest free first.
    pub fn used_and_free(&self) -> impl Iterator<Item = &Machine<T>> {
        self.free.iter()
    }

    /// When the machine that has been free longest came free, or `None` if all are held.
    pub fn free_since(&self) -> Option<T> {
        if self.unused() > 0 {
            return Some(T::ZERO);
        }
        self.free.front().map(|machine| machine.free_since)
    }

    /// Takes a machine that needs no changeover if there is one, and of those the one that has been free longest.
    pub fn take(&mut self, needs_changeover: impl Fn(Setup) -> bool) -> Option<Machine<T>> {
        if self.unused() > 0 {
            self.first_unused += 1;
            return Some(Machine {
                number: self.first_unused - 1,
                free_since: T::ZERO,
                setup: None,
                life: None,
            });
        }
        let is_ready = |machine: &Machine<T>| !machine.setup.is_some_and(&needs_changeover);
        match self.free.iter().position(is_ready) {
            None | Some(0) => self.free.pop_front(),
            Some(ready) => self.free.remove(ready),
        }
    }

    pub fn give_back(&mut self, machine: Machine<T>, now: T) {
        let goes_later =
            |other: &&Machine<T>| other.free_since == now && other.number > machine.number;
        let position = self.free.len() - self.free.iter().rev().take_while(goes_later).count();
        self.free.insert(
            position,
            Machine {
                free_since: now,
                ..machine
            },
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_machine_that_is_set_up_goes_before_one_that_was_free_longer() {
        let mut bank = Bank::<i128>::new(3);
        let machines: Vec<_> = std::iter::from_fn(|| bank.take(|_| true)).collect();
        assert_eq!((machines.len(), bank.free_since()), (3, None));
        for (index, mut machine) in machines.into_iter().enumerate() {
            machine.setup = Some(Setup {
                node: NodeId::at(index),
                product: None,
            });
            bank.give_back(machine, 10 + index as i128);
        }
        let set_up = bank.take(|setup| setup.node != NodeId::at(1));
        assert_eq!(set_up.unwrap().number, 1);
        assert_eq!(bank.free_since(), Some(10));
        assert_eq!(bank.take(|_| true).unwrap().number, 0);
    }
}
