//! Why constraints conflict, in the shop's terms.

use super::Overload;
use super::bound::overloaded;
use super::machine_set::MachineSet;
use super::windows::Windows;
use crate::plan::Cycle;
use crate::shop::{Constraint, JobId, MachineOption, Need, Problem, Shop, TaskId, Time};
use crate::words;

/// How many constraints or operations a sentence names.
const MOST_NAMED: usize = 6;
/// How many operations are held against each other in search of a changeover to blame. A
/// judgement.
const MOST_PAIRED: usize = 200;

/// `constraints` are proved to conflict, and are the only restrictions that the shop has.
pub fn why(shop: &Shop, constraints: &[Constraint]) -> String {
    if shop.frozen_until().is_some() {
        return against_the_freeze(shop, constraints);
    }
    let problem = Problem::new(shop);
    let windows = match Windows::new(&problem) {
        Ok(windows) => windows,
        Err(cycle) => return cycle_of_arcs(shop, &cycle),
    };
    let explainer = Explainer { shop, constraints, problem: &problem, windows: &windows };
    explainer
        .missed_start()
        .or_else(|| explainer.collision())
        .or_else(|| explainer.overload())
        .or_else(|| explainer.changeover())
        .unwrap_or_else(|| explainer.squeeze())
}

fn cycle_of_arcs(shop: &Shop, cycle: &Cycle) -> String {
    let mut links = cycle.0.iter().zip(cycle.0.iter().cycle().skip(1));
    let has_need = links.any(|(&needed, &op)| shop.needs().contains(&Need { op, needed }));
    let arcs = if has_need { "orders and needs" } else { "orders" };
    format!("the {arcs} make a cycle: {}", cycle.describe(shop))
}

/// A freeze has a part in the conflict, so the frozen work is what stands in the way.
fn against_the_freeze(shop: &Shop, constraints: &[Constraint]) -> String {
    let all = clauses(shop, constraints.iter().copied());
    let cause = match Windows::new(&Problem::new(shop)) {
        Ok(_) => "no order of work keeps all of that".to_owned(),
        Err(cycle) => format!("that makes a cycle: {}", cycle.describe(shop)),
    };
    format!("{all}, and {cause}; thaw the work in the way, or freeze less")
}

/// The constraints as one list, with the firm jobs gathered into a single clause.
fn clauses(shop: &Shop, constraints: impl Iterator<Item = Constraint>) -> String {
    let mut firm = Vec::new();
    let mut clauses = Vec::new();
    for constraint in constraints {
        match constraint.job() {
            Some(job) => firm.push(&shop.job(job).name),
            None => clauses.push(constraint.describe(shop)),
        }
    }
    if !firm.is_empty() {
        clauses.insert(0, format!("{} must be on time", words::named("job", firm, MOST_NAMED)));
    }
    words::list(clauses, MOST_NAMED)
}

/// When a task could start if its machine were open.
struct Readiness {
    time: Time,
    /// The task that it waits for until then, unless its own earliest start sets that.
    awaited: Option<TaskId>,
}

/// Constraints that conflict, with the windows that they leave.
struct Explainer<'a> {
    shop: &'a Shop,
    constraints: &'a [Constraint],
    problem: &'a Problem,
    windows: &'a Windows<'a>,
}

