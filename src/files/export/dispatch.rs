//! Dispatch lists: what each machine runs now, and then its work by priority.

use typed_index_collections::ti_vec;

use super::details::RowDetails;
use super::table::PrintLayout;
use super::tables::{PREPARATION, machines_by_centre};
use super::wording::{as_of, instruction, machine_heading};
use super::{Cell, Shown, Table};
use crate::plan::{Entry, Lists, Preparation};
use crate::shop::{MachineId, OpId, PerMachine, Share, Shop, Time, Topic};

#[derive(Clone, Copy, PartialEq)]
pub enum ListColumn {
    Machine,
    Job,
    Step,
    ExpectedArrival,
    Start,
    End,
    Duration,
    Due,
    /// The machine that the job goes to next.
    Next,
    /// What to do before the run.
    First,
    /// The export's own number for the step.
    Number,
    Part,
    Description,
    Quantity,
}

use ListColumn::*;

/// Every list has these. In tables for programs they come first, in this order.
pub const ALWAYS: [ListColumn; 9] =
    [Machine, Job, Step, ExpectedArrival, Start, End, Duration, Due, Next];
/// Each is left out if no list has anything in it.
const OPTIONAL: [ListColumn; 5] = [First, Number, Part, Description, Quantity];
/// What the work is, and then when. The step stands in for a missing number.
const ON_PAPER: [ListColumn; 11] =
    [Job, Number, Part, Description, Quantity, ExpectedArrival, Start, End, First, Due, Next];

impl ListColumn {
    fn header(self) -> &'static str {
        match self {
            Machine => "machine",
            Job => "job",
            Step => "step",
            ExpectedArrival => "expected_arrival",
            Start => "start",
            End => "end",
            Duration => "duration",
            Due => "due",
            Next => "next",
            First => PREPARATION,
            Number => "op",
            Part => "part",
            Description => "description",
            Quantity => "qty",
        }
    }
}

pub struct DispatchLine {
    op: OpId,
    machine: MachineId,
    expected_arrival: Time,
    duration: Time,
    is_running: bool,
    preparation: Preparation,
}

pub struct DispatchList {
    pub machine: MachineId,
    pub lines: Vec<DispatchLine>,
}

pub struct Dispatch<'a> {
    shown: &'a Shown<'a>,
    lists: Vec<DispatchList>,
    /// Every list has the same columns, so that they read back as one table.
    filled: Vec<ListColumn>,
}

impl<'a> Dispatch<'a> {
    pub fn of(shown: &'a Shown<'a>) -> Self {
        let Shown { shop, plan, .. } = *shown;
        let mut running: PerMachine<Vec<Entry>> = ti_vec![Vec::new(); shop.machines().len()];
        for (&op, record) in shop.progress().iter().filter(|(_, record)| record.end.is_none()) {
            running[record.machine].push(Entry { op, expected_arrival: record.start });
        }
        let Lists(waiting) = Lists::of(shop, plan);
        let durations = plan.durations(shop);
        let preparations = plan.preparations(shop);
        let list = |machine: MachineId| {
            let line = |&Entry { op, expected_arrival }| DispatchLine {
                op,
                machine,
                expected_arrival,
                duration: durations[op],
                is_running: shop.progress().contains_key(&op),
                preparation: preparations[op],
            };
            let is_listed = |it: &&Entry| {
                plan.slot(it.op).is_some_and(|slot| shown.is_listed(it.op, machine, slot.start))
            };
            let entries = running[machine].iter().chain(&waiting[machine]).filter(is_listed);
            DispatchList { machine, lines: entries.map(line).collect() }
        };
        let lists = machines_by_centre(shop).map(list).filter(|list| !list.lines.is_empty());
        let mut this = Self { shown, lists: lists.collect(), filled: ALWAYS.into() };
        for column in OPTIONAL {
            if this.lines().any(|line| this.cell(line, column) != Cell::Empty) {
                this.filled.push(column);
            }
        }
        this
    }

    /// One for each machine that has work to show, in the order of a chart.
    pub fn lists(&self) -> &[DispatchList] {
        &self.lists
    }

    fn lines(&self) -> impl Iterator<Item = &DispatchLine> {
        self.lists.iter().flat_map(|list| &list.lines)
    }

