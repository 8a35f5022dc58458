//! What was learned, as a model file that a person can read and change.
//!
//! Each step is a node of its own name. A few nodes are added where they are needed: the arrivals, a
//! delay in front of a step, and one node at which all good items end.

use std::collections::{BTreeMap, HashSet};

use super::figures::{mean, standard_deviation};
use super::fit::time_text;
use super::routes::{Routes, Target, Ways, total};
use super::shifts::Shifts;
use super::source::Source;
use super::stations::{Station, Stations};
use crate::formats::event_log::Log;
use crate::formats::yaml;
use crate::model::{Written, fresh_name};
use crate::text::{clipped, counted};

/// A log with more products than this is too thin to tell them apart.
const MOST_PRODUCTS: usize = 20;
/// A product gets its own time or route at a step only with so many visits there.
const FEWEST_VISITS: usize = 10;
/// Times or shares that differ by less than this between products are written as one.
const LEAST_DIFFERENCE: f64 = 0.1;

#[derive(Clone, Copy, PartialEq)]
pub enum Detail {
    Full,
    /// With no buffer, cap or product. Such a model can always run.
    Plain,
}

pub struct Blueprint<'a> {
    pub log: &'a Log,
    pub unit: Option<&'static str>,
    pub shifts: Option<&'a Shifts>,
    pub source: Source,
    pub routes: &'a Routes,
    pub stations: &'a Stations,
}

impl Blueprint<'_> {
    /// The unexplained waits are multiplied by `delay_factor`.
    pub fn text(&self, detail: Detail, delay_factor: f64) -> String {
        let log = self.log;
        let has_products = detail == Detail::Full
            && (2..=MOST_PRODUCTS).contains(&log.products.len())
            && log.items.iter().all(|item| item.product.is_some());
        let writer = Writer {
            blueprint: self,
            detail,
            delay_factor,
            has_products,
            names: AddedNames::of(self),
        };
        writer.text()
    }
}

/// The names of the nodes and resources that the log does not have. None is the name of a step.
struct AddedNames {
    arrivals: String,
    done: String,
    /// For each step.
    delays: Vec<String>,
    pools: Vec<String>,
}

impl AddedNames {
    fn of(blueprint: &Blueprint) -> Self {
        let log = blueprint.log;
        let mut taken: HashSet<String> = log.steps.iter().cloned().collect();
        let mut fresh = |wanted: &str| {
            let name = fresh_name(wanted, |name| taken.contains(name));
            taken.insert(name.clone());
            name_text(&name)
        };
        let mut pools = Vec::new();
        for pool in &blueprint.stations.pools {
            // The names of many workers say nothing that their number does not.
            pools.push(match pool.members.first() {
                Some(&only) if pool.members.len() == 1 => fresh(&log.resources[only as usize]),
                _ => fresh("crew"),
            });
        }
        let delay_name = |step: &String| format!("wait for {}", clipped(step, 100));
        Self {
            arrivals: fresh("arrivals"),
            done: fresh("done"),
            delays: log
                .steps
                .iter()
                .map(|step| fresh(&delay_name(step)))
                .collect(),
            pools,
        }
    }
}

struct Writer<'a> {
    blueprint: &'a Blueprint<'a>,
    detail: Detail,
    delay_factor: f64,
    has_products: bool,
    names: AddedNames,
}

