//! The question that the chart's colours answer, and their legend.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashSet};

use ratatui::text::{Line, Span};

use super::PlanView;
use crate::plan::{Revised, Revision, issued};
use crate::shop::{OpId, PerOp, Shop, Standing};
use crate::tui::action::Action;
use crate::tui::desk::Desk;
use crate::tui::dialog::Menu;
use crate::tui::theme::{COLOURS, Theme, Tint, has_more_jobs_than_colours};

#[derive(Clone, Debug, PartialEq)]
pub enum ColourBy {
    Standing,
    Job,
    Change,
    Family,
    /// The header of a detail from the export.
    Detail(String),
}

/// A colour, and what it stands for.
type Meaning = (Tint, String);

#[derive(Default)]
pub struct Colouring {
    /// Until one is chosen, the shop's size decides.
    chosen: Option<ColourBy>,
    pub tints: PerOp<Tint>,
    pub legend: Vec<Meaning>,
    made_for: Option<Basis>,
}

/// All that the colours depend on.
#[derive(PartialEq)]
struct Basis {
    revision: u64,
    is_derived: bool,
    by: ColourBy,
}

impl Colouring {
    fn by(&self, shop: &Shop) -> ColourBy {
        let usual =
            if has_more_jobs_than_colours(shop) { ColourBy::Standing } else { ColourBy::Job };
        self.chosen.clone().unwrap_or(usual)
    }

    pub fn refresh(&mut self, desk: &Desk) {
        let shop = desk.shop();
        let by = self.by(shop);
        let wanted = Some(Basis {
            revision: desk.workspace.revision(),
            is_derived: desk.is_derived(),
            by: by.clone(),
        });
        if self.made_for == wanted {
            return;
        }
        self.made_for = wanted;
        (self.tints, self.legend) = match by {
            ColourBy::Standing => by_standing(desk),
            ColourBy::Job => by_job(shop),
            ColourBy::Change => by_change(desk),
            ColourBy::Family => by_value(shop, |op| shop.op(op).family.as_deref()),
            ColourBy::Detail(header) => by_value(shop, |op| detail(shop, op, &header)),
        };
    }

    /// Whether the jobs' table is all the legend that the colours need.
    pub fn is_self_evident(&self) -> bool {
        self.legend.is_empty()
    }
}

pub fn legend_entry(theme: Theme, (tint, meaning): &Meaning) -> Line<'static> {
    let style = if *tint == Tint::Late { theme.bad() } else { Default::default() };
    let swatch = match (theme.has_colour(), tint) {
        (true, _) => " ■ ",
        (false, Tint::Late) => " ▓ ",
        (false, _) => " ▒ ",
    };
    Line::from(vec![
        Span::styled(swatch, theme.shape(*tint, 0.0)),
        Span::styled(format!("{meaning} "), style),
    ])
}

fn by_job(shop: &Shop) -> (PerOp<Tint>, Vec<Meaning>) {
    let tints = shop.ops().iter().map(|op| Tint::Job(op.job)).collect();
    let caveat = (Tint::Plain, format!("by job: the {COLOURS} colours repeat"));
    let legend = if has_more_jobs_than_colours(shop) { vec![caveat] } else { Vec::new() };
    (tints, legend)
}

fn by_standing(desk: &Desk) -> (PerOp<Tint>, Vec<Meaning>) {
    let shop = desk.shop();
    let slacks = desk.derived().slacks();
    let tints = shop.ops().iter().map(|op| Standing::of(slacks[op.job]).into()).collect();
    let planned = || desk.workspace.plan().completions(shop).map(|(job, _)| job);
    let mut legend = Vec::new();
    for standing in Standing::ALL {
        let jobs = planned().filter(|&job| Standing::of(slacks[job]) == standing).count();
        let mut meaning = format!("{jobs} {}", standing.label());
        if standing == Standing::Late
            && desk.is_derived()
            && let Some(holdup) = desk.derived().holdup()
        {
            meaning += &format!(", queuing at {}", shop.resource_name(holdup));
        }
        if jobs > 0 {
            legend.push((standing.into(), meaning));
        }
    }
    (tints, legend)
}

