//! Dispatch lists: what each machine runs now, and then its work by priority.

use typed_index_collections::ti_vec;

use super::details::RowDetails;
use super::table::Handout;
use super::tables::{PREPARATION, machines_by_centre};
use super::wording::{as_of, instruction, machine_heading};
use super::{Cell, Shown, Table};
use crate::plan::{Entry, Lists, Preparation};
use crate::shop::{MachineId, OpId, PerMachine, Share, Shop, Time, Topic};

#[derive(Clone, Copy, PartialEq)]
pub enum Column {
    Machine,
    Job,
    Step,
    ExpectedArrival,
    Start,
    End,
    Duration,
    Due,
    Next,
    First,
    /// The export's own number for the step.
    Number,
    Part,
    Description,
    Quantity,
}

use Column::*;

/// Every list has these. In tables for programs they come first, in this order.
pub const ALWAYS: [Column; 9] =
    [Machine, Job, Step, ExpectedArrival, Start, End, Duration, Due, Next];
/// Each is left out if no list has anything in it.
const OPTIONAL: [Column; 5] = [First, Number, Part, Description, Quantity];
/// What the work is, and then when. The step stands in for a missing number.
const ON_PAPER: [Column; 11] =
    [Job, Number, Part, Description, Quantity, ExpectedArrival, Start, End, First, Due, Next];

impl Column {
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

pub struct Line {
    op: OpId,
    machine: MachineId,
    expected_arrival: Time,
    duration: Time,
    is_running: bool,
    preparation: Preparation,
}

pub struct Dispatch<'a> {
    shown: &'a Shown<'a>,
    /// For each machine that has work to show, in the order of a chart.
    pub lists: Vec<(MachineId, Vec<Line>)>,
    /// Every list has the same columns, so that they read back as one table.
    filled: Vec<Column>,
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
            let line = |&Entry { op, expected_arrival }| Line {
                op,
                machine,
                expected_arrival,
                duration: durations[op],
                is_running: shop.progress().contains_key(&op),
                preparation: preparations[op],
            };
            let is_listed = |it: &&Entry| {
                plan.slot(it.op).is_some_and(|slot| shown.lists(it.op, machine, slot.start))
            };
            let entries = running[machine].iter().chain(&waiting[machine]).filter(is_listed);
            (machine, entries.map(line).collect::<Vec<_>>())
        };
        let lists = machines_by_centre(shop).map(list).filter(|(_, lines)| !lines.is_empty());
        let mut this = Self { shown, lists: lists.collect(), filled: ALWAYS.into() };
        for column in OPTIONAL {
            if this.lines().any(|line| this.cell(line, column) != Cell::Empty) {
                this.filled.push(column);
            }
        }
        this
    }

    fn lines(&self) -> impl Iterator<Item = &Line> {
        self.lists.iter().flat_map(|(_, lines)| lines)
    }

    pub fn cell(&self, line: &Line, column: Column) -> Cell {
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
        columns: &[Column],
        lines: impl IntoIterator<Item = &'l Line>,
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
        self.lists.iter().map(move |&(machine, ref lines)| {
            let mut table = self.table(&shop.machine(machine).name, &columns, lines);
            table.handout = Some(Handout {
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

impl Line {
    /// "running, 26 left", or what to do before the run.
    fn first(&self, shop: &Shop) -> Option<String> {
        let state = match self.is_running {
            true => Some("running".to_owned()),
            false => instruction(shop, self.op, self.preparation),
        };
        let done = Some(shop.op(self.op).done.share).filter(|&share| share > Share::NONE);
        let left = done.zip(shop.job_of(self.op).quantity).map(|(done, all)| {
            format!("{} left", Cell::from(all.to_f64() * (1.0 - done.to_f64())).shown())
        });
        joined([state, left], ", ")
    }
}

/// `None` if there is no text at all.
pub fn joined(texts: impl IntoIterator<Item = Option<String>>, separator: &str) -> Option<String> {
    texts.into_iter().flatten().reduce(|all, next| all + separator + &next)
}
