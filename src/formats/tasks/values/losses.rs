//! What takes output away from a task: its set-ups, its failures and its scrap.

use super::{Keys, Values, about};
use crate::error::{Error, Result};
use crate::formats::Findings;
use crate::formats::sheet::{Cell, Content, Row};
use crate::formats::tasks::Role;
use crate::model::{Key, Written};
use crate::time::{Exact, Time};

impl Values<'_> {
    /// `mean` is the time of a cycle with no set-up.
    pub(super) fn add_setup(&self, row: &Row, mean: Time, keys: &mut Keys) -> Result<()> {
        let setup = self.time_or_zero(row, Role::Setup)?;
        if setup.is_zero() {
            return Ok(());
        }
        if let Some(lot) = self.item_count(row, Role::Lot)?.filter(|&lot| lot > 0) {
            let every = Written::scalar(lot);
            let time = Written::scalar(setup);
            keys.push((Key::Pause, Written::map([("every", every), ("time", time)])));
            // While one machine is set up, the others go on.
            if self.number(row, Role::Machines)? > Some(Exact::ONE) {
                keys.push((Key::Overtake, Written::scalar(true)));
            }
        } else if self.columns.has_products() {
            keys.push((Key::Changeover, Written::scalar(setup)));
        } else {
            keys.push((Key::First, Written::scalar(setup.plus(mean)?)));
        }
        Ok(())
    }

    pub(super) fn add_failures(&self, row: &Row, keys: &mut Keys) -> Result<()> {
        // Tables write 0 in both columns for a machine that never fails.
        let mtbf = self.time(row, Role::Mtbf)?.filter(|mtbf| !mtbf.is_zero());
        let uptime = self.share(row, Role::Uptime)?;
        let uptime = uptime.filter(|&uptime| uptime < Exact::ONE);
        if let Some(mtbf) = mtbf {
            keys.push((Key::Mtbf, Written::scalar(mtbf)));
        } else if let Some(uptime) = uptime {
            keys.push((Key::Uptime, Written::scalar(uptime)));
        }
        if let Some(mttr) = self.time(row, Role::Mttr)?
            && (mtbf.is_some() || !mttr.is_zero())
        {
            keys.push((Key::Mttr, Written::scalar(mttr)));
        }
        Ok(())
    }

    pub(super) fn add_scrap(&self, row: &Row, keys: &mut Keys) -> Result<()> {
        let mut scrap = self.share(row, Role::Scrap)?;
        if scrap.is_none()
            && let Some(good) = self.share(row, Role::Yield)?
        {
            scrap = Some(Exact::ONE.minus(good)?);
        }
        if let Some(scrap) = scrap.filter(|scrap| !scrap.is_zero()) {
            keys.push((Key::Scrap, Written::scalar(scrap)));
        }
        Ok(())
    }

    /// The share from 0 to 1 in the column of a role.
    fn share(&self, row: &Row, role: Role) -> Result<Option<Exact>> {
        let Some(column) = self.columns.first(role) else {
            return Ok(None);
        };
        let Some(mut share) = self.amount(row, column).map_err(about(role))? else {
            return Ok(None);
        };
        if row.text(column).ends_with('%') || self.percent_columns.contains(&column) {
            share = share.over(100)?;
        }
        if share > Exact::ONE {
            return Err(Error::new(
                format!("`{}` is above 100%", role.name()),
                "write a share from 0% to 100%",
            ));
        }
        Ok(Some(share))
    }

    /// The columns of shares whose bare numbers are percentages, and not fractions of 1.
    pub(super) fn find_percent_columns(&self) -> Vec<usize> {
        let columns = self.columns;
        let mut found = Vec::new();
        for role in SHARES {
            let Some(column) = columns.first(role) else {
                continue;
            };
            let numbers = columns.filled(column).filter_map(Cell::roughly);
            let largest = numbers.fold(0.0, f64::max);
            // A workbook holds 2% as 0.02, so only typed text can be taken at its title's word.
            let is_typed_percent = columns.header.text(column).contains('%')
                && columns.filled(column).all(|it| it.content == Content::Text);
            // Nobody scraps every item, and half a percent of scrap is usual.
            let is_small_scrap = role == Role::Scrap && (largest >= 1.0 || is_typed_percent);
            if largest > 1.0 || is_small_scrap {
                found.push(column);
            }
        }
        found
    }

    /// Tells how the set-ups and the shares of these rows were read.
    pub fn tell_losses(&self, rows: &[&Row], found: &mut Findings) {
        for role in SHARES {
            if let Some(column) = self.columns.first(role) {
                found.tell(self.describe_shares(rows, role, column));
            }
        }
        if self.columns.first(Role::Uptime).is_some() && self.columns.first(Role::Mtbf).is_some() {
            found.tell("where a row has both an MTBF and an uptime, the MTBF is used");
        }
        self.tell_setups(rows, found);
    }

    fn describe_shares(&self, rows: &[&Row], role: Role, column: usize) -> String {
        let label = self.columns.header.label(column);
        let mut note = match role {
            Role::Uptime => format!("read {label} as `uptime`"),
            Role::Yield => format!("read {label} as the good share, and the rest as `scrap`"),
            _ => format!("read {label} as `scrap`"),
        };
        let is_bare = |cell: &&Cell| cell.roughly().is_some_and(|number| number > 0.0);
        if let Some(cell) = rows.iter().map(|row| row.cell(column)).find(is_bare) {
            let text = &cell.text;
            if self.percent_columns.contains(&column) {
                note += &format!("; {text} is taken for {text}%");
            } else {
                note += &format!("; {text} is taken for a fraction of 1, and not for {text}%");
            }
        }
        note
    }

    fn tell_setups(&self, rows: &[&Row], found: &mut Findings) {
        let columns = self.columns;
        let Some(setup) = columns.first(Role::Setup) else {
            return;
        };
        let label = columns.header.label(setup);
        let lot = columns.first(Role::Lot);
        if let Some(lot) = lot {
            found.tell(format!(
                "read {label} as a `pause` after each lot of {}",
                columns.header.label(lot)
            ));
        }
        let lacks_lot = |row: &&Row| {
            let has_setup = self
                .time_or_zero(row, Role::Setup)
                .is_ok_and(|it| !it.is_zero());
            has_setup && !matches!(self.item_count(row, Role::Lot), Ok(Some(1..)))
        };
        if !rows.iter().any(lacks_lot) {
            return;
        }
        if columns.has_products() {
            found.tell(format!(
                "with no lot size, {label} is a `changeover` at each change of product or step"
            ));
        } else if lot.is_some() || columns.header.title(setup).is_of_changeover() {
            found.tell(format!(
                "with no lot size, {label} is a one-time set-up before the first item; a column `Lot size` repeats it after each lot"
            ));
        }
    }
}

const SHARES: [Role; 3] = [Role::Uptime, Role::Yield, Role::Scrap];
