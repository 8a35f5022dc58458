//! The recurrences of a line with buffers, stock, loops, caps and patterns. Each time is worked out when
//! another needs it, and forgotten when none can any more.

use std::ops::Range;
use std::sync::Arc;

use crate::analysis::Analysis;
use crate::error::{Error, Result};
use crate::model::{Factors, Inlet, Kind, Moment, NodeId, Pace};
use crate::time::{Cycle, Exact, Overflow, Ticks};

/// A time further ahead than this, or further behind, is asked of the analysis.
const REACH: Cycle = 1 << 16;
/// With no closed form, one call may step this many cycles of all nodes together.
const LONGEST_REPLAY: usize = super::plain::LONGEST_REPLAY as usize;
/// So many triggers in a row may pass items on without keeping their times.
const DEEPEST_PASSING: u8 = 4;

pub struct TiedStepper {
    analysis: Arc<Analysis>,
    roots: Vec<NodeId>,
    nodes: Vec<Node>,
    kept: Vec<[Kept; 3]>,
    /// For each root and moment, the times of the cycles last run.
    results: Vec<[Vec<Ticks>; 3]>,
    history: Cycle,
    may_jump: bool,
    next: Cycle,
    /// Cycles stepped since times were last forgotten.
    unswept: usize,
    waiting: Vec<Wanted>,
}

struct Node {
    kind: Kind<Ticks>,
    pace: Option<Pace<Ticks>>,
    factors: Factors,
    /// Each with its stock.
    inputs: Vec<(NodeId, Cycle)>,
    /// Each buffer that it fills, with its places less its stock.
    ahead: Vec<(Inlet, Cycle)>,
    /// The node that ends its cap, the cap, and its cycles for one of that node's.
    cap: Option<(NodeId, Cycle, Exact)>,
    /// How many triggers up to this one only pass items on; 0 if it keeps its times.
    passing: u8,
    has_pattern: bool,
    /// p(0) + F - t0, once known.
    set_up_ends: Option<Ticks>,
}

/// The latest times of one moment of a node.
#[derive(Default, Clone)]
struct Kept {
    base: Cycle,
    times: Vec<Ticks>,
}

/// After a jump, a node's times begin where they are first asked for.
const UNPLACED: Cycle = -FAR_BACK;
const FAR_BACK: Cycle = 1 << 120;

impl Kept {
    #[inline(always)]
    fn end(&self) -> Cycle {
        self.base.wrapping_add(self.times.len() as Cycle)
    }

    #[inline(always)]
    fn get(&self, cycle: Cycle) -> Option<Ticks> {
        self.times
            .get(usize::try_from(cycle.wrapping_sub(self.base)).ok()?)
            .copied()
    }
}

#[derive(Clone, Copy)]
struct Wanted(NodeId, Moment, Cycle);

/// Why a time cannot be given yet.
enum Wait {
    For(Wanted),
    Failed(Error),
}

impl From<Overflow> for Wait {
    fn from(overflow: Overflow) -> Self {
        Self::Failed(overflow.into())
    }
}

type Timed = std::result::Result<Ticks, Wait>;

