//! Writing the last export: the names of its jobs, and whatever the shop now has otherwise.

use std::collections::HashSet;
use std::fmt::{self, Display, Formatter};

use super::job::JobFields;
use super::plant;
use super::step::{StepLine, steps};
use super::values::{commas, moment, quoted};
use crate::plan::{LastExport, NamedNeed, Plant, StepName};
use crate::shop::{JobSpec, Shop, Time};

const NAMES_A_LINE: usize = 8;

/// A line or a job each, so that the journal records only those that change.
pub fn last_export(shop: &Shop, export: &LastExport) -> Vec<String> {
    let mut lines = Lines(vec!["    last_export: (\n".to_owned()]);
    lines.list_if_any("flags", export.flags.iter().map(|flag| quoted(flag)));
    if export.now != Time::ZERO {
        lines.field("now", moment(shop, export.now));
    }
    let names = export.jobs.chunks(NAMES_A_LINE);
    lines.list("jobs", names.map(|jobs| commas(jobs.iter().map(|job| quoted(&job.name)))));
    lines.list_if_any("differing", export.jobs.iter().filter_map(|job| if_differing(shop, job)));
    if has_other_needs(shop, export) {
        lines.list("needs", export.needs.iter().map(need));
    }
    lines.plant(&export.plant, &Plant::of(shop));
    lines.0.push("    ),\n".to_owned());
    lines.0
}

struct Lines(Vec<String>);

impl Lines {
    fn field(&mut self, name: &str, value: impl Display) {
        self.0.push(format!("        {name}: {value},\n"));
    }

    fn list(&mut self, name: &str, items: impl Iterator<Item = impl Display>) {
        self.0.push(format!("        {name}: [\n"));
        self.0.extend(items.map(|item| format!("            {item},\n")));
        self.0.push("        ],\n".to_owned());
    }

    fn list_if_any(&mut self, name: &str, items: impl Iterator<Item = impl Display>) {
        let mut items = items.peekable();
        if items.peek().is_some() {
            self.list(name, items);
        }
    }

    fn plant(&mut self, exported: &Plant, own: &Plant) {
        if let Some(week) = &exported.shifts {
            self.field("shifts", quoted(&week.to_string()));
        }
        if exported.holidays != own.holidays {
            self.field("holidays", plant::holidays(&exported.holidays));
        }
        if exported.centres != own.centres {
            let centres = exported.centres.iter();
            self.list("centres", centres.map(|(name, members)| plant::centre(name, members)));
        }
        if exported.hours != own.hours {
            let hours = exported.hours.iter();
            self.list("hours", hours.map(|(name, week)| plant::pair(name, &week.to_string())));
        }
        if exported.changeovers != own.changeovers {
            let rules = exported.changeovers.iter().map(|(rule, &time)| {
                plant::rule(rule.place.as_deref(), &rule.from, &rule.to, time)
            });
            self.list("changeovers", rules);
        }
        if exported.mounted != own.mounted {
            let mounted = exported.mounted.iter();
            self.list(
                "mounted",
                mounted.map(|(name, family)| plant::mounted(name, family.as_ref())),
            );
        }
    }
}

/// The route is left out if the shop has the same.
fn if_differing<'a>(shop: &'a Shop, job: &'a JobSpec) -> Option<impl Display + 'a> {
    let own = shop.job_named(&job.name).map(|own| shop.job(own));
    let has_same_route = own.is_some_and(|own| {
        own.ops.len() == job.route.len()
            && steps(shop, own).zip(&job.route).all(|(own, step)| own.is_as_exported(step))
    });
    if has_same_route && own.map(JobFields::of) == Some(JobFields::of_spec(job)) {
        return None;
    }
    Some(fmt::from_fn(move |f| {
        JobFields::of_spec(job).write(f, shop)?;
        if !has_same_route {
            route(f, shop, job)?;
        }
        f.write_str(")")
    }))
}

fn route(f: &mut Formatter, shop: &Shop, job: &JobSpec) -> fmt::Result {
    writeln!(f, ", route: [")?;
    for step in &job.route {
        writeln!(f, "                {},", StepLine::exported(shop, step))?;
    }
    f.write_str("            ]")
}

fn has_other_needs(shop: &Shop, export: &LastExport) -> bool {
    if shop.needs().is_empty() {
        return !export.needs.is_empty();
    }
    let names: HashSet<_> = export.jobs.iter().map(|job| &*job.name).collect();
    export.needs != NamedNeed::among(shop, |job| names.contains(job))
}

fn need(need: &NamedNeed) -> String {
    let text = |name: &StepName| format!("{}.{}", name.job, name.step);
    plant::pair(&text(&need.op), &text(&need.needed))
}
