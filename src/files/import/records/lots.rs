//! A job's pieces, and how many of them each step has yet to make.

use super::agreement::{Stated, disagreement, stated};
use super::orders::JobCells;
use super::route_cells::StepCells;
use super::work::StepPieces;
use crate::files::import::error::ImportError;
use crate::files::import::notation::Notation;
use crate::files::import::report::Report;
use crate::files::import::roles::Layout;
use crate::files::import::tables::{Cell, Row};
use crate::files::import::vocabulary::Role;
use crate::files::import::warning::Warning;

/// The cells that count a step's pieces as done or as left. The first says more.
const COUNTS: [Role; 3] = [Role::Left, Role::Completed, Role::Percent];

pub struct JobPieces<'a> {
    layout: &'a Layout<'a>,
    notation: &'a Notation,
    /// The first that the job's rows give.
    pieces: Option<f64>,
    /// Whether its steps have quantities of their own, as where scrap is allowed for.
    steps_differ: bool,
    /// The cell that counts the whole job's pieces as done or as left.
    count: Option<Cell<'a>>,
}

impl<'a> JobPieces<'a> {
    pub fn of(
        order: &JobCells<'a>,
        layout: &'a Layout,
        notation: &'a Notation,
        report: &mut Report,
    ) -> Self {
        let mut lots = Self { layout, notation, pieces: None, steps_differ: false, count: None };
        if layout.has_any_role(&COUNTS) {
            let mut cells = counts(|| order.rows.iter().copied());
            lots.count = cells.find(|cell| layout.is_about_jobs(cell.row.table, cell.column));
        }
        if !layout.has_role(Role::Quantity) {
            return lots;
        }
        let mut faults = Report::default();
        let quantities = stated(order, Role::Quantity, |cell| pieces(cell, notation), &mut faults);
        lots.pieces = quantities.first().map(|quantity| quantity.value);
        lots.steps_differ = quantities.len() > 1;
        let times_depend_on_it = layout.has_any_role(&[Role::PieceTime, Role::Rate, Role::Basis]);
        if times_depend_on_it {
            check(order, &quantities, &mut faults);
            report.absorb(faults);
        } else if faults.has_faults() || lots.steps_differ {
            // Such a quantity is not worth refusing the file for.
            report.note("A job whose quantity is not one number on all its rows has none.");
            lots.steps_differ = true;
        }
        lots
    }

    pub fn of_job(&self) -> Option<f64> {
        if self.steps_differ { None } else { self.pieces }
    }

    pub fn of_step(&self, step: &StepCells) -> Result<StepPieces, ImportError> {
        let own_quantity = if self.steps_differ { step.row().value(Role::Quantity) } else { None };
        let own_quantity = own_quantity.and_then(|cell| pieces(cell, self.notation).ok());
        let pieces = own_quantity.or(self.pieces);
        let mut cells = counts(|| step.rows());
        let own = cells.find(|it| !self.layout.is_about_jobs(it.row.table, it.column));
        let share = |cell: Option<Cell>| cell.map_or(Ok(1.0), |cell| self.share_left(cell, pieces));
        let by_step = share(own)?;
        let left = by_step.min(share(self.count)?);
        Ok(StepPieces { pieces: pieces.unwrap_or(1.0), left, is_begun: by_step < 1.0 })
    }

    /// The share of the `lot` that a count leaves to do. It is clamped, since a step may make more
    /// than was ordered.
    fn share_left(&self, count: Cell, lot: Option<f64>) -> Result<f64, ImportError> {
        let role = count.row.table.role_at(count.column);
        let whole = match role {
            Some(Role::Percent) => count.header().and_then(|header| header.percent_scale),
            _ => lot,
        };
        let Some(whole) = whole else { return Ok(1.0) };
        let number = count.part(count.text.trim_end_matches(['%', ' ']));
        let left = match role {
            Some(Role::Left) => self.notation.number(number)?,
            _ => whole - pieces(number, self.notation)?,
        };
        Ok(if whole > 0.0 { (left / whole).clamp(0.0, 1.0) } else { 1.0 })
    }
}

fn counts<'a, Rows>(rows: impl Fn() -> Rows) -> impl Iterator<Item = Cell<'a>>
where
    Rows: Iterator<Item = Row<'a>>,
{
    COUNTS.into_iter().flat_map(move |role| rows().filter_map(move |row| row.value(role)))
}

fn pieces(cell: Cell, notation: &Notation) -> Result<f64, ImportError> {
    match notation.number(cell)? {
        ..0.0 => Err(cell.fault("the quantity is negative")),
        pieces => Ok(pieces),
    }
}

/// For quantities on which the times depend.
fn check(order: &JobCells, quantities: &[Stated<f64>], report: &mut Report) {
    let mut cells = order.rows.iter().filter_map(|row| row.cell(Role::Quantity));
    if let Some(first) = cells.clone().next()
        && cells.all(Cell::is_blank)
    {
        report.fault(first.fault("the quantity is missing").about(order.name));
    }
    if let [first, other, ..] = *quantities {
        let why = disagreement(order, "quantities", first.cell, other.cell);
        let warning = Warning::new(other.cell.place(), format!("{why}, so each step has its own"));
        report.warn_of_case("quantities", warning);
    }
}
