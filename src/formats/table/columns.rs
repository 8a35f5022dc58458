//! Finding the header row, and what each column means.

use super::{ROWS_ABOVE_HEADER, Row};
use crate::error::{Error, Place, Result};
use crate::text::{listed, quoted, suggestion};
use crate::time::Unit;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Name,
    Time,
    /// Of each row's times.
    Unit,
    Predecessors,
    Successors,
    Machines,
    Setup,
    Description,
}

impl Role {
    const ALL: [Self; 8] = [
        Self::Name,
        Self::Time,
        Self::Unit,
        Self::Predecessors,
        Self::Successors,
        Self::Machines,
        Self::Setup,
        Self::Description,
    ];

    /// The usual headers, best first, with only their letters and digits. The first is the role's name.
    fn headers(self) -> impl Iterator<Item = &'static str> {
        let headers = match self {
            Self::Name => {
                "name taskname task operation operationname activity activityname step stepname workelement element \
                 process station workstation node название наименование имя операция названиеоперации \
                 наименованиеоперации задача названиезадачи работа этап шаг станция id taskid activityid operationid \
                 stepid opid op taskno tasknumber operationno operationnumber opno opnumber stepno stepnumber code no nr \
                 number № # номер код ид №пп №операции номероперации кодоперации"
            }
            Self::Time => {
                "time duration tasktime taskduration operationtime processingtime processtime activitytime \
                 standardtime cycletime время длительность продолжительность времявыполнения времяоперации \
                 длительностьоперации нормавремени"
            }
            Self::Unit => "unit units timeunit timeunits uom едизм единица единицы единицаизмерения единицыизмерения",
            Self::Predecessors => {
                "predecessors predecessor immediatepredecessors immediatepredecessor after dependson dependencies \
                 depends precededby precedence preceding precedingtasks precedingtask precedingactivities \
                 precedingactivity precedingoperations precedingoperation previous previoustask previousstep \
                 mustfollow follows preds pred prerequisites prerequisite предшественники предшественник \
                 непосредственныепредшественники предшествующие предшествующиеоперации предшествующаяоперация \
                 предшествующиеработы предыдущая предыдущаяоперация предыдущиеоперации после зависитот"
            }
            Self::Successors => {
                "successors successor immediatesuccessors immediatesuccessor followedby followers followingtasks next \
                 nexttask nextstep nextoperation последователи последующие последующиеоперации следующая \
                 следующаяоперация"
            }
            Self::Machines => {
                "machines numberofmachines noofmachines machinecount servers станки станков машины машин \
                 числостанков количествостанков колвостанков числомашин количествомашин"
            }
            Self::Setup => {
                "setup setuptime changeover changeovertime наладка переналадка времяналадки времяпереналадки подготовка"
            }
            Self::Description => {
                "description taskdescription note notes comment comments описание примечание комментарий"
            }
        };
        headers.split(' ')
    }

    pub fn name(self) -> &'static str {
        self.headers().next().unwrap_or_default()
    }
}

/// The user's word that a header has a role.
#[derive(Debug, Clone)]
pub struct ColumnChoice {
    role: Role,
    header: String,
}

impl ColumnChoice {
    /// Reads `ROLE=HEADER`.
    pub fn parse(text: &str) -> Result<Self> {
        let names = Role::ALL.map(Role::name);
        let remedy = format!("write ROLE=HEADER, where ROLE is one of {}", names.join(", "));
        let (role, header) =
            text.split_once('=').ok_or_else(|| Error::new(format!("{} has no `=`", quoted(text)), &remedy))?;
        let found = Role::ALL.into_iter().find(|it| it.headers().any(|name| name == letters(role)));
        let unknown = || Error::new(format!("unknown role {}", quoted(role)), suggestion(role, names, &remedy));
        Ok(Self { role: found.ok_or_else(unknown)?, header: header.to_owned() })
    }

    fn names(&self, cell: &str) -> bool {
        let wanted = self.header.trim().to_lowercase();
        cell.to_lowercase() == wanted || split_unit(cell).0.trim().to_lowercase() == wanted
    }
}

fn letters(text: &str) -> String {
    text.chars().filter(|&c| c.is_alphanumeric() || c == '№').flat_map(char::to_lowercase).collect()
}

