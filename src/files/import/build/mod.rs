//! The last stage: from records to a shop. Only here do a table's names become ids.

mod calendar;
mod changeovers;
mod families;
mod finish;
mod jobs;
mod machines;
mod remarks;

pub use finish::{finish, summary};

use changeovers::Changeovers;
use jobs::Jobs;
use machines::Names;

use crate::files::import::coverage::Coverage;
use crate::files::import::error::ImportError;
use crate::files::import::notation::Notation;
use crate::files::import::records::{self, CalendarRecord, JobReader, Machines};
use crate::files::import::report::Report;
use crate::files::import::roles::Layout;
use crate::files::import::source::Source;
use crate::files::import::vocabulary::Role;
use crate::shop::Shop;

/// Each kind of record is added as soon as it is read, so faults are listed by kind and by job.
pub fn shop(
    source: Source,
    layout: &Layout,
    report: &mut Report,
) -> Result<(Shop, Coverage), ImportError> {
    let (routes, lists) = records::routes(layout, report);
    let notation = Notation::survey(source, &layout.tables(), report)?;
    let mut shop = source.empty_shop(notation.start());

    let machines = Machines::of(layout, &routes, &lists, report);
    let names = Names::add_all(&machines, source.options, &mut shop, report);

    let orders = records::orders(layout, &routes, report);
    let reader = JobReader::new(source, &orders, &notation, report);
    let mut jobs = Jobs::new(&names);
    for place in 0..orders.len() {
        let job = reader.read(place, report);
        jobs.add(job, &mut shop, report);
    }
    jobs.add_needs(&records::needs(layout, &orders, report), &mut shop, report);
    let (unplaced, families) = jobs.finish(&mut shop, report);

    let mut changeovers = Changeovers::new(&names, families);
    for table in &layout.changeovers {
        changeovers.add_table(table, &notation, &mut shop, report);
    }
    changeovers.mount(layout, &mut shop, report);
    if !report.has_faults() {
        changeovers.compare(source, layout, &shop, report);
    }

    let place = layout.operations.sheet.place();
    calendar::add(CalendarRecord::read(layout, &notation), &place, &names, &mut shop, report);

    report.check()?;
    if shop.jobs().is_empty() {
        return Err(ImportError::new(place, "no rows follow the header"));
    }
    remarks::check_unit_of_due_dates(source, &notation, &shop)?;
    remarks::remark(layout, &shop, report);
    let has = |role: &Role| layout.tables().iter().any(|table| table.has(*role));
    let roles = Some(Role::offered().filter(has).collect());
    Ok((shop, Coverage { roles, unplaced, ..Coverage::default() }))
}
