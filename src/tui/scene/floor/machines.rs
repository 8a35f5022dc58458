//! The inside of a station: what each of its machines is doing, and a word for the whole.

use crate::tui::look::{self, ACCENT, ALERT, FAINT, Glyph, PLAIN, WAITING, WORKING};
use crate::tui::scene::parts::{Floor, Point, Styled};
use crate::tui::scene::without_work;
use crate::tui::work::{Activity, Holdup, Job, Occupancy};

/// Bars from nothing to seven eighths of a cell wide.
const PARTS_OF_A_CELL: [&str; 8] = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];

/// If its machines differ, the word is for the one that most needs attention.
pub fn word(occupancy: &Occupancy, is_at_cap: bool) -> Styled {
    if occupancy.has(Activity::Down) {
        Styled::new("down", ALERT)
    } else if occupancy.blocked > 0 {
        Styled::new("blocked", WAITING)
    } else if occupancy.has(Activity::Changeover) {
        Styled::plain("changeover")
    } else if occupancy.has(Activity::SettingUp) {
        Styled::plain("set-up")
    } else if occupancy.has(Activity::Paused) {
        Styled::plain("paused")
    } else if occupancy.working > 0 {
        Styled::new("working", WORKING)
    } else if let Some(holdup) = occupancy.holdup {
        match holdup {
            Holdup::Person => Styled::new("no person", ACCENT),
            Holdup::Machine => Styled::new("no machine", ACCENT),
            Holdup::PersonOrMachine => Styled::new("waiting", ACCENT),
            Holdup::Shift => Styled::new("off shift", FAINT),
        }
    } else if is_at_cap {
        Styled::new("at wip", FAINT)
    } else {
        Styled::new("idle", FAINT)
    }
}

/// How many cells each machine gets of a row, with one between each two. `None` if they do not fit.
pub fn cells_for_each(machines: u32, room: i32) -> Option<usize> {
    let with_gap = (room + 1) as usize / machines as usize;
    if with_gap > 1 {
        Some(with_gap - 1)
    } else {
        None
    }
}

/// Draws one machine, so many cells wide, with the job that it holds.
pub fn draw(floor: &mut Floor, at: Point, cells: usize, occupancy: &Occupancy, machine: u32) {
    draw_job(floor, at, cells, occupancy, occupancy.on_machine(machine));
}

/// Draws all machines of a node as one, with the job that most needs attention.
pub fn draw_as_one(floor: &mut Floor, at: Point, cells: usize, occupancy: &Occupancy) {
    let with = |activity| occupancy.jobs.iter().find(|job| job.activity == activity);
    let job = with(Activity::Down)
        .or(with(Activity::Blocked))
        .or(with(Activity::Working))
        .or(occupancy.jobs.first());
    // One cell has no room for progress, so it only tells the state.
    match job.map(|job| job.activity) {
        Some(Activity::Working) if cells == 1 => floor.write(at, "█", WORKING),
        Some(Activity::SettingUp | Activity::Paused | Activity::Changeover) if cells == 1 => {
            fill(floor, at, cells, look::SETTING_UP)
        }
        Some(Activity::Standing) => fill(floor, at, cells, without_work(occupancy)),
        _ => draw_job(floor, at, cells, occupancy, job),
    }
}

fn draw_job(floor: &mut Floor, at: Point, cells: usize, occupancy: &Occupancy, job: Option<&Job>) {
    let Some(job) = job else {
        return fill(floor, at, cells, without_work(occupancy));
    };
    let style = match job.activity {
        Activity::Down => return fill(floor, at, cells, look::DOWN),
        Activity::Blocked => return fill(floor, at, cells, look::BLOCKED),
        Activity::SettingUp | Activity::Paused | Activity::Changeover => PLAIN,
        Activity::Standing => FAINT,
        Activity::Working => WORKING,
    };
    fill(floor, at, cells, Glyph::new("░", FAINT));
    floor.write(at, progress_bar(job.progress, cells), style);
}

fn fill(floor: &mut Floor, at: Point, cells: usize, glyph: Glyph) {
    floor.write(at, glyph.symbol.repeat(cells), glyph.style);
}

/// Work that has begun always shows, by at least an eighth of a cell.
fn progress_bar(progress: f64, cells: usize) -> String {
    let eighths = ((progress * (8 * cells) as f64) as usize).clamp(1, 8 * cells);
    "█".repeat(eighths / 8) + PARTS_OF_A_CELL[eighths % 8]
}
