//! A line as streams of times, each the maximum of what it needs from others.
//!
//! Whatever only renumbers or shifts another's times is a view of that stream. So the 200,000 tokens that
//! one firing passes on are never handled one by one.

use std::ops::Range;
use std::sync::Arc;

use num_integer::Integer;

use crate::error::{Error, Result};
use crate::model::{
    Coupling, Inlet, Kind, Model, Moment, NodeId, Parts, Staircase, Timing, strong_parts,
};
use crate::time::{Cycle, Exact, Overflow, Ticks};

/// Cycle k is at `stream[stairs(k)] + plus`, and at 0 where that is before the stream's first cycle.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct View {
    pub stream: usize,
    pub stairs: Staircase,
    pub plus: Ticks,
    /// The operation whose time `plus` is.
    pub work: Option<NodeId>,
}

impl View {
    pub const fn of(stream: usize) -> Self {
        Self {
            stream,
            stairs: Staircase::SAME,
            plus: 0,
            work: None,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Reason {
    Item(Inlet),
    Room(Inlet),
    Machine,
    Cap,
    /// A finish needs the start and its work.
    Work,
    /// Leaving needs the finish.
    Finish,
}

#[derive(Debug)]
pub struct Need {
    pub view: View,
    pub reason: Reason,
}

#[derive(Debug)]
pub struct Stream {
    pub node: NodeId,
    pub moment: Moment,
    pub needs: Range<usize>,
    pub part: usize,
    /// Among the streams of its part.
    pub position: usize,
    /// Its cycles in one round of its part: the fewest after which all that the part does repeats.
    pub count: Cycle,
}

/// A need of `stream` on an earlier part, which repeats after so many `rounds` of its own part.
#[derive(Debug, Clone, Copy)]
pub struct Supply {
    pub stream: usize,
    pub need: usize,
    pub rounds: Cycle,
}

#[derive(Debug)]
pub struct Network {
    pub model: Model,
    pub timing: Arc<Timing>,
    pub coupling: Coupling,
    pub streams: Vec<Stream>,
    pub needs: Vec<Need>,
    /// Each after those that it needs.
    pub parts: Parts,
    /// The distinct views, and for each node those of its three moments.
    views: Vec<View>,
    moments: Vec<[u32; 3]>,
}

impl Network {
    pub fn of(model: &Model) -> Result<Self> {
        let (timing, coupling) = (Arc::new(Timing::of(model)?), Coupling::of(model)?);
        let (streams, needs, views, moments) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let mut network = Self {
            model: model.clone(),
            timing,
            coupling,
            streams,
            needs,
            parts: Parts::default(),
            views,
            moments,
        };
        let ahead = model.buffers_ahead();
        network.add_streams(&ahead);
        for stream in 0..network.streams.len() {
            let (start, node) = (network.needs.len(), network.streams[stream].node);
            network
                .add_needs(stream, &ahead[node])
                .map_err(model.blame(node))?;
            network.streams[stream].needs = start..network.needs.len();
        }
        let parts = strong_parts(network.streams.len(), |stream| {
            network.needs_of(stream).iter().map(|need| need.view.stream)
        });
        for (index, part) in parts.iter().enumerate() {
            for (position, &stream) in part.iter().enumerate() {
                (
                    network.streams[stream].part,
                    network.streams[stream].position,
                ) = (index, position);
            }
        }
        for part in parts.iter() {
            let blamed = network.streams[part[0]].node;
            network
                .count_round(part)
                .map_err(|_| round_too_long().on_node(model.name(blamed)))?;
        }
        Ok(Self { parts, ..network })
    }

    pub fn view(&self, node: NodeId, moment: Moment) -> &View {
        &self.views[self.moments[node][moment as usize] as usize]
    }

    pub fn needs_of(&self, stream: usize) -> &[Need] {
        &self.needs[self.streams[stream].needs.clone()]
    }

    /// Whether the node has no stream of its own.
    pub fn is_alias(&self, node: NodeId) -> bool {
        self.streams[self.view(node, Moment::Finish).stream].node != node
    }

    pub fn event_count(&self) -> Cycle {
        self.streams
            .iter()
            .fold(0, |sum: Cycle, stream| sum.saturating_add(stream.count))
    }

    /// The operation whose time is part of this need of `stream`.
    pub fn work_in(&self, stream: usize, need: &Need) -> Option<NodeId> {
        if need.reason == Reason::Work {
            Some(self.streams[stream].node)
        } else {
            need.view.work
        }
    }

    fn add_streams(&mut self, ahead: &[Vec<Inlet>]) {
        let model = self.model.clone();
        let (mut outlets, mut is_cap_end) = (
            vec![Vec::new(); model.node_count()],
            vec![false; model.node_count()],
        );
        let is_trigger = |node| {
            matches!(
                model.rule(node).kind,
                Kind::Mul { .. } | Kind::Div { .. } | Kind::Get { .. }
            )
        };
        model
            .all_inlets()
            .filter(|&it| is_trigger(model.producer(it)))
            .for_each(|inlet| outlets[model.producer(inlet)].push(inlet));
        model
            .nodes()
            .filter_map(|node| model.cap(node))
            .for_each(|(until, _)| is_cap_end[until] = true);
        self.moments = vec![[u32::MAX; 3]; model.node_count()];
        // Triggers come last, so that one that closes a loop finds the view of its input.
        for node in model
            .nodes()
            .filter(|&it| !is_trigger(it))
            .chain(model.nodes().filter(|&it| is_trigger(it)))
        {
            let inlet = Inlet { node, position: 0 };
            let is_free = is_trigger(node)
                && model.rule(node).pace.is_none()
                && ahead[node.index()].is_empty()
                && !is_cap_end[node];
            let alias = is_free.then(|| {
                let input = self
                    .views
                    .get(self.moments[model.producer(inlet)][1] as usize)
                    .filter(|_| model.buffer(inlet).is_none())?;
                let stairs = model.supply(inlet).then(&input.stairs)?;
                outlets[node]
                    .iter()
                    .all(|&it| model.supply(it).then(&stairs).is_some())
                    .then(|| View {
                        stairs,
                        ..input.clone()
                    })
            });
            self.moments[node] = match alias.flatten() {
                Some(view) => [self.add_view(view); 3],
                None => self.own_streams(node, !ahead[node.index()].is_empty()),
            };
        }
    }

    fn add_view(&mut self, view: View) -> u32 {
        self.views.push(view);
        self.views.len() as u32 - 1
    }

    fn add_stream(&mut self, node: NodeId, moment: Moment) -> u32 {
        self.streams.push(Stream {
            node,
            moment,
            needs: 0..0,
            part: 0,
            position: 0,
            count: 0,
        });
        self.add_view(View::of(self.streams.len() - 1))
    }

    fn own_streams(&mut self, node: NodeId, is_blocked: bool) -> [u32; 3] {
        let (start, kind) = (
            self.add_stream(node, Moment::Start),
            self.timing.rule(node).kind,
        );
        let finish = if self.timing.pattern(node).is_some() || kind.first() > kind.time() {
            self.add_stream(node, Moment::Finish)
        } else {
            let work = matches!(kind, Kind::Op { .. }).then_some(node);
            self.add_view(View {
                plus: kind.time(),
                work,
                ..self.views[start as usize].clone()
            })
        };
        [
            start,
            finish,
            if is_blocked {
                self.add_stream(node, Moment::Leave)
            } else {
                finish
            },
        ]
    }

    fn add_needs(&mut self, stream: usize, ahead: &[Inlet]) -> Result<()> {
        let (model, &Stream { node, moment, .. }) = (self.model.clone(), &self.streams[stream]);
        let cap = if moment == Moment::Start {
            self.coupling.cap(&model, node)?
        } else {
            None
        };
        let mut add = |reason, other, moment, stairs: Staircase| {
            let view = self.view(other, moment);
            // A node is made a view only where all that read it can.
            let stairs = stairs.then(&view.stairs).ok_or(Overflow)?;
            i64::try_from(view.plus).map_err(|_| Overflow)?;
            self.needs.push(Need {
                view: View { stairs, ..*view },
                reason,
            });
            Ok::<_, Error>(())
        };
        match moment {
            Moment::Start => {
                model.inlets(node).try_for_each(|it| {
                    add(
                        Reason::Item(it),
                        model.producer(it),
                        Moment::Finish,
                        model.supply(it),
                    )
                })?;
                if let Kind::Op { machines, .. } = model.rule(node).kind {
                    add(
                        Reason::Machine,
                        node,
                        Moment::Leave,
                        Staircase::lagging(machines.into()),
                    )?;
                }
                cap.map_or(Ok(()), |(until, stairs)| {
                    add(Reason::Cap, until, Moment::Finish, stairs)
                })
            }
            Moment::Finish => add(Reason::Work, node, Moment::Start, Staircase::SAME),
            Moment::Leave => {
                add(Reason::Finish, node, Moment::Finish, Staircase::SAME)?;
                let mut rooms = ahead
                    .iter()
                    .filter_map(|&inlet| Some((inlet, model.room(inlet)?)));
                rooms.try_for_each(|(inlet, stairs)| {
                    add(
                        Reason::Room(inlet),
                        inlet.node,
                        model.taking(inlet.node),
                        stairs,
                    )
                })
            }
        }
    }

    fn count_round(&mut self, part: &[usize]) -> Result<(), Overflow> {
        let (own, local) = (self.streams[part[0]].part, |stream: usize| {
            self.streams[stream].position
        });
        let (mut rates, mut open, mut factor) =
            (vec![Exact::ZERO; part.len()], vec![part[0]], Exact::ONE);
        rates[0] = Exact::ONE;
        while let Some(stream) = open.pop() {
            let (rate, node) = (rates[local(stream)], self.streams[stream].node);
            let mut make_whole = |period: Cycle| {
                let periods = rate.times(factor)?.over(Exact::whole(period))?;
                factor = factor.times(Exact::whole(periods.denominator()))?;
                Ok(())
            };
            make_whole(self.timing.period(node))?;
            for Need { view, .. } in self
                .needs_of(stream)
                .iter()
                .filter(|need| self.streams[need.view.stream].part == own)
            {
                if !view.stairs.is_one_for_one() {
                    make_whole(view.stairs.period().0)?;
                }
                if rates[local(view.stream)].is_zero() {
                    rates[local(view.stream)] = rate.times(view.stairs.slope())?;
                    open.push(view.stream);
                }
            }
        }
        part.iter().zip(rates).try_for_each(|(&stream, rate)| {
            rate.times(factor)
                .map(|count| self.streams[stream].count = count.floor())
        })
    }

    /// Each need of a part on an earlier stream, with how many of its shortest rounds the part must take at once
    /// to keep in step with it. `period_of` gives the cycles of each earlier stream.
    pub fn supplies(
        &self,
        part: &[usize],
        period_of: impl Fn(usize) -> Option<Cycle>,
    ) -> Option<Vec<Supply>> {
        let mut supplies = Vec::new();
        for &stream in part {
            let Stream {
                part,
                count,
                ref needs,
                ..
            } = self.streams[stream];
            for need in needs
                .clone()
                .filter(|&need| self.streams[self.needs[need].view.stream].part != part)
            {
                let view = &self.needs[need].view;
                let ((own, other), period) = (view.stairs.period(), period_of(view.stream)?);
                let cycles = own.checked_mul(period / period.gcd(&other))?;
                supplies.push(Supply {
                    stream,
                    need,
                    rounds: cycles / cycles.gcd(&count),
                });
            }
        }
        Some(supplies)
    }
}

pub fn round_too_long() -> Error {
    Error::new(
        "its patterns and factors, with those of the nodes that it is tied to, repeat too seldom to work out",
        "give `pause.every`, `q` and the lengths of lists common factors, or remove a buffer or loop that ties them",
    )
}
