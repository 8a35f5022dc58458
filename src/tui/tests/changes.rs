//! The list of unsaved changes.

use super::Driver;

const LINE: &str = "\
nodes:
  saw: { time: 4 }
  drill: { time: 3, after: saw, buffer: 2 }
  pack: { time: 1, after: drill, buffer: 1 }
";

#[test]
fn each_change_is_shown_with_the_figures_without_it_and_with_it() {
    // The saw sets the interval, and no item ever waits, so the lead time is the sum of the times.
    Driver::model(LINE)
        .keys("e2\n/saw\ne5\nD")
        .shows("saw time 4 → 5 4 → 5 9 → 10")
        .shows("pack time 1 → 2 5, the same 9 → 10");
}

#[test]
fn one_change_is_taken_back_and_the_others_stay() {
    let mut driver = Driver::model(LINE);
    driver.keys("e2\n/saw\ne5\nD\n");
    driver.shows("pack time 1 → 2 4, the same 8 → 9");
    driver.keys("\x1bw");
    assert_eq!(driver.text_on_disk(), LINE.replace("time: 1", "time: 2"));

    driver.keys("uw");
    assert!(driver.text_on_disk().contains("saw: { time: 5 }"));
}

#[test]
fn an_added_node_goes_and_a_removed_one_comes_back_with_its_links() {
    for keys in ["/saw\nidry 2\n", "/drill\nd"] {
        let mut driver = Driver::model(LINE);
        driver.keys(keys).keys("D\n");
        assert!(!driver.is_unsaved(), "{}", driver.screen(120, 40));
        driver.keys("D").shows("There are no unsaved changes.");
    }
}

#[test]
fn a_change_that_another_needs_stays_and_says_why() {
    let mut driver = Driver::model("nodes: { a: { time: 4 } }");
    driver
        .keys("e‹mtbf›100‹mttr›5\nD")
        .shows("needed by others");
    driver.keys("\n").shows("It cannot be taken back alone");
    driver.shows("a mtbf none → 100");
}

#[test]
fn figures_of_an_earlier_version_are_never_shown() {
    let mut driver = Driver::model(LINE);
    driver.keys("e2\n/saw\ne5\n").types_ahead("D\n");
    // The weighing from before the Enter ends first.
    driver.finish_task(0).shows("pack time 1 → 2 ...");
}