fn by_change(desk: &Desk) -> (PerOp<Tint>, Vec<Meaning>) {
    const KINDS: [(Tint, &str); 4] = [
        (Tint::Series(0), "on another machine"),
        (Tint::Series(6), "reordered"),
        (Tint::Series(2), "new"),
        (Tint::Calm, "only at another time"),
    ];
    let workspace = &desk.workspace;
    let revision = Revision::of(desk.shop(), &workspace.lists_on_the_floor(), workspace.plan());
    let mut tints: PerOp<_> = desk.shop().ops().iter().map(|_| Tint::Plain).collect();
    let mut counts = [0; KINDS.len()];
    for (op, revised) in revision.ops {
        let kind = match revised {
            Revised::Reassigned(_) => 0,
            Revised::Reordered => 1,
            Revised::New => 2,
            Revised::Shifted => 3,
        };
        tints[op] = KINDS[kind].0;
        counts[kind] += 1;
    }
    let found = KINDS.into_iter().zip(counts).filter(|&(_, count)| count > 0);
    let mut legend: Vec<_> = found.map(|((tint, what), n)| (tint, format!("{n} {what}"))).collect();
    let since =
        if issued(workspace.plans()).is_some() { "as issued" } else { "as before the edit" };
    legend.push((Tint::Plain, since.to_owned()));
    (tints, legend)
}

/// The values with the most operations get the colours.
fn by_value<'a>(
    shop: &'a Shop,
    value: impl Fn(OpId) -> Option<&'a str>,
) -> (PerOp<Tint>, Vec<Meaning>) {
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
    shop.ops().keys().filter_map(&value).for_each(|text| *counts.entry(text).or_default() += 1);
    let mut values: Vec<_> = counts.keys().copied().collect();
    values.sort_by_key(|text| Reverse(counts[text]));
    let others = values.split_off(COLOURS.min(values.len()));
    let tint = |op| {
        let index = values.iter().position(|&text| Some(text) == value(op));
        index.map_or(Tint::Plain, Tint::Series)
    };
    let tints: PerOp<_> = shop.ops().keys().map(tint).collect();
    let named = values.iter().enumerate();
    let mut legend: Vec<_> = named.map(|(n, &text)| (Tint::Series(n), text.to_owned())).collect();
    let has_none = shop.ops().keys().any(|op| value(op).is_none());
    match (&others[..], has_none) {
        ([], false) => {}
        ([], true) => legend.push((Tint::Plain, "none".to_owned())),
        ([only], false) => legend.push((Tint::Plain, (*only).to_owned())),
        _ => legend.push((Tint::Plain, "others".to_owned())),
    }
    (tints, legend)
}

/// What the export says of the job and of the step: each header with its text.
pub fn details(shop: &Shop, op: OpId) -> impl Iterator<Item = (&str, &str)> {
    shop.job_of(op).details.iter().chain(shop.op(op).details.iter())
}

fn detail<'a>(shop: &'a Shop, op: OpId, wanted: &str) -> Option<&'a str> {
    details(shop, op).find(|&(header, _)| header == wanted).map(|(_, text)| text)
}

pub fn choose(view: &mut PlanView, desk: &Desk) -> Action {
    let shop = desk.shop();
    let mut choices = vec![
        (Some('l'), "Late, tight or comfortable", ColourBy::Standing),
        (Some('o'), "Job", ColourBy::Job),
        (Some('c'), "What changed", ColourBy::Change),
    ];
    if desk.derived().has_families() {
        choices.push((Some('f'), "Family", ColourBy::Family));
    }
    let mut seen = HashSet::new();
    let headers = shop.ops().keys().flat_map(|op| details(shop, op)).map(|(header, _)| header);
    for (header, number) in headers.filter(|header| seen.insert(*header)).zip(1..) {
        choices.push((char::from_digit(number, 10), header, ColourBy::Detail(header.to_owned())));
    }
    let present = view.colouring.by(shop);
    let cursor = choices.iter().position(|(.., by)| *by == present).unwrap_or(0);
    let menu = choices.into_iter().fold(Menu::new("Colour by"), |menu, (key, label, by)| {
        menu.item(key, label, Action::set(|view: &mut PlanView| view.colouring.chosen = Some(by)))
    });
    Action::ask(menu.cursor(cursor))
}
