//! From sheets to a shop.
//!
//! `columns` finds each sheet's headers, `layout` says what the sheets are to each other, `routes`
//! puts the operations in order, `notation` reads the values, and `jobs` builds the shop.

mod cells;
mod columns;
mod headers;
mod hours;
mod jobs;
mod layout;
mod machines;
mod matrices;
mod notation;
mod numbers;
mod priorities;
mod roles;
mod routes;
mod rows;
mod summary;
mod units;

pub use cells::{Cell, Row};
pub use columns::Table;
pub use headers::known_headers;
use layout::Layout;
pub use notation::Notation;
pub use numbers::{Decimal, Unit};
pub use roles::Role;

use super::sheet::{self, Sheet};
use super::{ImportError, Options, Report, Source};
use crate::shop::Shop;

pub fn read(source: Source, sheets: Vec<Sheet>, report: &mut Report) -> Result<Shop, ImportError> {
    if source.options.instance.is_some() {
        report.note("A table holds one shop, so --instance was not needed.");
    }
    let routings = match &source.options.routings {
        Some(path) => {
            let options = &Options { sheets: Vec::new(), ..source.options.clone() };
            let source = Source { path, options };
            sheet::of_file(source, &source.load()?, report)?
        }
        None => Vec::new(),
    };
    let layout = Layout::of(source, &sheets, &routings, report)?;
    let routes = routes::of(&layout, report);
    let notation = Notation::survey(source, &layout.tables(), report)?;
    let mut shop = source.empty_shop(notation.clock().map(|clock| clock.start()));
    let machines = machines::add(&layout, &routes, &mut shop, report);
    let jobs = jobs::join(&layout, &routes, report);
    let builder =
        jobs::Builder { options: source.options, notation: &notation, machines: &machines };
    builder.add(&jobs, &mut shop, report);
    hours::add(&layout, &notation, &machines, &mut shop, report);
    report.check()?;
    if shop.jobs().is_empty() {
        return Err(ImportError::new(layout.operations.sheet.place(), "no rows follow the header"));
    }
    notation.check_units(source, &shop)?;
    summary::remark(&layout, &shop, report);
    Ok(shop)
}
