//! The mix of products that a table's sources start.

use super::Role;
use super::values::Values;
use crate::error::{Error, Place, Result};
use crate::formats::Findings;
use crate::model::{Keyed, Written};
use crate::text::{listed, quoted};
use crate::time::Exact;

/// A product, and how much of it is made beside the others.
pub struct Portion {
    pub product: String,
    pub amount: Exact,
}

pub fn total(portions: &[Portion]) -> Result<Exact> {
    let mut total = Exact::ZERO;
    for portion in portions {
        total = total.plus(portion.amount)?;
    }
    if total.is_zero() {
        return Err(Error::new(
            "no product has a quantity above 0",
            "give the quantity of each product",
        ));
    }
    Ok(total)
}

/// The value of `mix`.
pub fn shares(portions: &[Portion]) -> Result<Written<'static>> {
    let total = total(portions)?;
    let mut shares: Vec<Keyed> = Vec::new();
    for portion in portions {
        let share = Written::scalar(portion.amount.over(total)?);
        shares.push((portion.product.clone().into(), share));
    }
    Ok(Written::Map(shares))
}

/// The mix of a table that has a column of times for each product.
pub fn of_columns(values: &Values, found: &mut Findings) -> Result<Option<Written<'static>>> {
    let columns = values.columns;
    if columns.first(Role::Variant).is_none() {
        return Ok(None);
    }
    let at_mix_row = |error: Error| match columns.mix_row {
        Some(row) => error.at(Place::Row(row.number)),
        None => error,
    };
    let mut portions = Vec::new();
    for column in columns.with(Role::Variant) {
        let amount = match columns.mix_row {
            Some(row) => values.amount(row, column).map_err(at_mix_row)?,
            None => Some(Exact::ONE),
        };
        portions.push(Portion {
            product: columns.header.title(column).product_name(),
            amount: amount.unwrap_or(Exact::ZERO),
        });
    }
    let products = listed(portions.iter().map(|it| quoted(&it.product)));
    found.tell(match columns.mix_row {
        Some(row) => format!(
            "read a time for each of {products}, with their mix from row {}",
            row.number
        ),
        None => format!(
            "read a time for each of {products}, in equal shares; a row `Mix` gives other shares"
        ),
    });
    shares(&portions).map(Some).map_err(at_mix_row)
}
