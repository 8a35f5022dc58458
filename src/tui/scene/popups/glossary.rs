//! The terms that the help explains, each with its meaning.

pub const GLOSSARY: &[(&str, &str)] = &[
    ("cycle", "one run of a node, counted from 0"),
    (
        "phase",
        "the time at which a cycle finishes; f0 is that of cycle 0",
    ),
    (
        "interval",
        "the time from one finish to the next; d when constant",
    ),
    (
        "drift",
        "the phase less its steady slope: level once settled",
    ),
    (
        "transient",
        "the warm-up, before the intervals start to repeat",
    ),
    ("ks, fs", "the first stationary cycle, and its phase"),
    (
        "T, D",
        "the cycles in one repeat, and the time that they take",
    ),
    (
        "class",
        "two digits: has a transient, oscillates. 00 is linear",
    ),
    ("first", "how long cycle 0 takes, set-up included"),
    (
        "load",
        "the share of a station's capacity that the output needs",
    ),
    ("slack", "how much a time can grow before the output slows"),
    (
        "pace",
        "a timetable: no finish before start + cycle x every",
    ),
    (
        "buffer",
        "the places in front of a node; without one, there is no limit",
    ),
    (
        "blocked",
        "done, but holding its item, since there is no room ahead",
    ),
    (
        "idle",
        "waiting for an item, or held back by a pace or a cap",
    ),
    ("stock", "the items that wait at the start, such as pallets"),
    ("wip", "work in progress; as a key, a cap on it"),
    (
        "lead time",
        "how long an item takes from its start until it comes out",
    ),
    (
        "ring",
        "nodes that wait for each other; it can limit the line",
    ),
    ("knee", "where more of a change buys nothing"),
    (
        "queues",
        "in the table: the room that all queues need together",
    ),
    (
        "mtbf, mttr",
        "the mean working time between failures; the mean repair",
    ),
    ("±", "a simulated figure, with its 95% confidence interval"),
    ("mul, div", "one item becomes q; q items become one"),
    ("get, put", "deal items out to lanes; collect them in turn"),
    (
        "and, delay",
        "wait for all inputs; a belt on which items overlap",
    ),
    (
        "method",
        "paper as published; tight loses nothing; sync stops queues",
    ),
    ("~", "before a number, it marks a rounded value"),
];