    pub fn cell(&self, line: &DispatchLine, column: ListColumn) -> Cell {
        let Shown { shop, plan, .. } = *self.shown;
        let op = line.op;
        let job = shop.job_of(op);
        let step = shop.op(op);
        let name = |machine| &*shop.machine(machine).name;
        match column {
            Machine => name(line.machine).into(),
            Job => Cell::from(&*job.name),
            Step => shop.step(op).into(),
            ExpectedArrival => Cell::moment(shop, line.expected_arrival),
            Start => plan.slot(op).map(|slot| Cell::moment(shop, slot.start)).into(),
            End => plan.slot(op).map(|slot| Cell::moment(shop, slot.end)).into(),
            Duration => line.duration.into(),
            Due => Cell::due(shop, job.due),
            Next => shop.next(op).map(|next| name(plan.machine(shop, next))).into(),
            First => line.first(shop).into(),
            Number => step.number.as_deref().into(),
            Part => job.details.about(Topic::Part).or(step.details.about(Topic::Part)).into(),
            Description => {
                let texts = [&job.details, &step.details].map(|it| it.about(Topic::Description));
                joined(texts.map(|text| text.map(str::to_owned)), ": ").into()
            }
            Quantity => job.quantity.map(|quantity| quantity.to_f64()).into(),
        }
    }

    /// Whether the lists say what the work is without their details.
    pub fn names_the_work(&self) -> bool {
        self.filled.contains(&Part) || self.filled.contains(&Description)
    }

    pub fn table<'l>(
        &self,
        name: &str,
        columns: &[ListColumn],
        lines: impl IntoIterator<Item = &'l DispatchLine>,
    ) -> Table {
        let Shown { shop, plan, .. } = *self.shown;
        let mut table = Table::new(name, columns.iter().map(|column| column.header()));
        for line in lines {
            let cells = columns.iter().map(|&column| self.cell(line, column));
            let row = table.detailed_row(cells, RowDetails::of_step(shop, line.op));
            row.is_late = plan.is_late(shop, shop.op(line.op).job);
            row.is_running = line.is_running;
        }
        table
    }

    /// Every machine's list, one after another. Parts and descriptions are among its details.
    pub fn all_in_one(&self) -> Table {
        let columns = self.filled.iter().copied().filter(|it| ![Part, Description].contains(it));
        self.table("Dispatch lists", &columns.collect::<Vec<_>>(), self.lines())
    }

    /// A table for each machine. What is not printed follows what is, so that it still reads back.
    pub fn handouts(&self) -> impl Iterator<Item = (MachineId, Table)> {
        let shop = self.shown.shop;
        let is_numbered = self.lines().all(|line| shop.op(line.op).number.is_some());
        let mut printed = Vec::from(ON_PAPER);
        if !is_numbered {
            printed.insert(1, Step);
        }
        if !self.names_the_work() {
            let after_end = printed.iter().take_while(|&&column| column != First).count();
            printed.insert(after_end, Duration);
        }
        printed.retain(|column| self.filled.contains(column));
        let others = self.filled.iter().copied().filter(|column| !printed.contains(column));
        let columns: Vec<_> = printed.iter().copied().chain(others).collect();
        self.lists.iter().map(move |&DispatchList { machine, ref lines }| {
            let mut table = self.table(&shop.machine(machine).name, &columns, lines);
            table.handout = Some(PrintLayout {
                title: machine_heading(shop, machine),
                caption: self.caption(machine),
                columns: printed.len(),
            });
            (machine, table)
        })
    }

    /// What a machine's printed list says of itself.
    pub fn caption(&self, machine: MachineId) -> String {
        let shop = self.shown.shop;
        let last_day = self.shown.until.map(|until| Cell::due(shop, Some(until)).shown());
        let until = last_day.map_or_else(String::new, |day| format!(", to the end of {day}"));
        let order = if shop.machine(machine).is_unlimited {
            "There is no queue: nothing waits for the work above it."
        } else {
            "Highest priority first."
        };
        let others = if self.shown.is_filtered() { " Other jobs are left out." } else { "" };
        format!("Dispatch list for {}{}{until}. {order}{others}", shop.name, as_of(shop))
    }
}

impl DispatchLine {
    /// "running, 26 left", or what to do before the run.
    fn first(&self, shop: &Shop) -> Option<String> {
        let state = if self.is_running {
            Some("running".to_owned())
        } else {
            instruction(shop, self.op, self.preparation)
        };
        joined([state, self.pieces_left(shop)], ", ")
    }

    /// `None` unless some are done.
    fn pieces_left(&self, shop: &Shop) -> Option<String> {
        let done = shop.op(self.op).done.share;
        if done == Share::NONE {
            return None;
        }
        let left = shop.job_of(self.op).quantity?.to_f64() * (1.0 - done.to_f64());
        Some(format!("{} left", Cell::from(left).shown()))
    }
}

/// `None` if there is no text at all.
pub fn joined(texts: impl IntoIterator<Item = Option<String>>, separator: &str) -> Option<String> {
    texts.into_iter().flatten().reduce(|all, next| all + separator + &next)
}