impl TiedStepper {
    pub fn new(
        analysis: Arc<Analysis>,
        roots: &[NodeId],
        history: Cycle,
        may_jump: bool,
    ) -> Result<Self> {
        let (model, mut nodes) = (&analysis.model, Vec::<Node>::new());
        for (node, ahead) in model.nodes().zip(model.buffers_ahead()) {
            let (rule, demand) = (analysis.timing.rule(node), |node| {
                analysis.rates.demand(node)
            });
            let free = |inlet| {
                Cycle::from(model.buffer(inlet).unwrap_or(0)) - Cycle::from(model.stock(inlet))
            };
            let cap = model.cap(node).map(|(until, limit)| {
                demand(node)
                    .over(demand(until))
                    .map(|ratio| (until, limit.into(), ratio))
            });
            let only_passes = matches!(
                rule.kind,
                Kind::Mul { .. } | Kind::Div { .. } | Kind::Get { .. }
            ) && rule.pace.is_none()
                && ahead.is_empty();
            // An input that closes a loop counts as deep as can be, unless it keeps its times.
            let depth = |&input: &NodeId| {
                nodes.get(input.index()).map_or(
                    if model.rule(input).kind.takes_time() {
                        0
                    } else {
                        DEEPEST_PASSING
                    },
                    |it| it.passing,
                )
            };
            let passing = model
                .inputs(node)
                .first()
                .filter(|_| only_passes)
                .map_or(0, |input| (depth(input) + 1) % (DEEPEST_PASSING + 1));
            nodes.push(Node {
                kind: rule.kind,
                pace: rule.pace,
                factors: model.factors(node),
                inputs: model
                    .inlets(node)
                    .map(|inlet| (model.producer(inlet), model.stock(inlet).into()))
                    .collect(),
                ahead: ahead
                    .into_iter()
                    .map(|inlet| (inlet, free(inlet)))
                    .collect(),
                cap: cap.transpose().map_err(model.blame(node))?,
                passing,
                has_pattern: analysis.timing.pattern(node).is_some(),
                set_up_ends: None,
            });
        }
        let may_jump = may_jump
            && model.nodes().all(|node| {
                [Moment::Start, Moment::Leave]
                    .iter()
                    .all(|&it| analysis.time_of(node, it, 1).is_some())
            });
        let (kept, results) = (
            vec![Default::default(); nodes.len()],
            vec![Default::default(); roots.len()],
        );
        Ok(Self {
            analysis,
            roots: roots.to_vec(),
            nodes,
            kept,
            results,
            history,
            may_jump,
            next: 0,
            unswept: 0,
            waiting: Vec::new(),
        })
    }

    pub fn batch(&self) -> Cycle {
        ((1 << 16) / self.nodes.len() as Cycle).clamp(1, 256)
    }

    pub fn times(&self, root: usize, moment: Moment) -> &[Ticks] {
        &self.results[root][moment as usize]
    }

    pub fn finish(&self, node: NodeId, cycle: Cycle) -> Option<Ticks> {
        self.time(node, Moment::Finish, cycle)
            .ok()
            .or_else(|| self.analysis.finish(node, cycle)?.ok())
    }

    #[cfg(test)]
    pub fn capacity(&self) -> usize {
        self.kept
            .iter()
            .flatten()
            .map(|kept| kept.times.capacity())
            .sum()
    }

    pub fn run(&mut self, cycles: Range<Cycle>) -> Result<()> {
        let is_onward = (self.next..=self.next + self.batch()).contains(&cycles.start)
            || (!self.may_jump && self.next < cycles.start);
        if !is_onward {
            let base = if self.may_jump && cycles.start > 0 {
                UNPLACED
            } else {
                0
            };
            self.kept.iter_mut().flatten().for_each(|kept| {
                *kept = Kept {
                    base,
                    times: Vec::new(),
                }
            });
        }
        let mut allowed = LONGEST_REPLAY;
        if !self.may_jump
            && (cycles.start - self.next).saturating_mul(self.nodes.len() as Cycle)
                > LONGEST_REPLAY as Cycle
        {
            return Err(self.too_far());
        }
        self.results.iter_mut().flatten().for_each(Vec::clear);
        // A failure leaves the times out of step, so the next call starts afresh.
        self.next = Cycle::MAX - FAR_BACK;
        for cycle in cycles.clone() {
            for root in 0..self.roots.len() {
                for moment in [Moment::Start, Moment::Finish, Moment::Leave] {
                    let wanted = Wanted(self.roots[root], moment, cycle);
                    let time = match self.time(wanted.0, moment, cycle) {
                        Ok(time) => time,
                        Err(_) => self.work_out(wanted, &mut allowed)?,
                    };
                    self.results[root][moment as usize].push(time);
                }
            }
        }
        self.next = cycles.end;
        Ok(())
    }

    fn too_far(&self) -> Error {
        let model = &self.analysis.model;
        let unproved = model
            .nodes()
            .find(|&node| !self.analysis.has_closed_form(node))
            .unwrap_or(model.final_node());
        super::plain::too_far(LONGEST_REPLAY as Cycle / self.nodes.len() as Cycle)
            .on_node(model.name(unproved))
    }