impl Explainer<'_> {
    fn name(&self, task: TaskId) -> String {
        self.shop.op_name(self.problem.tasks[task].op)
    }

    fn names(&self, tasks: &[TaskId]) -> String {
        words::list(tasks.iter().map(|&task| self.name(task)), MOST_NAMED)
    }

    /// The job's due date, if its being firm is among the constraints.
    fn firm_due(&self, job: JobId) -> Option<Time> {
        if self.constraints.contains(&Constraint::Firm(job)) {
            self.shop.job(job).due
        } else {
            None
        }
    }

    fn listed(&self) -> String {
        clauses(self.shop, self.constraints.iter().copied())
    }

    /// The constraint that sets the task's own latest start.
    fn limit(&self, task: TaskId) -> Option<Constraint> {
        let op = self.problem.tasks[task].op;
        let latest = self.problem.latest(task);
        let own = [Constraint::Pin(op, latest), Constraint::By(op, latest)];
        if let Some(&limit) = self.constraints.iter().find(|it| own.contains(it)) {
            return Some(limit);
        }
        let job = self.shop.op(op).job;
        let firm = Constraint::Firm(job);
        let is_limit = self.shop.job(job).last_op() == op && self.constraints.contains(&firm);
        is_limit.then_some(firm)
    }

    /// A task that routes, orders and closures alone keep from starting in time.
    fn missed_start(&self) -> Option<String> {
        let shop = self.shop;
        let task = self.problem.tasks.keys().find(|&task| self.misses_its_start(task))?;
        let limit = self.limit(task)?;
        let chain = self.chain(task);
        let origin = self.origin(chain[0]);
        if let Constraint::Firm(job) = limit {
            return Some(self.missed_due_date(task, shop.job(job).due?, origin));
        }
        if chain.iter().any(|&task| self.had_choice(task)) {
            return Some(self.missed_on_every_machine(task, &chain));
        }
        let limit = limit.describe(shop);
        if chain.len() == 1 {
            return Some(format!("{limit}, but {}", self.obstacle(task).or(origin)?));
        }
        let before = self.names(&chain[..chain.len() - 1]);
        let origin = origin.map_or_else(String::new, |origin| format!(" ({origin})"));
        let obstacle = self.obstacle(task).map_or_else(String::new, |it| format!(", and {it}"));
        let start = shop.moment(self.windows.earliest(task));
        Some(format!(
            "{limit}, but it must follow {before}{origin}{obstacle}, so it cannot start before {start}"
        ))
    }

    fn misses_its_start(&self, task: TaskId) -> bool {
        let ready = self.windows.earliest(task);
        let mut options = self.windows.options(task);
        options.all(|option| self.problem.earliest_start(option, ready) > option.latest)
    }

    fn had_choice(&self, task: TaskId) -> bool {
        self.shop.sole_machine(self.problem.tasks[task].op).is_none()
    }

    /// With a choice, what holds a task back differs from machine to machine, so all is listed.
    fn missed_on_every_machine(&self, task: TaskId, chain: &[TaskId]) -> String {
        let start = self.shop.moment(self.windows.earliest(task));
        let mut why = format!("{}, but {}", self.listed(), self.name(task));
        if chain.len() > 1 {
            why += &format!(" must follow {} and", self.names(&chain[..chain.len() - 1]));
        }
        format!("{why} cannot start before {start} on any machine that it may use")
    }

    fn missed_due_date(&self, last: TaskId, due: Time, origin: Option<String>) -> String {
        let shop = self.shop;
        let job = self.problem.job_of(last);
        let work = self.problem.work(job);
        let end = self.windows.completion(job);
        let mut needs = format!("job {} needs {}", shop.job(job.id).name, shop.length(work));
        if end != work {
            needs += &format!(" and cannot be done before {}", shop.moment(end));
        }
        let mut causes = Vec::from_iter(origin);
        causes.extend(self.delays_along(&self.chain(last)));
        let others = self.constraints.iter().filter(|it| !matches!(it, Constraint::Firm(_)));
        let unsaid: Vec<_> =
            others.map(|it| it.describe(shop)).filter(|it| !causes.contains(it)).collect();
        causes.extend(unsaid);
        if !causes.is_empty() {
            needs += &format!(" ({})", words::list(causes, MOST_NAMED));
        }
        format!("{needs}, but it is firm and due at {}", shop.due_moment(due))
    }

    /// The needs and the waits on a chain.
    fn delays_along(&self, chain: &[TaskId]) -> Vec<String> {
        let Self { shop, problem, .. } = *self;
        let mut delays = Vec::new();
        for &[before, after] in chain.array_windows() {
            let need = Need { op: problem.tasks[after].op, needed: problem.tasks[before].op };
            if shop.needs().contains(&need) {
                delays.push(need.describe(shop));
            }
        }
        let waits: Time = chain.iter().map(|&task| problem.tasks[task].wait).sum();
        if waits > Time::ZERO {
            delays.push(format!("waits take {}", shop.length(waits)));
        }
        delays
    }

    fn ready(&self, task: TaskId) -> Readiness {
        let mut ready = Readiness { time: self.problem.earliest(task), awaited: None };
        for arc in self.problem.precedences.to(task).iter().rev() {
            let time = self.windows.ready_after(arc);
            if time > ready.time {
                ready = Readiness { time, awaited: Some(arc.before) };
            }
        }
        ready
    }

    /// The tasks that set this one's earliest start, from the first to itself.
    fn chain(&self, task: TaskId) -> Vec<TaskId> {
        let mut chain: Vec<_> =
            std::iter::successors(Some(task), |&t| self.ready(t).awaited).collect();
        chain.reverse();
        chain
    }

    /// What sets the task's own earliest start, unless that is just the beginning of time.
    fn origin(&self, task: TaskId) -> Option<String> {
        let shop = self.shop;
        let op = self.problem.tasks[task].op;
        let earliest = self.problem.earliest(task);
        let own = [Constraint::After(op, earliest), Constraint::Pin(op, earliest)];
        if let Some(constraint) = own.iter().find(|it| self.constraints.contains(it)) {
            return Some(constraint.describe(shop));
        }
        if earliest == Time::ZERO {
            return None;
        }
        let at = shop.moment(earliest);
        if earliest == shop.now() {
            return Some(format!("it is already {at}"));
        }
        let job = shop.job_of(op);
        if earliest == job.arrival() {
            return Some(format!("job {} is not released until {at}", job.name));
        }
        self.running_on_its_machine(task).or_else(|| self.started_before(task))
    }

    fn running_on_its_machine(&self, task: TaskId) -> Option<String> {
        let Self { shop, problem, .. } = *self;
        let earliest = problem.earliest(task);
        let &(op, slot) = problem.started.iter().find(|(_, slot)| {
            slot.end == earliest && problem.option_on(task, slot.machine).is_some()
        })?;
        let machine = &shop.machine(slot.machine).name;
        Some(format!(
            "{} is running on {machine} until {}",
            shop.op_name(op),
            shop.moment(earliest)
        ))
    }

    /// The work under way that the task follows and waits for longest.
    fn started_before(&self, task: TaskId) -> Option<String> {
        let Self { shop, problem, .. } = *self;
        let released_at = |op| Some(problem.started_slot(op)?.end + shop.op(op).wait);
        let before = problem
            .links_to(task)
            .map(|link| link.before)
            .max_by_key(|&op| (released_at(op), op))?;
        let until = shop.moment(released_at(before)?);
        let does = if shop.op(before).wait > Time::ZERO { "has to wait" } else { "is running" };
        Some(format!("{} {does} until {until}", shop.op_name(before)))
    }

    /// The closure in which the task would otherwise start.
    fn obstacle(&self, task: TaskId) -> Option<String> {
        let ready = self.ready(task).time;
        let start = self.windows.earliest(task);
        let machine = self.windows.sole_option(task)?.machine;
        if ready == start || ready > self.problem.latest(task) {
            return None;
        }
        let is_the_closure = |constraint: &&Constraint| match **constraint {
            Constraint::Down(down, from, to) => down == machine && from <= ready && to == start,
            _ => false,
        };
        if let Some(down) = self.constraints.iter().find(is_the_closure) {
            return Some(down.describe(self.shop));
        }
        let name = &self.shop.machine(machine).name;
        Some(format!("{name} is closed until {}", self.shop.moment(start)))
    }

    /// Two tasks of one machine, neither of which can go first.
    fn collision(&self) -> Option<String> {
        let Self { shop, windows, .. } = *self;
        let [first, second] = windows.collision()?;
        let machine = &shop.machine(windows.queues_at(first)?).name;
        let mut said = Vec::new();
        let until = shop.moment(windows.earliest_end(first));
        let holds = match self.pin(first) {
            Some(pin) => {
                said.push(pin);
                let from = shop.moment(windows.latest(first));
                format!("{} pinned at {from} holds {machine} until {until}", self.name(first))
            }
            None => {
                let must_start = self.must_start(first, &mut said);
                format!("{must_start} and holds {machine} until at least {until}")
            }
        };
        let other = match self.pin(second) {
            Some(pin) => {
                said.push(pin);
                pin.describe(shop)
            }
            None => format!(
                "{}, and if it went first, {} could not start until {}",
                self.must_start(second, &mut said),
                self.name(first),
                shop.moment(windows.earliest_end(second))
            ),
        };
        let rest = self.constraints.iter().filter(|constraint| !said.contains(constraint));
        let rest = clauses(shop, rest.copied());
        if rest.is_empty() {
            return Some(format!("{holds}; {other}"));
        }
        Some(format!("{rest}, so {holds}; {other}"))
    }

    fn pin(&self, task: TaskId) -> Option<Constraint> {
        self.limit(task).filter(|limit| matches!(limit, Constraint::Pin(..)))
    }

    /// "Q.1 must start by 3", with the sum behind that if it is its own job's due date.
    fn must_start(&self, task: TaskId, said: &mut Vec<Constraint>) -> String {
        let Self { shop, problem, windows, .. } = *self;
        let latest = windows.latest(task);
        let must_start = format!("{} must start by {}", self.name(task), shop.moment(latest));
        let job = problem.job_of(task);
        let Some(due) = self.firm_due(job.id) else { return must_start };
        let steps = job.tasks.clone().filter(|&step| step >= task);
        let left: Time = steps.map(|step| windows.duration(step) + problem.tasks[step].wait).sum();
        if latest + left != due && !problem.has_closures {
            return must_start;
        }
        said.push(Constraint::Firm(job.id));
        format!(
            "{must_start} (job {} is firm, is due at {} and needs {} from there)",
            shop.job(job.id).name,
            shop.due_moment(due),
            shop.length(left)
        )
    }

    /// What a search has proved has no short reason. But this shows how little room there is.
    fn squeeze(&self) -> String {
        let Self { shop, problem, windows, .. } = *self;
        let counted = if problem.has_changeovers() { ", with its changeovers," } else { "" };
        let mut why = format!("no order of work{counted} keeps all of these: {}", self.listed());
        let spare = problem.jobs.iter().filter_map(|job| {
            let spare = self.firm_due(job.id)? - windows.completion(job);
            Some(format!("{} for job {}", shop.length(spare), shop.job(job.id).name))
        });
        let spare: Vec<_> = spare.collect();
        if !spare.is_empty() {
            why += &format!("; the time to spare is {}", words::list(spare, MOST_NAMED));
        }
        let loads =
            MachineSet::all(problem).into_iter().filter_map(|set| Overload::whole(windows, &set));
        if let Some(load) = loads.max_by_key(Overload::excess) {
            why +=
                &format!("; at the tightest, {} need {}", self.names(&load.tasks), load.need(shop));
        }
        why
    }

    /// A task that cannot start in time after the changeover from what its machine is set up for,
    /// or from a task that must go before it.
    fn changeover(&self) -> Option<String> {
        let Self { problem, windows, .. } = *self;
        let limited = problem.tasks.keys().filter(|&task| windows.has_deadline(task));
        let options: Vec<_> =
            limited.filter_map(|task| windows.sole_option(task)).take(MOST_PAIRED).collect();
        options.iter().find_map(|option| {
            let must_go_before = |other: &&MachineOption| {
                other.machine == option.machine
                    && other.task != option.task
                    && windows.earliest_end(option.task) > windows.latest(other.task)
            };
            let earlier = options.iter().copied().filter(must_go_before);
            self.slow_changeover(earlier.max_by_key(|it| windows.earliest_end(it.task)), option)
        })
    }

    /// With no task before it, the changeover is from what the machine is set up for.
    fn slow_changeover(
        &self,
        before: Option<&MachineOption>,
        option: &MachineOption,
    ) -> Option<String> {
        let Self { shop, problem, windows, .. } = *self;
        let MachineOption { task, machine, .. } = *option;
        let free = before.map_or(problem.free_from[machine], |it| windows.earliest_end(it.task));
        let from = before.map_or(problem.mounted(machine), |it| it.family);
        let ready = problem.changed_over(free, from, option);
        if ready <= windows.latest(task) || ready <= free {
            return None;
        }
        let family = shop.op(problem.tasks[task].op).family.as_ref()?;
        let after = before.map_or_else(String::new, |it| format!(" after {}", self.name(it.task)));
        Some(format!(
            "{}, so {} must start by {}; but {} takes {} to change to {family}{after}, until {}, \
             and no other order helps",
            self.listed(),
            self.name(task),
            shop.moment(windows.latest(task)),
            shop.machine(machine).name,
            shop.length(problem.changeover(from, option)),
            shop.moment(ready)
        ))
    }

    fn overload(&self) -> Option<String> {
        let found = overloaded(self.windows, &MachineSet::all(self.problem));
        let overload = found.into_iter().max_by_key(Overload::delay)?;
        let names = self.names(&overload.tasks);
        Some(format!("{names} need {}, because {}", overload.need(self.shop), self.listed()))
    }
}