/// `Time (min)`, `time [s]`, `Время, мин` and `time_s` as a title and what may be a unit.
pub fn split_unit(header: &str) -> (&str, Option<&str>) {
    if let Some((title, rest)) = header.split_once(['(', '[']) {
        return (title, rest.split([')', ']']).next().map(str::trim).filter(|unit| !unit.is_empty()));
    }
    match header.rsplit_once([',', ' ', '_', '/', '\n']) {
        Some((title, unit)) if Unit::named(unit).is_some() => {
            (title.trim_end_matches(" in").trim_end_matches(" в"), Some(unit))
        }
        _ => header.split_once(',').map_or((header, None), |(title, unit)| (title, Some(unit.trim()))),
    }
}

pub struct Header {
    /// Its position among the rows.
    pub index: usize,
    /// For each role, the columns that could have it with how usual their headers are, best first.
    candidates: [Vec<(usize, usize)>; Role::ALL.len()],
}

impl Header {
    /// The first row that has a column for names and one for times.
    pub fn find(rows: &[Row], choices: &[ColumnChoice]) -> Result<Self> {
        let mut best: Option<Self> = None;
        for (index, row) in rows.iter().enumerate().take(ROWS_ABOVE_HEADER) {
            let header = Self { index, candidates: Role::ALL.map(|role| candidates(row, role, choices)) };
            if header.missing(choices).is_none() {
                return Ok(header);
            }
            let promise = |header: &Self| (header.recognised(), rows[header.index].cells.len());
            best = best.filter(|best| promise(best) >= promise(&header)).or(Some(header));
        }
        let Some((role, row)) = best.and_then(|best| Some((best.missing(choices)?, &rows[best.index]))) else {
            return Err(Error::new("the table is empty", "give it a header row, such as `task,time,predecessors`"));
        };
        let headers = listed(
            row.cells.iter().filter(|cell| !cell.is_empty()).map(|cell| quoted(cell)).collect::<Vec<_>>().iter(),
        );
        let cause = format!("no column for the {} among {headers}", role.name());
        Err(Error::new(cause, format!("head it `{0}`, or say which it is with --column {0}=HEADER", role.name()))
            .at(Place::Row(row.number)))
    }

    fn missing(&self, choices: &[ColumnChoice]) -> Option<Role> {
        let mut needed = [Role::Name, Role::Time].into_iter().chain(choices.iter().map(|choice| choice.role));
        needed.find(|&role| self.column(role).is_none())
    }

    pub fn recognised(&self) -> usize {
        self.candidates.iter().map(Vec::len).sum()
    }

    pub fn columns(&self, role: Role) -> impl Iterator<Item = usize> + Clone + '_ {
        self.candidates[role as usize].iter().map(|&(_, column)| column)
    }

    pub fn column(&self, role: Role) -> Option<usize> {
        self.columns(role).next()
    }

    /// The column that links the tasks. Successors count only where there are no predecessors.
    pub fn links(&self) -> Option<(Role, usize)> {
        [Role::Predecessors, Role::Successors].into_iter().find_map(|role| Some((role, self.column(role)?)))
    }

    /// Two columns of times, or of anything else that decides the result, cannot both be meant.
    pub fn check_unambiguous(&self, row: &Row) -> Result<()> {
        for role in [Role::Time, Role::Machines, Role::Setup].into_iter().chain(self.links().map(|(role, _)| role)) {
            if self.columns(role).count() > 1 {
                let headers =
                    listed(self.candidates[role as usize].iter().map(|&(_, column)| quoted(&row.cells[column])));
                let remedy = format!("keep one, or pick it with --column {}=HEADER", role.name());
                return Err(Error::new(format!("{headers} could each be the {}", role.name()), remedy)
                    .at(Place::Row(row.number)));
            }
        }
        Ok(())
    }
}

fn candidates(row: &Row, role: Role, choices: &[ColumnChoice]) -> Vec<(usize, usize)> {
    // Successors that were asked for must not lose to predecessors that were not.
    let is_chosen = choices
        .iter()
        .any(|choice| choice.role == role || (choice.role, role) == (Role::Successors, Role::Predecessors));
    let rank = |cell: &str| match choices.iter().find(|choice| choice.names(cell)) {
        Some(choice) => (choice.role == role).then_some(0),
        None if is_chosen => None,
        None => {
            let title = if cell == "#" { cell.to_owned() } else { letters(split_unit(cell).0) };
            role.headers().position(|usual| usual == title)
        }
    };
    let cells = row.cells.iter().enumerate().filter(|(_, cell)| (1..200).contains(&cell.len()));
    let mut found: Vec<_> = cells.filter_map(|(column, cell)| Some((rank(cell)?, column))).take(16).collect();
    found.sort_unstable();
    found
}