    fn work_out(&mut self, asked: Wanted, allowed: &mut usize) -> Result<Ticks> {
        self.waiting.clear();
        loop {
            let Some(&Wanted(node, moment, cycle)) = self.waiting.last() else {
                match self.time(asked.0, asked.1, asked.2) {
                    Ok(time) => return Ok(time),
                    Err(wait) => self.wait(wait, asked.0)?,
                }
                continue;
            };
            let before = self.unswept;
            match self.advance(node, moment, cycle) {
                Ok(()) => _ = self.waiting.pop(),
                Err(wait) => self.wait(wait, node)?,
            }
            *allowed = allowed
                .checked_sub(self.unswept - before)
                .ok_or_else(|| self.too_far())?;
            if self.unswept > 8192 + 16 * self.nodes.len() {
                self.forget(asked.2);
            }
        }
    }

    #[inline]
    fn wait(&mut self, wait: Wait, node: NodeId) -> Result<()> {
        match wait {
            Wait::Failed(error) => return Err(error.on_node(self.analysis.model.name(node))),
            Wait::For(Wanted(node, _, cycle)) if self.kept[node][0].base == UNPLACED => self.kept
                [node]
                .iter_mut()
                .for_each(|kept| kept.base = cycle),
            Wait::For(wanted) => self.waiting.push(wanted),
        }
        Ok(())
    }

    /// Runs a node up to this time and, since coming back costs more, a little further if nothing is in the way.
    #[inline]
    fn advance(
        &mut self,
        node: NodeId,
        moment: Moment,
        cycle: Cycle,
    ) -> std::result::Result<(), Wait> {
        let is_blocked = !self.nodes[node].ahead.is_empty();
        for _ in 0..1024 {
            let [started, _, left] = &self.kept[node];
            let (started, left) = (started.end(), left.end());
            let is_there = cycle
                < if moment == Moment::Leave {
                    left
                } else {
                    started
                };
            let mut no_room = None;
            if is_blocked && left < started {
                match self.leave(node, left) {
                    Ok(time) => {
                        self.kept[node][Moment::Leave as usize].times.push(time);
                        continue;
                    }
                    Err(wait) => no_room = Some(wait),
                }
            }
            let has_no_machine = no_room.is_some()
                && matches!(self.nodes[node].kind, Kind::Op { machines, .. } if started - left >= machines.into());
            let outcome = if has_no_machine || started > cycle + 64 {
                Err(None)
            } else {
                self.start(node, started).map_err(Some)
            };
            match outcome {
                Ok(()) => self.unswept += 1,
                Err(_) if is_there => return Ok(()),
                Err(wait) => {
                    return Err(wait
                        .filter(|_| {
                            cycle >= started && !(moment == Moment::Leave && no_room.is_some())
                        })
                        .or(no_room)
                        .unwrap_or_else(|| Overflow.into()));
                }
            }
        }
        // Times may be due to be forgotten.
        Err(Wait::For(Wanted(
            node,
            moment,
            self.kept[node][moment as usize].end().min(cycle + 1) - 1,
        )))
    }

    #[inline(always)]
    fn time(&self, node: NodeId, moment: Moment, cycle: Cycle) -> Timed {
        self.kept[node][moment as usize]
            .get(cycle)
            .map_or_else(|| self.time_not_kept(node, moment, cycle), Ok)
    }

    #[inline]
    fn time_not_kept(&self, node: NodeId, moment: Moment, cycle: Cycle) -> Timed {
        let (own, kept) = (&self.nodes[node], &self.kept[node][moment as usize]);
        match moment {
            _ if cycle < 0 => Ok(0),
            _ if own.passing > 0 => self.passed_on(own, cycle),
            Moment::Leave if own.ahead.is_empty() => self.finish_of(node, cycle),
            _ if kept.base == UNPLACED
                || (cycle >= kept.base && (cycle - kept.end() < REACH || !self.may_jump)) =>
            {
                Err(Wait::For(Wanted(node, moment, cycle)))
            }
            _ => self.recalled(node, moment, cycle),
        }
    }

