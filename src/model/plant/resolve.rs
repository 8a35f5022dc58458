//! From the values of the keys, which refer to each other by name, to the typed parts of a plant.

use std::collections::HashMap;

use super::{
    Batch, Breakdowns, ByProduct, Changeover, Crew, Duration, Mix, Plant, PlantNode, ProductId,
    Resource, ResourceId, Role, Route, Share, ShiftId, Staffing, Times,
};
use crate::model::draft::time_of;
use crate::model::{Behaviour, Failures, Fault, Key, Model, NameOf, NodeId, Pause, Value, Values};
use crate::text::{quoted, suggestion};
use crate::time::Exact;

type Result<T> = std::result::Result<T, Fault>;

const MOST_PRODUCTS: usize = 1_000;

/// Every resource starts as [`Role::Machines`]; `usage` reclassifies people.
pub fn plant(model: &Model) -> Result<Plant> {
    let products = model.names_of(NameOf::Product);
    if products.len() > MOST_PRODUCTS {
        let cause = "the model is over the limit of 1,000 products";
        return Err(Fault::new(
            cause,
            "join products with like times into families",
        ));
    }
    let names = Names {
        model,
        products: positions(&products),
        resources: positions(&model.names_of(NameOf::Resource)),
        shifts: positions(&model.names_of(NameOf::Shift)),
    };
    let mut resources = Vec::new();
    let mut slowdowns = Vec::new();
    for (name, values) in model.about().resources() {
        let resource = names.resource(name, values);
        let resource = resource.map_err(|fault| fault.on_resource(name))?;
        slowdowns.push(slowdown(&resource, values)?);
        resources.push(resource);
    }
    let mut nodes = Vec::with_capacity(model.node_count());
    for node in model.nodes() {
        let resolved = names.node(model.behaviour(node), &slowdowns);
        nodes.push(resolved.map_err(|fault| model.fault_at(node, fault))?);
    }
    Ok(Plant {
        products: products.into_iter().map(str::to_owned).collect(),
        resources,
        nodes,
        calendar: model.calendar(),
    })
}

/// The factor by which a resource stretches the times of its operations, if it does.
///
/// Uptime without `mttr` stretches times by 1/uptime. With `mttr`, the uptime has become breakdowns instead.
fn slowdown(resource: &Resource, values: &Values) -> Result<Option<Exact>> {
    if resource.breakdowns.is_none()
        && let Some(uptime) = values.get(Key::Uptime).and_then(Value::share)
    {
        return Ok(Some(Exact::ONE.over(uptime)?));
    }
    Ok(None)
}

/// The failures of a resource, from its `mttr` and either its `mtbf` or its `uptime`.
fn failures(values: &Values) -> Result<Option<Failures>> {
    let Some(repair) = values.get(Key::Mttr).and_then(Value::failure_time) else {
        return Ok(None);
    };
    if let Some(between) = values.get(Key::Mtbf).and_then(Value::failure_time) {
        return Ok(Some(Failures::new(between, repair)?));
    }
    match values.get(Key::Uptime).and_then(Value::share) {
        Some(uptime) => Ok(Failures::for_uptime(uptime, repair)?),
        None => Ok(None),
    }
}

fn positions<'m>(names: &[&'m str]) -> HashMap<&'m str, usize> {
    names.iter().copied().zip(0..).collect()
}

/// The position of everything that has a name.
struct Names<'m> {
    model: &'m Model,
    products: HashMap<&'m str, usize>,
    resources: HashMap<&'m str, usize>,
    shifts: HashMap<&'m str, usize>,
}

