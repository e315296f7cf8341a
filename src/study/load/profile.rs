//! Load against capacity, over the time that the plan has left to run.

use std::ops::Range;

use typed_index_collections::ti_vec;

use crate::plan::{Plan, Slot};
use crate::shop::{Calendar, JobId, MachineId, PerCentre, PerMachine, Resource, Shop, Time};

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
pub struct Period {
    pub from: Time,
    pub to: Time,
    /// The work and the changeovers planned in it.
    pub load: Time,
    /// Each is taken to end as its operation starts.
    #[serde(skip_serializing_if = "is_zero")]
    pub changeovers: Time,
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

/// For the JSON fields that are left out at zero.
pub fn is_zero(time: &Time) -> bool {
    *time == Time::ZERO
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
    pub fn of_plan(shop: &Shop, plan: &Plan) -> Self {
        Self::of_jobs(shop, plan, |_| true)
    }

    /// Only the work of the jobs that count, with the changeovers before it.
    pub(super) fn of_jobs(shop: &Shop, plan: &Plan, counts: impl Fn(JobId) -> bool) -> Self {
        let mut slots: PerMachine<_> = ti_vec![Vec::new(); shop.machines().len()];
        let changeovers = plan.changeovers(shop);
        for (op, slot) in plan.slots().filter(|&(op, _)| counts(shop.op(op).job)) {
            slots[slot.machine].push(Booked { slot, changeover: changeovers[op] });
        }
        let profile = |machine| Profile::new(shop, machine, &slots[machine]);
        Self {
            machines: shop.machines().keys().map(profile).collect(),
            members: shop.centres().iter().map(|centre| centre.members.clone()).collect(),
            from: shop.now(),
            to: plan.end().max(shop.now()),
        }
    }

    pub(super) fn calendar(&self, machine: MachineId) -> &Calendar {
        &self.machines[machine].calendar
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
        let mut work = Time::ZERO;
        let mut changeovers = Time::ZERO;
        for profile in profiles.clone() {
            let span = profile.calendar.worked(from)..profile.calendar.worked(to);
            work += profile.work.within(&span);
            changeovers += profile.changeovers.within(&span);
        }
        Period {
            from,
            to,
            load: work + changeovers,
            changeovers,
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

/// A slot with the changeover before it.
#[derive(Clone, Copy)]
struct Booked {
    slot: Slot,
    changeover: Time,
}

/// What one machine has to do, and when.
#[derive(Clone, Debug)]
struct Profile {
    calendar: Calendar,
    is_unlimited: bool,
    work: Cumulative,
    changeovers: Cumulative,
}

impl Profile {
    fn new(shop: &Shop, machine: MachineId, slots: &[Booked]) -> Self {
        let calendar = shop.calendar(machine);
        let mut runs = Vec::new();
        let mut changeovers = Vec::new();
        for &Booked { slot, changeover } in slots {
            let start = calendar.worked(slot.start);
            runs.push(start..calendar.worked(slot.end));
            if changeover > Time::ZERO {
                changeovers.push(start - changeover..start);
            }
        }
        Self {
            calendar,
            is_unlimited: shop.machine(machine).is_unlimited,
            work: Cumulative::of(&runs),
            changeovers: Cumulative::of(&changeovers),
        }
    }

    fn capacity(&self, from: Time, to: Time) -> Option<Time> {
        (!self.is_unlimited).then(|| self.calendar.working_between(from, to))
    }
}

/// The running total of some spans of a machine's working time. Each start and end begins a stretch.
#[derive(Clone, Debug)]
struct Cumulative(Vec<Stretch>);

/// A stretch in which the same number of spans run.
#[derive(Clone, Copy, Debug, Default)]
struct Stretch {
    from: Time,
    running: i64,
    done_before: Time,
}

impl Stretch {
    fn done_by(self, worked: Time) -> Time {
        self.done_before + (worked - self.from) * self.running
    }
}

impl Cumulative {
    fn of(spans: &[Range<Time>]) -> Self {
        let mut changes: Vec<_> =
            spans.iter().flat_map(|span| [(span.start, 1), (span.end, -1)]).collect();
        changes.sort_unstable();
        let mut stretches = Vec::with_capacity(changes.len());
        let mut stretch = Stretch::default();
        for (from, change) in changes {
            stretch = Stretch {
                from,
                running: stretch.running + change,
                done_before: stretch.done_by(from),
            };
            stretches.push(stretch);
        }
        Self(stretches)
    }

    fn done_by(&self, worked: Time) -> Time {
        let begun = self.0.partition_point(|stretch| stretch.from <= worked);
        self.0[..begun].last().map_or(Time::ZERO, |stretch| stretch.done_by(worked))
    }

    fn within(&self, span: &Range<Time>) -> Time {
        self.done_by(span.end) - self.done_by(span.start)
    }
}