impl Writer<'_> {
    fn text(&self) -> String {
        let Blueprint { log, routes, .. } = self.blueprint;
        let items = counted(log.items.len(), "item");
        let mut text = format!("# Learned from a log of {items}.\nversion: 1\n");
        if let Some(unit) = self.blueprint.unit {
            text += &format!("unit: {unit}\n");
        }
        if let Some(shifts) = self.blueprint.shifts {
            text += &format!("shifts: {}\n", shifts.text());
        }
        text += &self.resources();
        text += "nodes:\n";
        text += &self.arrivals();
        for &step in &routes.order {
            text += &self.delay(step);
            text += &self.station(step);
        }
        if self.final_step().is_none() {
            text += &node(
                &self.names.done,
                "All good items end here.",
                &["time: 0".into()],
            );
        }
        text
    }

    fn resources(&self) -> String {
        let pools = &self.blueprint.stations.pools;
        if pools.is_empty() {
            return String::new();
        }
        let mut text = String::from("resources:\n");
        for (pool, name) in pools.iter().zip(&self.names.pools) {
            let names = counted(pool.members.len(), "name");
            text += &format!("  # The most at work at once, under {names} in the log.\n");
            text += &format!("  {name}: {}\n", pool.count);
        }
        text
    }

    fn arrivals(&self) -> String {
        let Source::Arrivals { gaps } = &self.blueprint.source else {
            return String::new();
        };
        let routes = self.blueprint.routes;
        let mut keys = vec![
            "type: arrivals".to_owned(),
            format!("every: {}", time_text(gaps)),
        ];
        keys.extend(self.mix());
        if routes.only_entry().is_none() {
            // An item that enters has not waited yet, so it goes past the delay of its first step.
            let first_step = |target| match target {
                Target::Step(step) => self.step_name(step),
                Target::Exit => self.names.done.clone(),
            };
            keys.push(format!(
                "send: {}",
                shares_text(&routes.entries, first_step)
            ));
        }
        let comment = format!("From {}.", counted(gaps.len() + 1, "arrival"));
        node(&self.names.arrivals, &comment, &keys)
    }

    fn mix(&self) -> Option<String> {
        if !self.has_products {
            return None;
        }
        let mut counts: BTreeMap<usize, usize> = BTreeMap::new();
        for product in self
            .blueprint
            .log
            .items
            .iter()
            .filter_map(|item| item.product)
        {
            *counts.entry(product).or_default() += 1;
        }
        let shares = shares_text(&counts, |product| self.product_name(product));
        Some(format!("mix: {shares}"))
    }

    fn has_delay(&self, step: usize) -> bool {
        self.delay_factor > 0.0 && !self.blueprint.stations.all[step].delays.is_empty()
    }

    fn delay(&self, step: usize) -> String {
        if !self.has_delay(step) {
            return String::new();
        }
        let waits = &self.blueprint.stations.all[step].delays;
        let scaled: Vec<f64> = waits.iter().map(|wait| wait * self.delay_factor).collect();
        let mut keys = vec![
            "type: delay".to_owned(),
            format!("time: {}", time_text(&scaled)),
        ];
        match self.blueprint.routes.only_feeder_of(step) {
            Some(feeder) => keys.push(format!("after: {}", self.step_name(feeder))),
            None => keys.push(format!("send: {}", self.step_name(step))),
        }
        let comment = format!(
            "Waiting that no queue explains, from {}.",
            counted(waits.len(), "visit")
        );
        node(&self.names.delays[step], &comment, &keys)
    }

    fn station(&self, step: usize) -> String {
        let Blueprint { routes, source, .. } = self.blueprint;
        let station = &self.blueprint.stations.all[step];
        let mut comment = format!("From {}", counted(station.times.len(), "visit"));
        let mut keys = vec![format!("time: {}", self.time(station))];
        if station.machines > 1 {
            keys.push(format!("machines: {}", station.machines));
        }
        if let Some(pool) = station.pool {
            keys.push(format!("by: {}", self.names.pools[pool]));
        }
        keys.extend(self.after(step).map(|name| format!("after: {name}")));
        if let Some(buffer) = station.buffer
            && self.detail == Detail::Full
        {
            keys.push(format!("buffer: {}", buffer.places));
            comment += &format!("; its buffer was seen full {} times", buffer.blockings);
        }
        if let Source::FirstStep { step: first, wip } = source
            && *first == step
        {
            comment += "; it never waits for material";
            keys.extend(self.mix());
            if let Some(wip) = wip
                && self.detail == Detail::Full
            {
                keys.push(format!("wip: {wip}"));
            }
        }
        if routes.scraps_at(step) && routes.exits_at(step) > 0 {
            let share = routes.exits_at(step) as f64 / total(&routes.ways[step]) as f64;
            keys.push(format!("scrap: {}", percentage(in_thousandths(share))));
        }
        keys.extend(self.send(step).map(|route| format!("send: {route}")));
        node(&self.step_name(step), &(comment + "."), &keys)
    }

    /// A step that has one feeder names it in `after`, so that a plain line stays a line.
    fn after(&self, step: usize) -> Option<String> {
        let routes = self.blueprint.routes;
        if let Some(feeder) = routes.only_feeder_of(step) {
            if self.has_delay(step) {
                return Some(self.names.delays[step].clone());
            }
            return Some(self.step_name(feeder));
        }
        let has_arrivals = matches!(self.blueprint.source, Source::Arrivals { .. });
        if has_arrivals && routes.only_entry() == Some(step) {
            return Some(self.names.arrivals.clone());
        }
        None
    }

    fn send(&self, step: usize) -> Option<String> {
        let routes = self.blueprint.routes;
        let ways = routes.good_ways(step, &routes.ways[step]);
        let is_named_in_after = |target: &Target| match target {
            Target::Step(next) => routes.only_feeder_of(*next) == Some(step),
            Target::Exit => self.final_step() == Some(step),
        };
        if ways.keys().all(is_named_in_after) {
            return None;
        }
        let mut own_ways = BTreeMap::new();
        for (&product, own) in &routes.ways_by_product[step] {
            let own = routes.good_ways(step, own);
            if total(&own) >= FEWEST_VISITS {
                own_ways.insert(product, own);
            }
        }
        let route = |ways: &Ways| shares_text(ways, |target| self.target_name(target));
        if self.has_products && own_ways.values().any(|own| shares_differ(own, &ways)) {
            return Some(self.by_product(|product| route(own_ways.get(&product).unwrap_or(&ways))));
        }
        Some(route(&ways))
    }

    fn time(&self, station: &Station) -> String {
        let own_times = |product: usize| {
            let own = station.times_by_product.get(&product);
            own.filter(|own| own.len() >= FEWEST_VISITS)
                .unwrap_or(&station.times)
        };
        let products = 0..self.blueprint.log.products.len();
        if self.has_products
            && products
                .map(own_times)
                .any(|own| means_differ(own, &station.times))
        {
            return self.by_product(|product| time_text(own_times(product)));
        }
        time_text(&station.times)
    }

    fn by_product(&self, value: impl Fn(usize) -> String) -> String {
        let products = 0..self.blueprint.log.products.len();
        let entries: Vec<String> = products
            .map(|product| format!("{}: {}", self.product_name(product), value(product)))
            .collect();
        format!("{{ {} }}", entries.join(", "))
    }

    /// The step at which all good items end, if it sends none anywhere else.
    fn final_step(&self) -> Option<usize> {
        let routes = self.blueprint.routes;
        routes
            .main_exit
            .filter(|&step| routes.ways[step].len() == 1)
    }

    fn target_name(&self, target: Target) -> String {
        match target {
            Target::Step(step) if self.has_delay(step) => self.names.delays[step].clone(),
            Target::Step(step) => self.step_name(step),
            Target::Exit => self.names.done.clone(),
        }
    }

    fn step_name(&self, step: usize) -> String {
        name_text(&self.blueprint.log.steps[step])
    }

    fn product_name(&self, product: usize) -> String {
        name_text(&self.blueprint.log.products[product])
    }
}

