//! A plan's operations as the chart draws them.

use std::collections::HashSet;
use std::ops::Range;

use crate::plan::{Plan, Preparation, Slot};
use crate::shop::{Calendar, JobId, OpId, Shop, Standing, Time};
use crate::tui::theme::{Tint, has_more_jobs_than_colours};

/// The mark of a bar that the last change moved.
pub const MOVED: char = '*';
/// The mark of a bar that a freeze holds.
pub const FROZEN: char = '#';
/// What a setup or a changeover is drawn with.
pub const SETUP: char = '▂';
/// What the hours outside a machine's shifts are drawn with.
pub const CLOSED: char = '·';
/// What downtime is drawn with.
pub const DOWN: char = '▚';
/// What a wait is drawn with.
pub const WAIT: char = '┄';

/// Where bars cover each other, a later kind is on top.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Look {
    /// A thin line: planned against actual, or another plan.
    Ghost,
    /// Well in the background: the past, or what is filtered out.
    Dim,
    /// Slightly in the background, so that lit bars stand out.
    Muted,
    #[default]
    Solid,
    /// The selected job, or a chain.
    Lit,
    /// What the selected job needs, and what needs it.
    Linked,
    Selected,
}

#[derive(Clone, Copy, Debug)]
pub struct Bar {
    /// Gives the bar its name.
    pub op: OpId,
    pub slot: Slot,
    /// Where the bar begins: with a changeover, that is before its slot.
    pub begins: Time,
    /// Where its setup or changeover ends.
    pub runs_from: Time,
    /// Which of the machine's [`Layout::lanes`](super::Layout::lanes) it is in.
    pub lane: u16,
    pub look: Look,
    pub tint: Tint,
    /// Shown after the name.
    pub mark: Option<char>,
    /// The part after this is hatched: work past its due date, or some other fault.
    pub hatched_from: Option<Time>,
    /// Whether the wait after it, if it has one, is drawn.
    pub shows_wait: bool,
}

impl Bar {
    /// A plan's bars in the shop's order, each with its setup or changeover. They are solid, in the
    /// first lane, and hatched from their jobs' due dates. They have their jobs' colours while those
    /// suffice, and otherwise show how the jobs stand.
    pub fn all(shop: &Shop, plan: &Plan) -> impl Iterator<Item = Self> {
        let calendars = shop.calendars();
        let preparations = plan.preparations(shop);
        let slacks = has_more_jobs_than_colours(shop).then(|| plan.slacks(shop));
        plan.slots().map(move |(op, slot)| {
            let job = shop.op(op).job;
            let tint = slacks.as_ref().map_or(Tint::Job(job), |all| Standing::of(all[job]).into());
            let setup = setup_span(slot, preparations[op], &calendars[slot.machine]);
            Self { begins: setup.start, runs_from: setup.end, tint, ..Self::new(shop, op, slot) }
        })
    }

    /// One that is all run.
    pub(super) fn new(shop: &Shop, op: OpId, slot: Slot) -> Self {
        Self {
            op,
            slot,
            begins: slot.start,
            runs_from: slot.start,
            lane: 0,
            look: Look::Solid,
            tint: Tint::Job(shop.op(op).job),
            mark: None,
            hatched_from: shop.job_of(op).due,
            shows_wait: false,
        }
    }

    /// A plan's bars, with finished work dimmed. The selected operation's job and the work linked
    /// to it are lit, and show their waits.
    pub fn of_plan(shop: &Shop, plan: &Plan, selected: Option<OpId>) -> Vec<Self> {
        let lit = selected.map(|op| shop.op(op).job);
        let linked = lit.map(|job| linked_work(shop, job)).unwrap_or_default();
        let look = |op: OpId| {
            if selected == Some(op) {
                Look::Selected
            } else if lit == Some(shop.op(op).job) {
                Look::Lit
            } else if linked.contains(&op) {
                Look::Linked
            } else if shop.is_finished(op) {
                Look::Dim
            } else if lit.is_some() {
                Look::Muted
            } else {
                Look::Solid
            }
        };
        let restyled = |bar: Self| {
            let look = look(bar.op);
            Self { look, shows_wait: look >= Look::Lit, ..bar }
        };
        let mut bars = Vec::with_capacity(shop.ops().len());
        bars.extend(Self::all(shop, plan).map(restyled));
        bars
    }

    /// Moves the whole bar so that its slot starts then.
    pub fn move_to(&mut self, start: Time) {
        let by = start - self.slot.start;
        for time in
            [&mut self.begins, &mut self.slot.start, &mut self.runs_from, &mut self.slot.end]
        {
            *time += by;
        }
    }
}

/// The steps that a job needs with those before them, and those that need it with those after.
fn linked_work(shop: &Shop, job: JobId) -> HashSet<OpId> {
    let mut before = HashSet::new();
    let mut after = HashSet::new();
    let add_route = |ops: &mut HashSet<OpId>, from, step: fn(&Shop, OpId) -> Option<OpId>| {
        let mut next = Some(from);
        while let Some(op) = next
            && ops.insert(op)
        {
            next = step(shop, op);
        }
    };
    for need in shop.needs() {
        if shop.op(need.op).job == job {
            add_route(&mut before, need.needed, Shop::previous);
        } else if shop.op(need.needed).job == job {
            add_route(&mut after, need.op, Shop::next);
        }
    }
    &before | &after
}

/// A changeover lies just before its operation; a step's own setup is its first part.
fn setup_span(slot: Slot, preparation: Preparation, calendar: &Calendar) -> Range<Time> {
    let begins = calendar.latest_start(slot.start, preparation.changeover);
    begins..calendar.earliest_end(slot.start, preparation.setup).min(slot.end)
}