    #[inline(never)]
    fn finish_of(&self, node: NodeId, cycle: Cycle) -> Timed {
        self.time(node, Moment::Finish, cycle)
    }

    #[inline(never)]
    fn passed_on(&self, own: &Node, cycle: Cycle) -> Timed {
        self.arrival(own, cycle)
    }

    #[cold]
    fn recalled(&self, node: NodeId, moment: Moment, cycle: Cycle) -> Timed {
        self.analysis
            .time_of(node, moment, cycle)
            .unwrap_or_else(|| Err(self.too_far()))
            .map_err(Wait::Failed)
    }

    /// p(k).
    #[inline(always)]
    fn arrival(&self, own: &Node, k: Cycle) -> Timed {
        let item = |&(producer, stock): &(NodeId, Cycle), item: Cycle| {
            self.time(producer, Moment::Finish, item - stock)
        };
        match own.kind {
            Kind::Op { .. } | Kind::Delay { .. } | Kind::And => own
                .inputs
                .iter()
                .try_fold(0, |latest, input| Ok(item(input, k)?.max(latest))),
            Kind::Mul { .. } => item(&own.inputs[0], own.factors.cycles_for(k + 1) - 1),
            Kind::Div { .. } => item(
                &own.inputs[0],
                Some(own.factors.sum(k + 1))
                    .filter(|&sum| sum < FAR_BACK)
                    .ok_or(Overflow)?
                    - 1,
            ),
            Kind::Get { lane, of } => {
                let (producer, stock) = own.inputs[0];
                self.time(
                    producer,
                    Moment::Finish,
                    (k - stock)
                        .checked_mul(of.into())
                        .filter(|&it| it < FAR_BACK)
                        .ok_or(Overflow)?
                        + Cycle::from(lane),
                )
            }
            Kind::Put => item(
                &own.inputs[(k % own.inputs.len() as Cycle) as usize],
                k / own.inputs.len() as Cycle,
            ),
        }
    }

    /// s(k) and f(k).
    #[inline(always)]
    fn start(&mut self, node: NodeId, k: Cycle) -> std::result::Result<(), Wait> {
        let own = &self.nodes[node];
        let arrival = self.arrival(own, k)?;
        let work = if own.has_pattern || k == 0 {
            self.analysis.timing.duration(node, k)
        } else {
            own.kind.time()
        };
        let mut start = arrival.max(self.time(node, Moment::Start, k - 1)?);
        let mut set_up_ends = own.set_up_ends;
        if let Kind::Op {
            time,
            machines,
            first,
        } = own.kind
        {
            let freed = if own.ahead.is_empty() {
                Moment::Finish
            } else {
                Moment::Leave
            };
            start = start.max(self.time(node, freed, k - Cycle::from(machines))?);
            if let Some(first) = first.filter(|_| set_up_ends.is_none()) {
                let first_item = if k == 0 {
                    arrival
                } else {
                    self.first_arrival(own)?
                };
                set_up_ends = Some(first_item.checked_add(first - time).ok_or(Overflow)?);
            }
            start = start.max(set_up_ends.filter(|_| k > 0).unwrap_or(0));
        }
        if let Some(pace) = own.pace {
            start = start.max(
                pace.every
                    .checked_mul(k)
                    .and_then(|it| it.checked_add(pace.start))
                    .ok_or(Overflow)?
                    - work,
            );
        }
        if let Some((until, limit, ratio)) = own.cap.filter(|&(_, limit, _)| k >= limit) {
            start = start.max(self.time(
                until,
                Moment::Finish,
                Exact::whole(k + 1 - limit).over(ratio)?.ceil() - 1,
            )?);
        }
        let finish =
            start
                .checked_add(work)
                .ok_or(Overflow)?
                .max(self.time(node, Moment::Finish, k - 1)?);
        let [starts, finishes, _] = &mut self.kept[node];
        starts.times.push(start);
        finishes.times.push(finish);
        self.nodes[node].set_up_ends = set_up_ends;
        Ok(())
    }

