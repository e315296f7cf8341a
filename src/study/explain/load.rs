//! Load against capacity, over the time that the plan has left to run.

use typed_index_collections::ti_vec;

use crate::plan::{Plan, Slot};
use crate::shop::{Calendar, MachineId, PerCentre, PerMachine, Resource, Shop, Time};

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
pub struct Period {
    pub from: Time,
    pub to: Time,
    /// The work planned in it.
    pub load: Time,
    /// The machines' open time in it, added up. An unlimited centre has no such limit.
    pub capacity: Option<Time>,
}

impl Period {
    /// From 0 to 1; none while all is closed, and none at an unlimited centre.
    pub fn share(&self) -> Option<f64> {
        let capacity = self.capacity.filter(|&capacity| capacity > Time::ZERO)?;
        Some(self.load.to_f64() / capacity.to_f64())
    }

    pub fn percent(&self) -> String {
        match (self.share(), self.capacity) {
            (Some(share), _) => format!("{:.0}%", share * 100.0),
            (None, Some(_)) => "closed".to_owned(),
            (None, None) => "–".to_owned(),
        }
    }

    /// One cell of a bar that is `rows` high, counted from its foot: blank when the machine is idle,
    /// a dot when it is closed. Any work at an unlimited centre makes the lowest bar.
    pub fn bar(&self, row: usize, rows: usize) -> char {
        const BARS: [char; 9] = [' ', '▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];
        let eighths = match (self.share(), self.capacity) {
            // The top eighth stays free, to keep a full bar apart from the machine above.
            (Some(share), _) => (share * (8 * rows - 1) as f64).ceil() as usize,
            (None, Some(_)) => return if row == 0 { '·' } else { ' ' },
            (None, None) => usize::from(self.load > Time::ZERO),
        };
        BARS[eighths.saturating_sub(8 * row).min(8)]
    }
}

/// What a plan asks of each machine and each centre.
#[derive(Clone, Debug)]
pub struct Loads {
    machines: PerMachine<Profile>,
    members: PerCentre<Vec<MachineId>>,
    from: Time,
    to: Time,
}

impl Loads {
    pub(super) fn of_plan(shop: &Shop, plan: &Plan) -> Self {
        let mut slots: PerMachine<_> = ti_vec![Vec::new(); shop.machines().len()];
        for (_, slot) in plan.slots() {
            slots[slot.machine].push(slot);
        }
        let profile = |machine| Profile::new(shop, machine, &slots[machine]);
        Self {
            machines: shop.machines().keys().map(profile).collect(),
            members: shop.centres().iter().map(|centre| centre.members.clone()).collect(),
            from: shop.now(),
            to: plan.end().max(shop.now()),
        }
    }

    /// From now to the plan's end.
    pub fn whole(&self, resource: Resource) -> Period {
        self.between(resource, self.from, self.to)
    }

    pub fn between(&self, resource: Resource, from: Time, to: Time) -> Period {
        let members = match &resource {
            Resource::Machine(machine) => std::slice::from_ref(machine),
            Resource::Centre(centre) => &self.members[*centre][..],
        };
        let profiles = members.iter().map(|&machine| &self.machines[machine]);
        Period {
            from,
            to,
            load: profiles.clone().map(|profile| profile.done(to) - profile.done(from)).sum(),
            capacity: profiles.map(|profile| profile.capacity(from, to)).sum(),
        }
    }

    /// The whole, cut into this many equal periods.
    pub fn periods(&self, resource: Resource, count: usize) -> impl Iterator<Item = Period> {
        let edge = move |place: usize| {
            let ticks = i128::from((self.to - self.from).ticks()) * place as i128 / count as i128;
            self.from + Time::from_ticks(ticks as i64)
        };
        (0..count).map(move |place| self.between(resource, edge(place), edge(place + 1)))
    }
}

/// How one machine's work adds up over time.
#[derive(Clone, Debug)]
struct Profile {
    calendar: Calendar,
    is_unlimited: bool,
    /// One for each start and each end, in order.
    levels: Vec<Level>,
}

/// A stretch in which the same number of operations run.
#[derive(Clone, Copy, Debug, Default)]
struct Level {
    /// In the machine's working time.
    from: Time,
    running: i64,
    done_before: Time,
}

impl Level {
    fn done_by(self, worked: Time) -> Time {
        self.done_before + (worked - self.from) * self.running
    }
}

impl Profile {
    fn new(shop: &Shop, machine: MachineId, slots: &[Slot]) -> Self {
        let calendar = shop.calendar(machine);
        let mut changes: Vec<_> =
            slots.iter().flat_map(|slot| [(slot.start, 1), (slot.end, -1)]).collect();
        changes.sort_unstable();
        let mut levels = Vec::with_capacity(changes.len());
        let mut level = Level::default();
        for (time, change) in changes {
            let from = calendar.worked(time);
            level =
                Level { from, running: level.running + change, done_before: level.done_by(from) };
            levels.push(level);
        }
        Self { calendar, is_unlimited: shop.machine(machine).is_unlimited, levels }
    }

    /// The work that is done by a moment.
    fn done(&self, time: Time) -> Time {
        let worked = self.calendar.worked(time);
        let begun = self.levels.partition_point(|level| level.from <= worked);
        self.levels[..begun].last().map_or(Time::ZERO, |level| level.done_by(worked))
    }

    fn capacity(&self, from: Time, to: Time) -> Option<Time> {
        (!self.is_unlimited).then(|| self.calendar.working_between(from, to))
    }
}
