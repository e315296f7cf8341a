//! The last stage: from records to a shop. Only here do a table's names become ids.

mod calendar;
mod changeovers;
mod families;
mod finish;
mod jobs;
mod machines;
mod progress;
mod remarks;

use changeovers::ChangeoverBuilder;
use families::FamilyNames;
pub use finish::{finish, summary};
use jobs::JobBuilder;
use machines::ResourceNames;

use crate::files::import::coverage::{Coverage, ShopRead};
use crate::files::import::error::{Fault, ImportError};
use crate::files::import::glossary::Glossary;
use crate::files::import::notation::Notation;
use crate::files::import::options::FaultyJobs;
use crate::files::import::question::Answer;
use crate::files::import::records::{
    self, CalendarRecord, JobReader, MachineCells, Routes, Statuses, StepReader, Vendors,
    WorkReader,
};
use crate::files::import::report::Report;
use crate::files::import::roles::Layout;
use crate::files::import::source::Source;
use crate::files::import::vocabulary::Role;
use crate::files::import::warning::Warning;
use crate::shop::Shop;
use crate::words::count;

/// Each kind of record is added as soon as it is read, so faults are listed by kind and by job.
pub fn shop(source: Source, layout: &Layout, report: &mut Report) -> Result<ShopRead, ImportError> {
    let options = source.options;
    let statuses = Statuses::survey(layout, Glossary(&options.words), report);
    let Routes { all: routes, lists } = records::routes(layout, options, &statuses, report);
    let notation = Notation::survey(source, &layout.tables(), report)?;
    let mut shop = source.empty_shop(notation.start());

    let vendors = Vendors::survey(&layout.operations, &routes);
    let machines = MachineCells::of(layout, &routes, &lists, &vendors, report);
    let names = ResourceNames::add_all(&machines, options, &mut shop, report);
    let calendar = CalendarRecord::read(layout, &notation, report);

    let orders = records::orders(layout, &routes, report);
    let limits = source.empty_shop(notation.start());
    let work = WorkReader { notation: &notation, vendors: &vendors, limits };
    let reader = JobReader::new(options, &orders, StepReader::new(layout, &statuses, work), report);
    let mut families = FamilyNames::default();
    let mut jobs = JobBuilder::new(&names, &mut families);
    add_jobs(source, &reader, &mut jobs, &mut shop, report);
    jobs.add_needs(&records::needs(layout, &orders, report), &mut shop, report);
    let mut coverage = jobs.finish(calendar.now(), &mut shop, report);

    let mut changeovers = ChangeoverBuilder::new(&names, families);
    for table in &layout.changeovers {
        changeovers.add_table(table, &notation, &mut shop, report);
    }
    changeovers.mount(layout, &mut shop, report);
    if !report.has_faults() {
        changeovers.compare(source, layout, &shop, report);
    }

    let place = layout.operations.sheet.place();
    calendar::add(calendar, &place, &names, &mut shop, report);
    calendar::keep_open(&machines.vendors, &names, &mut shop, report);

    report.check()?;
    if shop.jobs().is_empty() {
        return Err(ImportError::new(place, why_empty(&coverage)));
    }
    coverage.roles = Some(roles_read(layout));
    coverage.printed = notation.printed(&layout.operations);
    let read = ShopRead { shop, coverage };
    remarks::review(&read, source, layout, &notation, report)?;
    Ok(read)
}

fn roles_read(layout: &Layout) -> Vec<Role> {
    let tables = layout.tables();
    let roles = Role::offered().filter(|&role| tables.iter().any(|table| table.has(role)));
    roles.chain(layout.all_zero_roles.iter().copied()).collect()
}

/// Each job has a report of its own, which is dropped if the job is closed or skipped.
fn add_jobs<'a>(
    source: Source,
    reader: &JobReader<'a>,
    jobs: &mut JobBuilder<'a, '_>,
    shop: &mut Shop,
    report: &mut Report,
) {
    let had_faults = report.has_faults();
    let mut faulty = 0;
    for place in 0..reader.job_count() {
        let mut own = Report::default();
        let job = reader.read(place, &mut own);
        // A job is not skipped for a question, since the answer would mend every such row at once.
        let is_faulty = own.has_faults() && !own.has_questions();
        if job.is_closed() {
            jobs.close(job.name);
        } else if is_faulty && source.options.faulty_jobs == Some(FaultyJobs::Skip) {
            if let Some(Fault { place, why }) = own.check().err().and_then(ImportError::into_first)
            {
                let warning = Warning::new(place, format!("{why}, so the job was left out"));
                report.warn_of_case("skipped", warning);
            }
            jobs.skip(job.name);
        } else {
            faulty += usize::from(is_faulty);
            report.absorb(own);
            jobs.add(job, shop, report);
        }
    }
    let are_few = faulty > 0 && faulty * 2 < reader.job_count();
    if are_few && !had_faults && source.options.faulty_jobs.is_none() {
        let meaning = format!("plan without {}", count(faulty, "job"));
        report.offer_way_out(Answer::FaultyJobs(FaultyJobs::Skip).meaning(meaning));
    }
}

fn why_empty(coverage: &Coverage) -> &'static str {
    if !coverage.skipped.is_empty() {
        "every open job has a row that cannot be read"
    } else if !coverage.closed.is_empty() {
        "every job is complete or cancelled, so there is nothing to plan"
    } else {
        "no rows follow the header"
    }
}