impl Names<'_> {
    fn resource(&self, name: &str, values: &Values) -> Result<Resource> {
        if name.is_empty() {
            return Err(Fault::new("the name is empty", "give the resource a name"));
        }
        if self.model.named(name).is_some() {
            let cause = "duplicate name: a node has it too";
            return Err(Fault::new(cause, "rename one of the two"));
        }
        let failures = failures(values)?;
        Ok(Resource {
            name: name.to_owned(),
            role: Role::Machines,
            staffing: self.staffing(values)?,
            round: match values.get(Key::Round) {
                Some(round) => self.node_ids(round, Key::Round)?,
                None => Vec::new(),
            },
            changeover: values.get(Key::Changeover).map(|it| self.changeover(it)),
            breakdowns: self.breakdowns(failures.as_ref(), values)?,
        })
    }

    fn staffing(&self, values: &Values) -> Result<Staffing> {
        let count = values.get(Key::Count);
        if let Some(Value::ByName(_, by_shift)) = count {
            let mut crews = Vec::new();
            for (name, count) in by_shift {
                crews.push(Crew {
                    shift: self.shift_id(name, Key::Count)?,
                    count: count.count().unwrap_or(0),
                });
            }
            return Ok(Staffing::ByShift(crews));
        }
        let count = count.and_then(Value::count).unwrap_or(1);
        let shifts = self.shift_ids(values)?;
        if shifts.is_empty() {
            Ok(Staffing::Always(count))
        } else {
            Ok(Staffing::OnShifts { count, shifts })
        }
    }

    /// `slowdowns` has, for each resource, the factor by which it lengthens the times of its operations.
    fn node(&self, behaviour: &Behaviour, slowdowns: &[Option<Exact>]) -> Result<PlantNode> {
        let at = self.resource_id(behaviour.values(), Key::At)?;
        let mut behaviour = behaviour.clone().with_uptime_as_failures()?;
        if let Some(factor) = at.and_then(|machines| slowdowns[machines.0]) {
            behaviour = behaviour.stretched(factor)?;
        }
        let values = behaviour.values();
        let pause = behaviour.flow().pause.map(|pause| Pause {
            every: pause.every,
            time: match &behaviour.chance().pause {
                Some(distribution) => Duration::Random(distribution.clone()),
                None => Duration::Fixed(pause.time),
            },
        });
        Ok(PlantNode {
            times: self.times(&time_of(&behaviour)),
            set_up: behaviour.set_up()?,
            pause,
            at,
            by: self.resource_id(values, Key::By)?,
            manual: values.get(Key::Manual).map(|it| self.times(it)),
            walk: values.get(Key::Walk).map(duration),
            priority: match values.get(Key::Priority) {
                Some(Value::Integer(priority)) => *priority,
                _ => 0,
            },
            mix: values.get(Key::Mix).map(|it| self.mix(it)),
            changeover: values.get(Key::Changeover).map(|it| self.changeover(it)),
            route: values.get(Key::Send).map(|it| self.route(it)).transpose()?,
            sent: behaviour.flow().sent,
            scrap: values
                .get(Key::Scrap)
                .and_then(Value::share)
                .unwrap_or_default(),
            batch: batch(values.get(Key::Batch)),
            overtakes: values.get(Key::Overtake) == Some(&Value::Flag(true)),
            shifts: self.shift_ids(values)?,
            is_overnight: values.get(Key::Overnight) == Some(&Value::Flag(true)),
            breakdowns: self.breakdowns(behaviour.chance().failures.as_ref(), values)?,
        })
    }

    fn breakdowns(
        &self,
        failures: Option<&Failures>,
        values: &Values,
    ) -> Result<Option<Breakdowns>> {
        let repaired_by = self.resource_id(values, Key::RepairedBy)?;
        Ok(failures.map(|failures| Breakdowns {
            between: failures.between(),
            repair: failures.repair.clone(),
            repaired_by,
        }))
    }

    fn times(&self, value: &Value) -> Times {
        match value {
            Value::List(times) => Times::InTurn(times.iter().filter_map(Value::time).collect()),
            Value::ByName(..) => Times::ByProduct(self.by_product(value, duration)),
            single => Times::Same(duration(single)),
        }
    }

    /// A changeover is written in one of three shapes:
    ///
    /// ```yaml
    /// changeover: 5                                # Same: one time for every change
    /// changeover: {cup: 12, lid: 8}                # To: by the next product
    /// changeover: {cup: {lid: 8}, lid: {cup: 12}}  # Between: by the previous product, then the next
    /// ```
    fn changeover(&self, value: &Value) -> Changeover {
        match value.entries().first() {
            None => Changeover::Same(duration(value)),
            Some((_, Value::ByName(..))) => {
                Changeover::Between(self.by_product(value, |to| self.by_product(to, duration)))
            }
            Some(_) => Changeover::To(self.by_product(value, duration)),
        }
    }

    /// Products that no source starts are left out.
    fn by_product<T>(&self, value: &Value, convert: impl Fn(&Value) -> T) -> ByProduct<T> {
        let mut entries = Vec::new();
        for (name, value) in value.entries() {
            if let Some(&position) = self.products.get(name.as_str()) {
                entries.push((ProductId(position), convert(value)));
            }
        }
        entries.sort_by_key(|(product, _)| *product);
        ByProduct(entries)
    }

    fn mix(&self, value: &Value) -> Mix {
        let names = value.names(NameOf::Product).into_iter();
        let products = names.map(|name| ProductId(self.products[name])).collect();
        match value {
            Value::ByName(..) => Mix::Shares(with_shares(products, value)),
            _ => Mix::InTurn(products),
        }
    }

    fn route(&self, value: &Value) -> Result<Route> {
        if let Value::ByName(NameOf::Product, _) = value {
            let mut routes = Vec::new();
            for (product, route) in self.by_product(value, |route| self.route(route)).0 {
                routes.push((product, route?));
            }
            return Ok(Route::ByProduct(ByProduct(routes)));
        }
        let nodes = self.node_ids(value, Key::Send)?;
        if let [only] = nodes[..] {
            return Ok(Route::To(only));
        }
        match value {
            Value::ByName(..) => Ok(Route::Shares(with_shares(nodes, value))),
            _ => Ok(Route::AnyWithRoom(nodes)),
        }
    }

    fn node_ids(&self, value: &Value, key: Key) -> Result<Vec<NodeId>> {
        let find = |name: &str| {
            let found = self.model.find(name);
            found.map_err(|error| Fault::from(error.about(key)).at_name(name).under(key))
        };
        value.names(NameOf::Node).into_iter().map(find).collect()
    }

    fn resource_id(&self, values: &Values, key: Key) -> Result<Option<ResourceId>> {
        let Some(name) = values.get(key).and_then(Value::text) else {
            return Ok(None);
        };
        if let Some(&position) = self.resources.get(name) {
            return Ok(Some(ResourceId(position)));
        }
        let cause = format!(
            "{key} names {}, but there is no such resource",
            quoted(name)
        );
        let otherwise = format!(
            "add it at the top of the file, as in {}",
            quoted(&format!("resources: {{{name}: 1}}"))
        );
        let remedy = suggestion(name, self.model.names_of(NameOf::Resource), &otherwise);
        Err(Fault::new(cause, remedy).under(key))
    }

    fn shift_ids(&self, values: &Values) -> Result<Vec<ShiftId>> {
        let names = values.get(Key::Shift).map(|it| it.names(NameOf::Shift));
        let names = names.unwrap_or_default().into_iter();
        let mut ids = names
            .map(|name| self.shift_id(name, Key::Shift))
            .collect::<Result<Vec<_>>>()?;
        ids.sort_unstable();
        ids.dedup();
        Ok(ids)
    }

    fn shift_id(&self, name: &str, key: Key) -> Result<ShiftId> {
        if let Some(&position) = self.shifts.get(name) {
            return Ok(ShiftId(position));
        }
        let cause = format!("{key} names {}, but there is no such shift", quoted(name));
        let otherwise = format!(
            "add it at the top of the file, as in {}",
            Key::Shifts.usage()
        );
        let remedy = suggestion(name, self.model.names_of(NameOf::Shift), &otherwise);
        Err(Fault::new(cause, remedy).at_name(name).under(key))
    }
}

fn duration(value: &Value) -> Duration {
    match value {
        Value::Distribution(distribution) => Duration::Random(distribution.clone()),
        fixed => Duration::Fixed(fixed.time().unwrap_or_default()),
    }
}

/// Pairs each choice with its share. `choices` must be in the order of the entries of the map `shares`.
fn with_shares<T>(choices: Vec<T>, shares: &Value) -> Vec<Share<T>> {
    let shares = shares
        .entries()
        .iter()
        .filter_map(|(_, share)| share.share());
    let pairs = choices.into_iter().zip(shares);
    pairs
        .map(|(choice, share)| Share { choice, share })
        .collect()
}

/// `batch: 4` gives both sizes, and `batch: {min: 2, max: 4}` gives each on its own.
fn batch(value: Option<&Value>) -> Batch {
    let size = |part: &str| {
        let value = value?;
        value.part(part).unwrap_or(value).count()
    };
    Batch {
        min: size("min").unwrap_or(1),
        max: size("max").unwrap_or(1),
    }
}
