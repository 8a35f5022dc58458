//! The clock of a plant, on weeks that can be worked out by hand.

use super::*;

fn shift(days: &str, hours: &[&str]) -> Result<Shift> {
    let hours: Vec<Hours> = hours.iter().map(|it| Hours::parse(it).unwrap()).collect();
    Shift::new(vec![Days::parse(days).unwrap()], &hours)
}

fn calendar(shifts: &[Shift], start: &str, closed: &[&str]) -> Calendar {
    let closed: Vec<Dates> = closed.iter().map(|it| Dates::parse(it).unwrap()).collect();
    Calendar::new(shifts, parse_date(start).ok(), &closed, Unit::Hour).unwrap()
}

/// 7.5 hours and 8 hours, from Monday to Friday.
fn two_shifts() -> [Shift; 2] {
    [
        shift("mon-fri", &["06:00-10:00", "10:30-14:00"]).unwrap(),
        shift("mon-fri", &["14:00-22:00"]).unwrap(),
    ]
}

fn hours(text: &str) -> Time {
    text.parse().unwrap()
}

fn date(calendar: &Calendar, working: &str) -> String {
    calendar.date(hours(working)).unwrap().to_string()
}

#[test]
fn the_clock_runs_only_while_a_shift_is_on() {
    let calendar = calendar(&two_shifts(), "2027-01-04", &[]);
    assert_eq!(calendar.week(), hours("77.5"));
    assert_eq!(calendar.day(), Ok(hours("15.5")));
    assert_eq!(date(&calendar, "0"), "2027-01-04T06:00:00");
    assert_eq!(date(&calendar, "4"), "2027-01-04T10:00:00");
    assert_eq!(date(&calendar, "4.25"), "2027-01-04T10:45:00");
    assert_eq!(date(&calendar, "77.5"), "2027-01-08T22:00:00");
    assert_eq!(date(&calendar, "776"), "2027-03-15T07:00:00");
    assert_eq!(calendar.working_time_at("2027-01-05"), Ok(hours("31")));
    assert_eq!(
        calendar.working_time_at("2027-03-15 07:00"),
        Ok(hours("776"))
    );
}

#[test]
fn a_shift_is_on_for_its_part_of_each_working_day() {
    let late = calendar(&two_shifts(), "", &[]).on_times([1]);
    assert_eq!(late.prefix, []);
    assert_eq!(late.cycle.len(), 5);
    let tuesday = Interval {
        start: hours("23"),
        end: hours("31"),
    };
    assert_eq!(late.cycle[1], tuesday);
    assert_eq!(late.cycle_length, hours("77.5"));
}

#[test]
fn closed_days_come_before_the_cycle() {
    let calendar = calendar(&two_shifts(), "2027-01-02", &["2027-01-05..2027-01-06"]);
    assert_eq!(date(&calendar, "0"), "2027-01-04T06:00:00");
    assert_eq!(date(&calendar, "16.5"), "2027-01-07T07:00:00");
    let early = calendar.on_times([0]);
    assert_eq!(early.prefix.len(), 3);
    assert_eq!(early.cycle_start, hours("46.5"));
    assert_eq!(early.cycle.len(), 5);
}

#[test]
fn hours_past_midnight_belong_to_the_day_before() {
    let night = shift("fri", &["22:00-02:00", "02:30-06:00"]).unwrap();
    let calendar = calendar(&[night], "2027-01-04", &["2027-01-09"]);
    assert_eq!(calendar.day(), Ok(hours("7.5")));
    assert_eq!(date(&calendar, "7.5"), "2027-01-09T06:00:00");
    assert!(shift("fri", &["10:30-14:00", "06:00-10:00"]).is_err());
    assert!(shift("fri", &["06:00-11:00", "10:30-14:00"]).is_err());
}

#[test]
fn wall_time_passes_while_the_plant_is_closed() {
    let calendar = calendar(&two_shifts(), "", &[]);
    // This is Monday at 21:00, an hour before the plant closes.
    assert_eq!(calendar.wall_time(hours("14.5")), Ok(hours("15")));
    assert_eq!(calendar.working_time(hours("19")), Ok(hours("15.5")));
    assert_eq!(calendar.working_time(hours("25")), Ok(hours("16.5")));
}

#[test]
fn wall_time_and_working_time_are_inverse() {
    let round_the_clock = shift("sun-thu", &["21:00-07:00"]).unwrap();
    let shifts = [round_the_clock, two_shifts()[0].clone()];
    let calendar = calendar(&shifts, "2027-01-04", &["2027-01-13"]);
    for step in 0..2000 {
        let working = Exact::fraction(step * 2, 7);
        let wall = calendar.wall_time(working).unwrap();
        assert_eq!(calendar.working_time(wall), Ok(working));
    }
}
