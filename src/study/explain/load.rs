//! Each machine's load against its capacity, over the time that the plan has left to run.

use crate::plan::{Plan, Slot};
use crate::shop::{Calendar, OpId, PerMachine, Shop, Time};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
pub struct Period {
    pub from: Time,
    pub to: Time,
    /// The work planned in it.
    pub load: Time,
    /// The machine's open time in it.
    pub capacity: Time,
}

impl Period {
    /// From 0 to 1; none while the machine is closed.
    pub fn share(&self) -> Option<f64> {
        (self.capacity > Time::ZERO).then(|| self.load.to_f64() / self.capacity.to_f64())
    }

    pub fn percent(&self) -> String {
        self.share().map_or_else(|| "closed".to_owned(), |share| format!("{:.0}%", share * 100.0))
    }

    /// One cell of a bar that is `rows` high, counted from its foot: blank when the machine is idle,
    /// a dot when it is closed.
    pub fn bar(&self, row: usize, rows: usize) -> char {
        const BARS: [char; 9] = [' ', '▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];
        // The top eighth stays free, to keep a full bar apart from the machine above.
        let eighths = |share: f64| (share * (8 * rows - 1) as f64).ceil() as usize;
        let closed = if row == 0 { '·' } else { ' ' };
        self.share().map_or(closed, |share| BARS[eighths(share).saturating_sub(8 * row).min(8)])
    }
}

/// What a plan asks of one machine.
#[derive(Clone, Debug)]
pub struct Load {
    calendar: Calendar,
    /// By start.
    slots: Vec<Slot>,
    /// From now to the plan's end.
    pub whole: Period,
}

impl Load {
    /// One for each machine.
    pub(super) fn of_plan(shop: &Shop, plan: &Plan) -> PerMachine<Self> {
        let (from, to) = (shop.now(), plan.end().max(shop.now()));
        let of_machine = |(ops, calendar): (Vec<OpId>, Calendar)| {
            let slots = ops.into_iter().filter_map(|op| plan.slot(op)).collect();
            let load = Self { calendar, slots, whole: Period::default() };
            Self { whole: load.between(from, to), ..load }
        };
        plan.by_machine(shop).into_iter().zip(shop.calendars()).map(of_machine).collect()
    }

    pub fn between(&self, from: Time, to: Time) -> Period {
        let open = |from, to| self.calendar.working_between(from, to);
        let ahead = &self.slots[self.slots.partition_point(|slot| slot.end <= from)..];
        let inside = ahead.iter().take_while(|slot| slot.start < to);
        let load = inside.map(|slot| open(slot.start.max(from), slot.end.min(to))).sum();
        Period { from, to, load, capacity: open(from, to) }
    }

    /// The whole, cut into this many equal periods.
    pub fn periods(&self, count: usize) -> impl Iterator<Item = Period> {
        let Period { from, to, .. } = self.whole;
        let edge = move |place: usize| {
            let ticks = i128::from((to - from).ticks()) * place as i128 / count as i128;
            from + Time::from_ticks(ticks as i64)
        };
        (0..count).map(move |place| self.between(edge(place), edge(place + 1)))
    }
}