    /// p(0) of an operation whose cycle 0 was jumped over.
    #[cold]
    fn first_arrival(&self, own: &Node) -> Timed {
        let mut unstocked = own.inputs.iter().filter(|&&(_, stock)| stock == 0);
        unstocked.try_fold(0, |latest, &(producer, _)| {
            Ok(self.recalled(producer, Moment::Finish, 0)?.max(latest))
        })
    }

    /// l(k).
    #[inline(always)]
    fn leave(&self, node: NodeId, k: Cycle) -> Timed {
        let mut leaves = 0;
        for &(inlet, free) in &self.nodes[node].ahead {
            let consumer = &self.nodes[inlet.node];
            let taken = match consumer.kind {
                Kind::Op { .. } | Kind::Delay { .. } => {
                    self.time(inlet.node, Moment::Start, k - free)
                }
                Kind::And => self.time(inlet.node, Moment::Leave, k - free),
                Kind::Mul { .. } => self.time(
                    inlet.node,
                    Moment::Leave,
                    consumer.factors.sum(k - free + 1) - 1,
                ),
                Kind::Div { .. } => self.time(
                    inlet.node,
                    Moment::Leave,
                    consumer.factors.cycles_for(k - free + 1) - 1,
                ),
                Kind::Get { lane, of } if k % Cycle::from(of) != lane.into() => Ok(0),
                Kind::Get { of, .. } => {
                    self.time(inlet.node, Moment::Leave, k / Cycle::from(of) - free)
                }
                Kind::Put => self.time(
                    inlet.node,
                    Moment::Leave,
                    (k - free) * consumer.inputs.len() as Cycle + inlet.position as Cycle,
                ),
            };
            leaves = taken?.max(leaves);
        }
        Ok(leaves
            .max(self.time(node, Moment::Finish, k)?)
            .max(self.time(node, Moment::Leave, k - 1)?))
    }

    /// Lets go of the times that no node, and no root from this cycle on, will ask for again.
    fn forget(&mut self, root_cycle: Cycle) {
        let model = &self.analysis.model;
        let mut oldest = vec![Cycle::MAX; self.nodes.len()];
        let mut need = |mut node: NodeId, mut cycle: Cycle| {
            while self.nodes[node].passing > 0 {
                (node, cycle) = (
                    self.nodes[node].inputs[0].0,
                    model.supply(Inlet { node, position: 0 }).read(cycle),
                );
            }
            oldest[node] = oldest[node].min(cycle);
        };
        self.roots.iter().for_each(|&root| need(root, root_cycle));
        for node in model
            .nodes()
            .filter(|&node| self.nodes[node].passing == 0 && self.kept[node][0].base != UNPLACED)
        {
            let (own, started, left) = (
                &self.nodes[node],
                self.kept[node][0].end(),
                self.kept[node][2].end(),
            );
            need(
                node,
                if own.ahead.is_empty() {
                    started
                } else {
                    left.min(started)
                } - Cycle::from(own.kind.machines())
                    - self.history,
            );
            model
                .inlets(node)
                .for_each(|inlet| need(model.producer(inlet), model.supply(inlet).read(started)));
            own.ahead.iter().for_each(|&(inlet, _)| {
                need(
                    inlet.node,
                    model.room(inlet).map_or(0, |room| room.read(left)),
                )
            });
            own.cap.iter().for_each(|&(until, limit, ratio)| {
                need(
                    until,
                    Exact::whole(started - limit)
                        .over(ratio)
                        .map_or(0, Exact::floor)
                        - 1,
                )
            });
        }
        for (kept, oldest) in self
            .kept
            .iter_mut()
            .zip(oldest)
            .flat_map(|(kept, oldest)| kept.iter_mut().map(move |it| (it, oldest)))
        {
            let oldest = if self.may_jump {
                oldest.max(kept.end() - REACH)
            } else {
                oldest
            };
            let stale = oldest
                .saturating_sub(kept.base)
                .clamp(0, (kept.times.len() as Cycle - 1).max(0)) as usize;
            if 2 * stale >= kept.times.len() {
                kept.times.drain(..stale);
                kept.base += stale as Cycle;
            }
        }
        self.unswept = 0;
    }
}
