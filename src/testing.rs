//! Shops for tests: written as edit lines, or drawn at random.

use jiff::civil::date;
use proptest::test_runner::{Config, RngSeed};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use typed_index_collections::TiVec;

use crate::plan::{Plan, Sequences};
use crate::shop::edit::Subject;
use crate::shop::{
    Arrivals, Changeover, Clock, Constraint, Detail, Distribution, Edit, Family, JobSpec,
    MachineId, Members, Need, Objective, OpId, Pattern, PerTask, Problem, Progress, Quantity,
    Resource, Scope, Shop, StepSpec, Time, Weight,
};

/// The same cases on every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1977), failure_persistence: None, ..Config::default() }
}

pub fn t(units: i64) -> Time {
    Time::units(units)
}

pub fn edited(mut shop: Shop, lines: &[&str]) -> Shop {
    for line in lines {
        shop.edit(line).unwrap_or_else(|why| panic!("{line}: {why}"));
    }
    shop
}

pub fn shop(lines: &[&str]) -> Shop {
    edited(Shop::new("test", None), lines)
}

/// Starts on Monday 4 January 2027 at 08:00.
pub fn dated_shop(lines: &[&str]) -> Shop {
    edited(Shop::new("test", Some(Clock::new(date(2027, 1, 4).at(8, 0, 0, 0)))), lines)
}

/// Three orders as an export has them, with quantities, setups, step numbers and details.
pub fn orders() -> Shop {
    let bare = shop(&[
        "add WO-101 Saw:2 setup 1 Vendor:24 Mill:4 setup 0.5 due 100 quantity 20",
        "add WO-102 Saw:4 setup 1 Vendor:24 Mill:8 setup 0.5 due 10 quantity 40",
        "add WO-103 Mill:5 due 200 quantity 10",
    ]);
    let details = |pairs: &[(&str, &str)]| {
        pairs.iter().map(|&(header, text)| Detail::new(header.into(), text.into())).collect()
    };
    let texts = [
        ["Acme", "P-1", "Shaft", "Cut"],
        ["Borg Pump", "P-1", "Shaft", "Cut"],
        ["Borg Pump", "P-2", "Acme plate 1:2", "Deburr"],
    ];
    let mut shop = shop(&["centre Vendor unlimited"]);
    for (job, [customer, part, description, first_step]) in bare.jobs().keys().zip(texts) {
        let mut spec = bare.spec(job);
        spec.details = details(&[
            ("Customer", customer),
            ("Part No", part),
            ("Part Description", description),
        ]);
        spec.route[0].details = details(&[("Op Description", first_step)]);
        for (step, place) in spec.route.iter_mut().zip(1..) {
            step.number = Some(format!("{place}0").into());
        }
        shop.add_job(&spec).unwrap();
    }
    shop
}

/// The plan in which every machine takes the jobs in the shop's order.
pub fn in_job_order(shop: &Shop) -> Plan {
    let problem = Problem::new(shop);
    Sequences::of(&problem, &Plan::default()).unwrap().plan(shop, &problem).unwrap()
}

/// How much a random shop has. Each level includes those before it.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Features {
    /// Revisits, zero times, releases, weights, jobs without due dates, and maybe one machine.
    Plain,
    /// Whatever leaves a plan possible: shifts, downtime, overtime, overlap, orders, forces,
    /// progress.
    Feasible,
    /// Pins, latest starts, firm goals and any orders, which may conflict.
    All,
}

