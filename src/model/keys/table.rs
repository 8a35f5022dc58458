//! The table of keys. To add a key, add its row here, and read its value where an engine needs it.
//!
//! Keys are written to a file in the order of their rows.

use super::{Feature, Form, Group, NameOf, Owner, Part, Row};
use crate::model::NodeType::{self, And, Arrivals, Delay, Div, Get, Mul, Op, Put};

/// Declares `Key` and `ROWS` together, so that the two cannot fall out of step.
macro_rules! keys {
    ($($key:ident { $($field:ident: $value:expr,)* })*) => {
        /// A key of the model, of a shift, of a resource or of a node.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Key {
            $($key,)*
        }

        impl Key {
            pub const ALL: &[Self] = &[$(Self::$key,)*];
        }

        pub(super) static ROWS: &[Row] = &[$(Row { $($field: $value,)* ..BLANK },)*];
    };
}

/// What a row has where it says nothing.
const BLANK: Row = Row {
    name: "",
    nodes: &[],
    others: &[],
    is_required: false,
    form: Form::Text,
    default: None,
    feature: None,
    group: Group::General,
    help: "",
    example: "",
    synonyms: &[],
};

const WITH_INPUTS: &[NodeType] = &[Op, Delay, And, Mul, Div, Get, Put];

const COUNT: Form = Form::Count { least: 0 };
const FACTOR: Form = Form::Count { least: 1 };
const NODE: Form = Form::Name(NameOf::Node);
const RESOURCE: Form = Form::Name(NameOf::Resource);
const DURATION: Form = Form::OneOf(&[Form::Time, Form::Distribution]);
const TIMES: Form = Form::OneOf(&[
    Form::Time,
    Form::List(&Form::Time),
    Form::Distribution,
    Form::ByName(NameOf::Product, &DURATION),
]);
const BY_INPUT: Form = Form::OneOf(&[COUNT, Form::ByName(NameOf::Node, &COUNT)]);
const WAY: Form = Form::OneOf(&[NODE, Form::List(&NODE), Form::Shares(NameOf::Node)]);

