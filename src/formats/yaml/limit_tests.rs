//! The limits on a plant's size. A file at a limit opens, and a file just past it is refused.

use super::read;

/// `file_with` makes a model file that has so many of the limited thing.
fn assert_limit(limit: usize, cause: &str, file_with: impl Fn(usize) -> String) {
    if let Err(error) = read(&file_with(limit)) {
        panic!("a file at the limit is refused: {error}");
    }
    let Err(error) = read(&file_with(limit + 1)) else {
        panic!("a file past the limit opens");
    };
    let message = error.to_string();
    assert!(message.contains(cause), "{message}");
}

/// The entries with the numbers `0..count`, separated by commas.
fn entries(count: usize, entry: impl Fn(usize) -> String) -> String {
    (0..count).map(entry).collect::<Vec<_>>().join(", ")
}

#[test]
fn a_model_has_at_most_1_000_products() {
    let cause = "the model is over the limit of 1,000 products";
    assert_limit(1_000, cause, |count| {
        let products = entries(count, |n| format!("p{n}"));
        format!("nodes: {{a: {{time: 1, mix: [{products}]}}}}")
    });
}

#[test]
fn a_model_has_at_most_10_000_resources() {
    let cause = "the model is over the limit of 10,000 resources";
    assert_limit(10_000, cause, |count| {
        let resources = entries(count, |n| format!("r{n}: 1"));
        // Every resource must be used, so each gets an operation of its own.
        let chain = entries(count, |n| {
            format!("n{}: {{time: 1, at: r{n}, after: n{n}}}", n + 1)
        });
        format!("resources: {{{resources}}}\nnodes: {{n0: {{time: 1}}, {chain}}}")
    });
}

#[test]
fn a_model_has_at_most_100_shifts() {
    assert_limit(100, "the model is over the limit of 100 shifts", |count| {
        let shifts = entries(count, |n| format!("s{n}: {{hours: 06:00-14:00}}"));
        format!("unit: min\nshifts: {{{shifts}}}\nnodes: {{a: {{time: 1}}}}")
    });
}

#[test]
fn a_shift_has_at_most_24_ranges_of_hours() {
    assert_limit(24, "`hours` is over the limit of 24 parts", |count| {
        let hours = entries(count, |n| format!("06:{:02}-06:{:02}", 2 * n, 2 * n + 1));
        format!("unit: min\nshifts: {{early: {{hours: [{hours}]}}}}\nnodes: {{a: {{time: 1}}}}")
    });
}

#[test]
fn a_closed_day_is_at_most_10_years_after_the_start() {
    let cause = "`2038-01-04` is over the limit of 10 years after `start`";
    assert_limit(10, cause, |years| {
        let dates = format!("start: 2027-01-04\nclosed: [{}-01-04]", 2027 + years);
        format!(
            "unit: min\n{dates}\nshifts: {{early: {{hours: 06:00-14:00}}}}\nnodes: {{a: {{time: 1}}}}"
        )
    });
}