/// Seeded random shops and edits. Tests rely on what their seeds give, so the order of draws
/// counts.
pub struct Dice {
    random: ChaCha8Rng,
    has_everything: bool,
}

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self { random: ChaCha8Rng::seed_from_u64(seed), has_everything: false }
    }

    /// Its shops and edits have options, centres, changeovers, waits and needs, unless they are
    /// plain.
    pub fn with_everything(seed: u64) -> Self {
        Self { has_everything: true, ..Self::new(seed) }
    }

    pub fn below(&mut self, limit: usize) -> usize {
        self.random.random_range(0..limit)
    }

    pub fn one_in(&mut self, n: usize) -> bool {
        self.below(n) == 0
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    pub fn key<K: From<usize>, V>(&mut self, items: &TiVec<K, V>) -> K {
        self.below(items.len()).into()
    }

    pub fn time(&mut self, below: usize) -> Time {
        t(self.below(below) as i64)
    }

    /// Up to this many jobs and machines, and up to one step more than there are machines.
    pub fn shop(&mut self, jobs: usize, machines: usize, features: Features) -> Shop {
        let is_dated = features > Features::Plain && self.one_in(4);
        let mut shop = if is_dated { dated_shop(&[]) } else { shop(&[]) };
        let machines: Vec<_> = (0..=self.below(machines)).map(|m| format!("M{m}")).collect();
        for job in 0..=self.below(jobs) {
            shop.add_job(&self.job(&format!("J{job}"), &machines)).unwrap();
        }
        if features == Features::Plain {
            return shop;
        }
        if is_dated {
            self.give_hours(&mut shop);
        }
        if self.has_everything && !self.one_in(4) {
            for _ in 0..=self.below(3) {
                _ = shop.apply(&self.choice(&shop));
            }
        }
        if self.has_everything {
            self.add_routing_features(&mut shop, features);
        }
        self.constrain(&mut shop, features);
        if self.one_in(3) {
            self.put_under_way(&mut shop);
        }
        shop
    }

    /// Weekly hours for the shop, and for one machine.
    fn give_hours(&mut self, shop: &mut Shop) {
        let hours = ["daily 08:00-12:00,13:00-20:00", "mon-fri 06:00-14:00", "daily 10:00-09:00"];
        for machine in [None, Some(self.key(shop.machines()))] {
            shop.apply(&Edit::Shifts(machine, self.pick(&hours).parse().ok())).unwrap();
        }
    }

    fn constrain(&mut self, shop: &mut Shop, features: Features) {
        for _ in 0..self.below(6) {
            let constraint = self.constraint(shop);
            let may_conflict = match constraint {
                Constraint::Pin(..) | Constraint::By(..) | Constraint::Firm(_) => true,
                Constraint::Order(first, second) => first > second,
                _ => false,
            };
            if features == Features::All || !may_conflict {
                _ = shop.impose(constraint);
            }
        }
    }

    /// Gives most shops families with changeovers, and some of the other edits of real routings.
    fn add_routing_features(&mut self, shop: &mut Shop, features: Features) {
        if !self.one_in(3) {
            for op in shop.ops().keys() {
                shop.apply(&Edit::Family(op, self.family())).unwrap();
            }
            for _ in 0..self.below(6) {
                _ = shop.apply(&self.changeover(shop));
            }
        }
        for _ in 0..self.below(6) {
            let edit = self.routing(shop);
            // Orders that leave a plan possible go by number, so these needs must too.
            let may_conflict = matches!(edit, Edit::Need(need) if need.op < need.needed);
            if features == Features::All || !may_conflict {
                _ = shop.apply(&edit);
            }
        }
    }

    fn family(&mut self) -> Option<Family> {
        self.pick(&[None, Some("red"), Some("red"), Some("off white"), Some("all")])
            .map(Family::from)
    }

    fn changeover(&mut self, shop: &Shop) -> Edit {
        let machine = self.key(shop.machines());
        let place = self.pick(&[
            None,
            None,
            Some(Resource::Machine(machine)),
            Some(shop.resource_of(machine)),
        ]);
        let from = self.family().map_or(Pattern::NoFamily, Pattern::Named);
        let from = self.pick(&[from, Pattern::Any]);
        let to = self.family().map_or(Pattern::Any, Pattern::Named);
        Edit::Changeover(Changeover { place, from, to }, (!self.one_in(8)).then(|| self.time(9)))
    }

    /// An edit of setups, waits or needs. The shop may refuse it.
    fn routing(&mut self, shop: &Shop) -> Edit {
        let op = self.key(shop.ops());
        let needed = self.key(shop.ops());
        let edits = [
            Edit::Setup(op, self.time(4)),
            Edit::Wait(op, self.time(6)),
            Edit::Wait(shop.job_of(op).last_op(), self.time(6)),
            Edit::Need(Need { op, needed }),
            Edit::Need(Need { op, needed: shop.job_of(needed).last_op() }),
            Edit::Mounted(self.key(shop.machines()), self.family()),
        ];
        self.pick(&edits)
    }

    /// The same, or one that a new shop has no use for.
    fn routing_or_lot(&mut self, shop: &Shop) -> Edit {
        let op = self.key(shop.ops());
        let job = shop.op(op).job;
        let need = shop.needs().first().copied().unwrap_or(Need { op, needed: op });
        let edits = [
            self.routing(shop),
            self.routing(shop),
            self.changeover(shop),
            Edit::Family(op, self.family()),
            Edit::JobFamily(job, self.family()),
            Edit::DropNeed(need.op, self.one_in(2).then_some(need.needed)),
            Edit::Quantity(job, Quantity::from_f64(self.pick(&[0.0, 8.0, 12.5])).ok()),
            Edit::Split(job, self.pick(&["50%", "4"]).parse().unwrap()),
        ];
        self.pick(&edits)
    }

    /// Records the first steps of a few jobs, and may let some time pass.
    fn put_under_way(&mut self, shop: &mut Shop) {
        for _ in 0..=self.below(3) {
            let mut ops = shop.job(self.key(shop.jobs())).ops.clone();
            if let Some(op) = ops.find(|op| !shop.progress().contains_key(op)) {
                _ = shop.apply(&Edit::Progress(op, Some(self.progress(shop, op))));
            }
        }
        shop.set_now(shop.now() + self.time(3)).unwrap();
    }

    /// Any machines, in any order that the arcs allow. They must not make a cycle.
    pub fn sequences(&mut self, problem: &Problem) -> Sequences {
        let keys: PerTask<usize> = problem.tasks.iter().map(|_| self.below(100)).collect();
        let machine_of = |task| self.pick(problem.options_of(task)).machine;
        let machines = problem.tasks.keys().map(machine_of).collect();
        Sequences::by_key(problem, &machines, |task| keys[task]).unwrap()
    }

    /// Names that need quoting, in a shop that may be dated.
    pub fn awkwardly_named_shop(&mut self) -> Shop {
        let mut shop = if self.one_in(2) { dated_shop(&[]) } else { shop(&[]) };
        let machines = ["all", "Fräse 2", "a:b", "1", "due"].map(String::from);
        for name in ["1", "1.1", "all", "WO \"7\"", "it's", "注文", "none"] {
            shop.add_job(&self.job(name, &machines)).unwrap();
        }
        shop
    }

    fn job(&mut self, name: &str, machines: &[String]) -> JobSpec {
        let route: Vec<_> = (0..=self.below(machines.len() + 1))
            .map(|_| {
                let step = StepSpec::on(self.pick(machines), self.time(8));
                StepSpec { actual: self.one_in(2).then(|| self.time(10)), ..step }
            })
            .collect();
        let release = if self.one_in(3) { self.time(10) } else { Time::ZERO };
        let work: Time = route.iter().map(|step| step.options[0].expected).sum();
        JobSpec {
            name: name.to_owned(),
            release,
            due: (!self.one_in(8)).then(|| release + work + self.time(10)),
            weight: self.weight(),
            route,
            ..JobSpec::default()
        }
    }

    fn weight(&mut self) -> Weight {
        Weight::from_f64(self.pick(&[1.0, 1.0, 2.0, 4.0, 0.5])).unwrap()
    }

    fn progress(&mut self, shop: &Shop, op: OpId) -> Progress {
        let machine = self.machine_for(shop, op);
        let start = shop.now() + self.time(3);
        Progress { machine, start, end: self.one_in(2).then(|| start + self.time(4)) }
    }

    fn machine_for(&mut self, shop: &Shop, op: OpId) -> MachineId {
        let options: Vec<_> = shop.options(op).collect();
        shop.sole_machine(op).unwrap_or_else(|| self.pick(&options).0)
    }

    /// An edit that gives or takes a choice of machines. The shop may refuse it.
    fn choice(&mut self, shop: &Shop) -> Edit {
        let op = self.key(shop.ops());
        let machine = self.key(shop.machines());
        let resource = shop.resource_of(machine);
        let name = shop.resource_name(resource).to_string();
        let named = Members::Named(vec![shop.machine(machine).name.to_string(), "spare 1".into()]);
        let edits = [
            Edit::Option(op, resource, Some(self.time(8))),
            Edit::Option(op, Resource::Machine(machine), Some(self.time(8))),
            Edit::Option(op, Resource::Machine(machine), (!self.one_in(2)).then(|| self.time(8))),
            Edit::Centre(name.clone(), Members::Count(2)),
            Edit::Centre(name.clone(), Members::Count(1 + self.below(3))),
            Edit::Centre(self.pick(&[name.clone(), "pool".into()]), named),
            Edit::Centre(name, Members::Unlimited),
        ];
        self.pick(&edits)
    }

    /// The shop may refuse it.
    pub fn constraint(&mut self, shop: &Shop) -> Constraint {
        let op = self.key(shop.ops());
        let time = self.time(20);
        let amount = self.time(5);
        let job = shop.op(op).job;
        let machine = self.machine_for(shop, op);
        let mates: Vec<_> =
            shop.ops().keys().filter(|&o| shop.expected_on(o, machine).is_some()).collect();
        let mate = self.pick(&mates);
        if self.has_everything && self.one_in(5) {
            let named = self.pick(&[Resource::Machine(machine), shop.resource_of(machine)]);
            let other = self.key(shop.ops());
            return self.pick(&[
                Constraint::Assign(op, named),
                Constraint::Forbid(op, named),
                Constraint::Order(op, other),
            ]);
        }
        self.pick(&[
            Constraint::Pin(op, time),
            Constraint::After(op, time),
            Constraint::By(op, time),
            Constraint::Order(op, mate),
            Constraint::Order(op.min(mate), op.max(mate)),
            Constraint::ForceAfter(op, time),
            Constraint::ForceBy(op, time),
            Constraint::Overtime(op, amount),
            Constraint::Overlap(op, amount),
            Constraint::Overlap(mate, time),
            Constraint::Down(machine, time, time + amount),
            Constraint::Down(machine, amount, time),
            Constraint::Shift(machine, time, time + amount),
            Constraint::Relax(job, amount),
            Constraint::RelaxAll(amount),
            Constraint::Firm(job),
        ])
    }

    /// Any kind of edit. The shop may refuse it.
    pub fn edit(&mut self, shop: &Shop) -> Edit {
        let name = format!("new {}", self.below(1000));
        let machines = shop.machines().iter().map(|machine| machine.name.to_string());
        let machines: Vec<_> = machines.take(3).chain(["new machine".to_owned()]).collect();
        let mut spec = self.job(&name, &machines);
        if self.has_everything {
            spec.route[0].family = self.family();
            spec.route[0].wait = self.time(2);
            spec.route[0].options[0].setup = self.time(2);
        }
        let add = Edit::Add(spec);
        if shop.ops().is_empty() {
            return add;
        }
        if self.has_everything && self.one_in(3) {
            return self.routing_or_lot(shop);
        }
        if self.has_everything && self.one_in(4) {
            return self.choice(shop);
        }
        if self.one_in(3) {
            return Edit::Impose(self.constraint(shop));
        }
        self.basic_edit(shop, add, name)
    }

    /// `add`, or another edit that any shop could have. `name` is for a new machine.
    fn basic_edit(&mut self, shop: &Shop, add: Edit, name: String) -> Edit {
        let op = self.key(shop.ops());
        let job = shop.op(op).job;
        let machine = self.machine_for(shop, op);
        let time = self.time(40) + Time::MINUTE * self.pick(&[0, 0, 20, 30]);
        let subjects =
            [Subject::All, Subject::Op(op), Subject::Job(job), Subject::Machine(machine)];
        let scope = self.pick(&[Scope::All, Scope::Machine(machine), Scope::Op(op)]);
        let laws = [None, Some(Distribution::Skewed), Some(Distribution::Lognormal(0.3))];
        let week = self.one_in(2).then(|| "mon-sat 06:00-14:00,14:30-22:00".parse().unwrap());
        let edits = [
            add,
            Edit::Due(job, (!self.one_in(5)).then_some(time)),
            Edit::Release(job, time),
            Edit::Weight(job, self.weight()),
            Edit::Time(op, time),
            Edit::Impose(Constraint::Buffer(job, time)),
            Edit::Impose(Constraint::BufferAll(time)),
            Edit::Remove(job),
            Edit::Machine(name),
            Edit::Objective(self.pick(&Objective::ALL)),
            Edit::Lift(shop.constraints().first().copied().unwrap_or(Constraint::Firm(job))),
            Edit::Free(self.pick(&subjects)),
            Edit::Now(self.time(8)),
            Edit::Progress(op, (!self.one_in(4)).then(|| self.progress(shop, op))),
            Edit::Shifts(self.one_in(2).then_some(machine), week),
            Edit::Holiday(date(2027, 1, 5)),
            Edit::Workday(date(2027, 1, 5)),
            Edit::Vary(scope, self.pick(&laws)),
            Edit::Arrivals(self.one_in(2).then_some(Arrivals { jobs: 2.5, period: time })),
        ];
        self.pick(&edits)
    }
}