keys! {
    Name {
        name: "name",
        others: &[Owner::Model],
        help: "what the model is called",
        example: "Paint line",
    }
    Description {
        name: "description",
        others: &[Owner::Model],
        help: "a line about the model",
        example: "Two booths side by side",
    }
    Unit {
        name: "unit",
        others: &[Owner::Model],
        help: "the unit of bare times",
        example: "min",
    }
    Final {
        name: "final",
        others: &[Owner::Model],
        form: NODE,
        group: Group::Flow,
        help: "where finished items are counted, if every node passes its items on",
        example: "unload",
    }
    Demand {
        name: "demand",
        others: &[Owner::Model],
        form: Form::Record(&[
            Part::required("items", Form::Count { least: 1 }),
            Part::required("per", Form::OneOf(&[Form::Word(&["day", "week"]), Form::Time])),
        ]),
        feature: Some(Feature::Demand),
        group: Group::Calendar,
        help: "what customers need, which gives the takt",
        example: "{items: 110, per: day}",
        synonyms: &["takt", "takttime"],
    }
    Start {
        name: "start",
        others: &[Owner::Model],
        form: Form::Date,
        feature: Some(Feature::Calendar),
        group: Group::Calendar,
        help: "the date of time 0",
        example: "2027-01-04",
        synonyms: &["startdate", "date"],
    }
    Closed {
        name: "closed",
        others: &[Owner::Model],
        form: Form::List(&Form::Dates),
        feature: Some(Feature::Calendar),
        group: Group::Calendar,
        help: "the days on which no shift begins",
        example: "[2027-03-26, 2027-12-24..2027-12-31]",
        synonyms: &["holidays"],
    }
    Shifts {
        name: "shifts",
        others: &[Owner::Model],
        form: Form::ByName(NameOf::Shift, &Form::Keys(Owner::Shift)),
        feature: Some(Feature::Calendar),
        group: Group::Calendar,
        help: "when the plant is open",
        example: "{early: {days: mon-fri, hours: 06:00-14:00}}",
        synonyms: &["calendar"],
    }
    Resources {
        name: "resources",
        others: &[Owner::Model],
        form: Form::ByName(NameOf::Resource, &Form::OneOf(&[FACTOR, Form::Keys(Owner::Resource)])),
        group: Group::Resources,
        help: "machines or people that several operations share",
        example: "{mill: 2, fitters: 3}",
    }

    Days {
        name: "days",
        others: &[Owner::Shift],
        form: Form::List(&Form::Days),
        group: Group::Calendar,
        help: "the days on which the shift begins",
        example: "mon-fri",
    }
    Hours {
        name: "hours",
        others: &[Owner::Shift],
        is_required: true,
        form: Form::List(&Form::Hours),
        group: Group::Calendar,
        help: "when the shift works",
        example: "[06:00-10:00, 10:30-14:00]",
        synonyms: &["from", "to", "breaks"],
    }

    Count {
        name: "count",
        others: &[Owner::Resource],
        form: Form::OneOf(&[FACTOR, Form::ByName(NameOf::Shift, &COUNT)]),
        default: Some("1"),
        group: Group::Resources,
        help: "how many there are",
        example: "2",
        synonyms: &["capacity", "number"],
    }
    Round {
        name: "round",
        others: &[Owner::Resource],
        form: Form::List(&NODE),
        feature: Some(Feature::Rounds),
        group: Group::Resources,
        help: "the order in which it serves its operations",
        example: "[lathe, drill, tap]",
        synonyms: &["sequence", "order"],
    }

    Type {
        name: "type",
        nodes: &NodeType::ALL,
        form: Form::Type,
        default: Some("op"),
        help: "what kind of node it is",
        example: "delay",
    }
    Time {
        name: "time",
        nodes: &[Op, Delay],
        is_required: true,
        form: TIMES,
        group: Group::Work,
        help: "how long a cycle takes",
        example: "4",
        synonyms: &["duration", "cycletime", "processingtime"],
    }
    Every {
        name: "every",
        nodes: &[Arrivals],
        is_required: true,
        form: DURATION,
        feature: Some(Feature::Arrivals),
        group: Group::Work,
        help: "the time between two arrivals",
        example: "8",
        synonyms: &["interarrival", "interarrivaltime"],
    }
    First {
        name: "first",
        nodes: &[Op],
        form: Form::Time,
        feature: Some(Feature::SetUps),
        group: Group::Work,
        help: "cycle 0, set-up included",
        example: "12",
        synonyms: &["warmup"],
    }
    Machines {
        name: "machines",
        nodes: &[Op],
        form: FACTOR,
        default: Some("1"),
        feature: Some(Feature::ParallelMachines),
        group: Group::Work,
        help: "how many work side by side",
        example: "2",
        synonyms: &["servers", "parallel"],
    }
    Q {
        name: "q",
        nodes: &[Mul, Div],
        is_required: true,
        form: Form::OneOf(&[FACTOR, Form::List(&COUNT)]),
        group: Group::Work,
        help: "copies, or the batch size",
        example: "3",
    }
    Lane {
        name: "lane",
        nodes: &[Get],
        is_required: true,
        form: Form::OneOf(&[Form::Word(&["even", "odd"]), COUNT]),
        group: Group::Work,
        help: "which items it takes, from 0",
        example: "even",
    }
    Of {
        name: "of",
        nodes: &[Get],
        form: FACTOR,
        default: Some("2"),
        group: Group::Work,
        help: "the number of lanes",
        example: "3",
    }
    Pause {
        name: "pause",
        nodes: &[Op],
        form: Form::Record(&[Part::required("every", FACTOR), Part::required("time", DURATION)]),
        feature: Some(Feature::Patterns),
        group: Group::Work,
        help: "a regular stop, such as a tool change",
        example: "{every: 10, time: 12}",
        synonyms: &["toolchange"],
    }
    Batch {
        name: "batch",
        nodes: &[Op],
        form: Form::OneOf(&[
            FACTOR,
            Form::Record(&[Part::optional("min", FACTOR), Part::required("max", FACTOR)]),
        ]),
        default: Some("1"),
        feature: Some(Feature::Batches),
        group: Group::Work,
        help: "items that one machine works on at once",
        example: "{min: 2, max: 6}",
        synonyms: &["batchsize", "load"],
    }
    Overtake {
        name: "overtake",
        nodes: &[Op],
        form: Form::Flag,
        default: Some("false"),
        feature: Some(Feature::Overtaking),
        group: Group::Work,
        help: "a short cycle may pass a long one",
        example: "true",
    }
    Mix {
        name: "mix",
        nodes: &[Op, Arrivals],
        form: Form::OneOf(&[Form::List(&Form::Name(NameOf::Product)), Form::Shares(NameOf::Product)]),
        feature: Some(Feature::Products),
        group: Group::Products,
        help: "the products that a source starts",
        example: "{plain: 70%, sport: 30%}",
        synonyms: &["product", "products", "productmix"],
    }
    Changeover {
        name: "changeover",
        nodes: &[Op],
        others: &[Owner::Resource],
        form: Form::OneOf(&[
            Form::Time,
            Form::Distribution,
            Form::ByName(NameOf::Product, &Form::OneOf(&[
                Form::Time,
                Form::Distribution,
                Form::ByName(NameOf::Product, &DURATION),
            ])),
        ]),
        feature: Some(Feature::Changeovers),
        group: Group::Products,
        help: "the time to change to another product or operation",
        example: "3",
        synonyms: &["changeovertime"],
    }
    At {
        name: "at",
        nodes: &[Op],
        form: RESOURCE,
        feature: Some(Feature::SharedMachines),
        group: Group::Resources,
        help: "the shared machines that it runs on",
        example: "mill",
        synonyms: &["machine", "resource", "workcenter", "workcentre"],
    }
    By {
        name: "by",
        nodes: &[Op],
        form: RESOURCE,
        feature: Some(Feature::People),
        group: Group::Resources,
        help: "the people of whom it needs one",
        example: "fitters",
        synonyms: &["operator", "operators", "worker", "workers", "person", "people", "crew", "labor", "labour"],
    }
    Manual {
        name: "manual",
        nodes: &[Op],
        form: TIMES,
        feature: Some(Feature::People),
        group: Group::Resources,
        help: "the first part of the time, which needs the person",
        example: "1",
        synonyms: &["manualtime", "loadtime"],
    }
    Walk {
        name: "walk",
        nodes: &[Op],
        form: DURATION,
        default: Some("0"),
        feature: Some(Feature::People),
        group: Group::Resources,
        help: "the person's way to the next job",
        example: "0.2",
        synonyms: &["walktime", "walking", "travel"],
    }
    Priority {
        name: "priority",
        nodes: &[Op],
        form: Form::Integer,
        default: Some("0"),
        feature: Some(Feature::Priorities),
        group: Group::Resources,
        help: "a higher one goes first",
        example: "1",
    }
    Shift {
        name: "shift",
        nodes: &[Op, Arrivals],
        others: &[Owner::Resource],
        form: Form::List(&Form::Name(NameOf::Shift)),
        feature: Some(Feature::ShiftWork),
        group: Group::Calendar,
        help: "the only shifts in which it works",
        example: "early",
    }
    Overnight {
        name: "overnight",
        nodes: &[Delay],
        form: Form::Flag,
        default: Some("false"),
        feature: Some(Feature::Overnight),
        group: Group::Calendar,
        help: "its time passes while the plant is closed, too",
        example: "true",
    }
    After {
        name: "after",
        nodes: WITH_INPUTS,
        form: Form::List(&NODE),
        group: Group::Flow,
        help: "its inputs: it takes an item from each",
        example: "[saw, drill]",
        synonyms: &["predecessors", "dependson", "input", "inputs"],
    }
    Buffer {
        name: "buffer",
        nodes: WITH_INPUTS,
        form: BY_INPUT,
        feature: Some(Feature::Buffers),
        group: Group::Flow,
        help: "places in front of it",
        example: "2",
        synonyms: &["queue", "places", "buffersize"],
    }
    Stock {
        name: "stock",
        nodes: WITH_INPUTS,
        form: BY_INPUT,
        default: Some("0"),
        feature: Some(Feature::Stock),
        group: Group::Flow,
        help: "items that wait there at the start",
        example: "3",
        synonyms: &["tokens", "initialtokens", "pallets"],
    }
    Wip {
        name: "wip",
        nodes: &[Op],
        form: Form::OneOf(&[
            FACTOR,
            Form::Record(&[Part::required("limit", FACTOR), Part::optional("until", NODE)]),
        ]),
        feature: Some(Feature::Caps),
        group: Group::Flow,
        help: "a cap on its items under way",
        example: "{limit: 4, until: pack}",
        synonyms: &["conwip", "kanban"],
    }
    Scrap {
        name: "scrap",
        nodes: &[Op],
        form: Form::Share,
        default: Some("0%"),
        feature: Some(Feature::Scrap),
        group: Group::Products,
        help: "the share that is thrown away",
        example: "5%",
        synonyms: &["scraprate", "reject", "rejects", "defects", "defectrate"],
    }
    Send {
        name: "send",
        nodes: &NodeType::ALL,
        form: Form::OneOf(&[
            NODE,
            Form::List(&NODE),
            Form::Shares(NameOf::Node),
            Form::ByName(NameOf::Product, &WAY),
        ]),
        feature: Some(Feature::Routes),
        group: Group::Flow,
        help: "where each item goes",
        example: "{pack: 85%, adjust: 15%}",
        synonyms: &["next", "route", "routing", "rework", "successor", "successors", "goto"],
    }
    Uptime {
        name: "uptime",
        nodes: &[Op],
        others: &[Owner::Resource],
        form: Form::Share,
        feature: Some(Feature::Uptime),
        group: Group::Failures,
        help: "the share of the time that it can work",
        example: "85%",
        synonyms: &["availability", "efficiency"],
    }
    Mtbf {
        name: "mtbf",
        nodes: &[Op],
        others: &[Owner::Resource],
        form: DURATION,
        feature: Some(Feature::Failures),
        group: Group::Failures,
        help: "working time between failures",
        example: "120",
        synonyms: &["mttf", "failures", "breakdowns"],
    }
    Mttr {
        name: "mttr",
        nodes: &[Op],
        others: &[Owner::Resource],
        form: DURATION,
        feature: Some(Feature::Failures),
        group: Group::Failures,
        help: "how long a repair takes",
        example: "10",
        synonyms: &["repair", "repairtime"],
    }
    RepairedBy {
        name: "repaired_by",
        nodes: &[Op],
        others: &[Owner::Resource],
        form: RESOURCE,
        feature: Some(Feature::Repairers),
        group: Group::Failures,
        help: "the people of whom a repair needs one",
        example: "mechanics",
        synonyms: &["repairer", "repairman", "maintenance", "mechanic"],
    }
    Pace {
        name: "pace",
        nodes: WITH_INPUTS,
        form: Form::Record(&[Part::optional("start", Form::Time), Part::required("every", Form::Time)]),
        feature: Some(Feature::Paces),
        group: Group::Flow,
        help: "a timetable for its finishes",
        example: "{start: 0, every: 4}",
    }
    Note {
        name: "note",
        nodes: &NodeType::ALL,
        others: &[Owner::Resource, Owner::Shift],
        help: "your own words",
        example: "checked in May",
        synonyms: &["comment"],
    }
}
