//! Which column of a log holds what.

use crate::error::{Error, Result};
use crate::text::{quoted, suggestion};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Item,
    Step,
    Start,
    End,
    /// The one time of a row that stands for a start or for an end.
    Time,
    /// Says whether the row's time is a start or an end.
    Event,
    Duration,
    Resource,
    Product,
}

/// Each role with its name and the titles that suggest it, the likeliest first. Titles are compared
/// in lower case and with only their letters and digits. Earlier roles choose first.
const ROLES: [(Role, &str, &str); 9] = [
    (
        Role::Item,
        "item",
        "caseconceptname caseid case casename serial serialnumber serialno sn itemid item \
         workorder order orderid orderno ordernumber job jobid lot lotid partid part unitid \
         traceid trace barcode id",
    ),
    (
        Role::Step,
        "step",
        "activity activityname conceptname step stepname station stationid operation task \
         workstation workcenter workcentre process machine event",
    ),
    (
        Role::Start,
        "start",
        "start starttime starttimestamp timestampstart startdatetime startdate started startedat \
         begin begintime timein in",
    ),
    (
        Role::End,
        "end",
        "end endtime endtimestamp timestampend completetimestamp enddatetime enddate finish \
         finishtime finished finishedat complete completed completedat completetime stop timeout out",
    ),
    (
        Role::Time,
        "time",
        "timetimestamp timestamp datetime ts eventtime scantime time date when",
    ),
    (
        Role::Event,
        "event",
        "lifecycletransition lifecycle transition scan scantype tag eventtype event direction \
         action status type",
    ),
    (
        Role::Duration,
        "duration",
        "duration durations durationsec durationmin durationh processingtime cycletime",
    ),
    (
        Role::Resource,
        "resource",
        "resource orgresource operator worker employee user machine",
    ),
    (
        Role::Product,
        "product",
        "product producttype productid sku article parttype partnumber model",
    ),
];

/// The value of `--column` for a log, such as `item=Serial`.
#[derive(Debug, Clone)]
pub struct LogColumn {
    role: Role,
    /// A title, the number of a column, or `none`.
    column: String,
}

impl LogColumn {
    pub fn parse(text: &str) -> Result<Self> {
        let names = ROLES.map(|(_, name, _)| name);
        let all_roles = format!("the roles are {}", names.join(", "));
        let Some((name, column)) = text.split_once('=') else {
            return Err(Error::new("write it as in item=Serial", all_roles));
        };
        let name = name.trim().to_lowercase();
        let Some(&(role, ..)) = ROLES.iter().find(|(_, known, _)| *known == name) else {
            let cause = format!("a log has no role {}", quoted(&name));
            return Err(Error::new(cause, suggestion(&name, names, &all_roles)));
        };
        Ok(Self {
            role,
            column: column.trim().to_owned(),
        })
    }

    pub(super) fn is_for(&self, role: Role) -> bool {
        self.role == role
    }

    fn position_in(&self, titles: &[String]) -> Option<usize> {
        let wanted = self.column.to_lowercase();
        let by_title = titles.iter().position(|it| it.to_lowercase() == wanted);
        let by_number = wanted
            .parse::<usize>()
            .ok()
            .and_then(|it| it.checked_sub(1));
        by_title.or(by_number.filter(|&position| position < titles.len()))
    }
}

/// The roles that one row of titles gives.
#[derive(Clone)]
pub struct Columns {
    pub titles: Vec<String>,
    /// The column of each role, in the order of [`ROLES`].
    positions: [Option<usize>; ROLES.len()],
    /// The first of the user's choices that names no column here.
    pub unmatched_choice: Option<String>,
}

impl Columns {
    pub fn of(titles: Vec<String>, choices: &[LogColumn]) -> Self {
        let mut columns = Self {
            titles,
            positions: Default::default(),
            unmatched_choice: None,
        };
        for choice in choices {
            let position = choice.position_in(&columns.titles);
            if position.is_none() && choice.column != "none" {
                columns
                    .unmatched_choice
                    .get_or_insert(choice.column.clone());
            }
            columns.positions[choice.role as usize] = position;
        }
        let simplified: Vec<String> = columns.titles.iter().map(|it| simplified(it)).collect();
        for (role, _, known_titles) in ROLES {
            if choices.iter().all(|choice| !choice.is_for(role)) {
                columns.guess(role, known_titles, &simplified);
            }
        }
        // A row that has both its times needs nothing to say which is which.
        if columns.has(Role::Start) && columns.has(Role::End) {
            for role in [Role::Time, Role::Event, Role::Duration] {
                columns.forget(role);
            }
        }
        columns
    }

    fn guess(&mut self, role: Role, known_titles: &str, titles: &[String]) {
        for known in known_titles.split(' ') {
            let position = titles.iter().position(|title| title == known);
            if position.is_some() && !self.positions.contains(&position) {
                self.positions[role as usize] = position;
                return;
            }
        }
    }

    pub fn position(&self, role: Role) -> Option<usize> {
        self.positions[role as usize]
    }

    pub fn has(&self, role: Role) -> bool {
        self.position(role).is_some()
    }

    pub fn forget(&mut self, role: Role) {
        self.positions[role as usize] = None;
    }

    pub fn title(&self, role: Role) -> &str {
        self.position(role).map_or("", |it| &self.titles[it])
    }

    /// The names of the roles that a log needs and these columns lack.
    pub fn missing(&self) -> Vec<&'static str> {
        let has_start_and_length = self.has(Role::Start) && self.has(Role::Duration);
        let has_end = self.has(Role::End) || self.has(Role::Time) || has_start_and_length;
        let mut missing = Vec::new();
        if !self.has(Role::Item) {
            missing.push("item");
        }
        if !self.has(Role::Step) {
            missing.push("step");
        }
        if !has_end {
            missing.push("end");
        }
        missing
    }

    /// Such as "item `Serial`, step `Station`, end `Time`".
    pub fn summary(&self) -> String {
        let mut parts = Vec::new();
        for (role, name, _) in ROLES {
            if self.has(role) {
                parts.push(format!("{name} {}", quoted(self.title(role))));
            }
        }
        parts.join(", ")
    }
}

fn simplified(title: &str) -> String {
    let letters = title.chars().filter(|c| c.is_alphanumeric());
    letters.flat_map(char::to_lowercase).collect()
}
