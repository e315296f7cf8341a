//! The rows of a Gantt chart: what each holds, and where it stands.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};
use std::ops::Range;

use crate::plan::Plan;
use crate::shop::{JobId, MachineId, OpId, Resource, Shop};

/// Past this many at once, an unlimited centre's bars are drawn over each other.
pub const MOST_LANES: usize = 60;
const HEADING_HEIGHT: f64 = 20.0;
const MOST_LANE_HEIGHT: f64 = 22.0;

/// What a chart has a row for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum GanttBy {
    Machines,
    Jobs,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RowKind {
    Machine(MachineId),
    /// A centre's name, above its machines.
    Heading,
    Job(JobId),
}

pub struct GanttRow<'a> {
    pub name: &'a str,
    pub kind: RowKind,
    /// Strips of bars, one under another. Only an unlimited centre has several.
    pub lanes: Vec<Vec<OpId>>,
    /// Counts machines and jobs down the chart. A centre's rows share one number.
    pub band: usize,
    pub is_in_centre: bool,
    /// Counted from the top of the first row.
    pub y: Range<f64>,
}

impl<'a> GanttRow<'a> {
    fn new(name: &'a str, kind: RowKind, band: usize, lanes: Vec<Vec<OpId>>) -> Self {
        Self { name, kind, lanes, band, is_in_centre: false, y: 0.0..0.0 }
    }

    /// Each lane's operations, and where it stands.
    pub fn placed_lanes(&self) -> impl Iterator<Item = (&[OpId], Range<f64>)> {
        let height = (self.y.end - self.y.start) / self.lanes.len() as f64;
        self.lanes.iter().enumerate().map(move |(index, ops)| {
            let top = self.y.start + index as f64 * height;
            (&ops[..], top..top + height)
        })
    }
}

pub fn rows<'a>(shop: &'a Shop, plan: &Plan, by: GanttBy) -> Vec<GanttRow<'a>> {
    let mut rows = match by {
        GanttBy::Machines => of_machines(shop, plan),
        GanttBy::Jobs => of_jobs(shop, plan),
    };
    let usual = usual_height(by, rows.iter().filter(|row| row.kind != RowKind::Heading).count());
    let mut top = 0.0;
    for row in &mut rows {
        let height = match row.lanes.len() {
            0 => HEADING_HEIGHT,
            1 => usual,
            lanes => lanes as f64 * usual.min(MOST_LANE_HEIGHT),
        };
        row.y = top..top + height;
        top += height;
    }
    rows
}

/// The more rows, the lower each.
fn usual_height(by: GanttBy, rows: usize) -> f64 {
    match (by, rows) {
        (GanttBy::Machines, 0..=16) => 44.0,
        (GanttBy::Jobs, 0..=16) => 32.0,
        (_, 17..=60) => 22.0,
        _ => 14.0,
    }
}

fn of_jobs<'a>(shop: &'a Shop, plan: &Plan) -> Vec<GanttRow<'a>> {
    let row = |(band, (id, _))| {
        let job = shop.job(id);
        GanttRow::new(&job.name, RowKind::Job(id), band, vec![job.ops.clone().collect()])
    };
    plan.completions(shop).enumerate().map(row).collect()
}

fn of_machines<'a>(shop: &'a Shop, plan: &Plan) -> Vec<GanttRow<'a>> {
    let mut work = plan.by_machine(shop);
    let mut rows = Vec::new();
    for (band, resource) in shop.resources().enumerate() {
        let is_centre = match resource {
            Resource::Machine(machine) => shop.machine(machine).is_unlimited,
            Resource::Centre(_) => true,
        };
        if is_centre {
            rows.push(GanttRow::new(
                shop.resource_name(resource),
                RowKind::Heading,
                band,
                Vec::new(),
            ));
        }
        for id in shop.members(resource) {
            let machine = shop.machine(id);
            let ops = std::mem::take(&mut work[id]);
            let row = if machine.is_unlimited {
                GanttRow::new("no queue", RowKind::Machine(id), band, lanes(plan, &ops))
            } else {
                GanttRow::new(&machine.name, RowKind::Machine(id), band, vec![ops])
            };
            rows.push(GanttRow { is_in_centre: is_centre, ..row });
        }
    }
    rows
}

/// Puts each operation, taken by start, in the topmost lane that is free. That needs the fewest.
fn lanes(plan: &Plan, ops: &[OpId]) -> Vec<Vec<OpId>> {
    let mut lanes = vec![Vec::new(); MOST_LANES];
    let mut free: BTreeSet<_> = (0..MOST_LANES).collect();
    let mut busy_until = BinaryHeap::new();
    for (op, slot) in ops.iter().filter_map(|&op| Some((op, plan.slot(op)?))) {
        while let Some(&Reverse((end, lane))) = busy_until.peek()
            && (end <= slot.start || free.is_empty())
        {
            busy_until.pop();
            free.insert(lane);
        }
        let lane = free.pop_first().unwrap_or_default();
        lanes[lane].push(op);
        busy_until.push(Reverse((slot.end, lane)));
    }
    let used = lanes.iter().filter(|lane| !lane.is_empty()).count();
    lanes.truncate(used.max(1));
    lanes
}