/// A name as YAML, in quotes where it needs them.
fn name_text(name: &str) -> String {
    yaml::inline(&Written::Name(name.to_owned().into()))
}

fn node(name: &str, comment: &str, keys: &[String]) -> String {
    let mut text = format!("  # {comment}\n  {name}:\n");
    for key in keys {
        text += &format!("    {key}\n");
    }
    text
}

/// One choice by its name, or several with shares that add up to exactly 100%.
fn shares_text<T: Copy>(counts: &BTreeMap<T, usize>, name: impl Fn(T) -> String) -> String {
    let mut choices: Vec<(T, usize)> = counts.iter().map(|(&it, &count)| (it, count)).collect();
    if let [(only, _)] = choices[..] {
        return name(only);
    }
    choices.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    let all: usize = counts.values().sum();
    let mut counted_so_far = 0;
    let mut given = 0;
    let mut entries = Vec::new();
    for (choice, count) in choices {
        // The running total is rounded, and not each share, so that the errors do not add up.
        counted_so_far += count;
        let due = (1000.0 * counted_so_far as f64 / all as f64).round() as u32;
        let share = percentage(due - given);
        given = due;
        entries.push(format!("{}: {share}", name(choice)));
    }
    format!("{{ {} }}", entries.join(", "))
}

fn in_thousandths(share: f64) -> u32 {
    (1000.0 * share).round() as u32
}

fn percentage(thousandths: u32) -> String {
    format!("{}%", f64::from(thousandths) / 10.0)
}

/// Whether one product's shares differ from those of all by much, and by more than chance explains.
fn shares_differ(own: &Ways, all: &Ways) -> bool {
    let by_chance = 1.5 / (total(own) as f64).sqrt();
    all.iter().any(|(target, &count)| {
        let own_share = own.get(target).copied().unwrap_or(0) as f64 / total(own) as f64;
        let difference = (own_share - count as f64 / total(all) as f64).abs();
        difference > LEAST_DIFFERENCE.max(by_chance)
    })
}

/// The same for one product's mean time.
fn means_differ(own: &[f64], all: &[f64]) -> bool {
    let overall = mean(all.iter().copied());
    let by_chance = 3.0 * standard_deviation(all) / (own.len() as f64).sqrt();
    (mean(own.iter().copied()) - overall).abs() > by_chance.max(LEAST_DIFFERENCE * overall)
}
