//! Why constraints conflict, in the shop's terms.

use super::Overload;
use super::bound::overloaded;
use super::machine_set::MachineSet;
use super::windows::Windows;
use crate::shop::{Constraint, JobId, MachineOption, Need, Problem, Shop, TaskId, Time};
use crate::words;

/// How many constraints or operations a sentence names.
const MOST_NAMED: usize = 6;
/// How many operations are held against each other in search of a changeover to blame.
const MOST_PAIRED: usize = 200;

/// `constraints` are proved to conflict, and are the only restrictions that the shop has.
pub fn why(shop: &Shop, constraints: &[Constraint]) -> String {
    if shop.frozen_until().is_some() {
        return against_the_freeze(shop, constraints);
    }
    let problem = Problem::new(shop);
    let windows = match Windows::new(&problem) {
        Ok(windows) => windows,
        Err(cycle) => {
            let mut links = cycle.0.iter().zip(cycle.0.iter().cycle().skip(1));
            let has_need = links.any(|(&needed, &op)| shop.needs().contains(&Need { op, needed }));
            let arcs = if has_need { "orders and needs" } else { "orders" };
            return format!("the {arcs} make a cycle: {}", cycle.describe(shop));
        }
    };
    let case = Case { shop, constraints, problem: &problem, windows: &windows };
    (case.missed_start().or_else(|| case.collision()).or_else(|| case.overload()))
        .or_else(|| case.changeover())
        .unwrap_or_else(|| case.squeeze())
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
    let (firm, others): (Vec<_>, Vec<_>) = constraints.partition(|c| c.job().is_some());
    let names = firm.iter().filter_map(|firm| Some(&shop.job(firm.job()?).name));
    let on_time = format!("{} must be on time", words::named("job", names, MOST_NAMED));
    let others = others.iter().map(|constraint| constraint.describe(shop));
    words::list((!firm.is_empty()).then_some(on_time).into_iter().chain(others), MOST_NAMED)
}

struct Case<'a> {
    shop: &'a Shop,
    constraints: &'a [Constraint],
    problem: &'a Problem,
    windows: &'a Windows<'a>,
}

impl Case<'_> {
    fn name(&self, task: TaskId) -> String {
        self.shop.op_name(self.problem.tasks[task].op)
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
        let find =
            |sets: &dyn Fn(Constraint) -> bool| self.constraints.iter().copied().find(|&c| sets(c));
        find(&|c| c == Constraint::Pin(op, latest) || c == Constraint::By(op, latest)).or_else(
            || find(&|c| matches!(c, Constraint::Firm(j) if self.shop.job(j).last_op() == op)),
        )
    }

    /// A task that routes, orders and closures alone keep from starting in time.
    fn missed_start(&self) -> Option<String> {
        let shop = self.shop;
        let problem = self.problem;
        let task = problem.tasks.keys().find(|&task| {
            self.windows.options(task).all(|option| {
                problem.earliest_start(option, self.windows.earliest(task)) > option.latest
            })
        })?;
        let limit = self.limit(task)?;
        let chain = self.chain(task);
        let origin = self.origin(chain[0]);
        let start = self.windows.earliest(task);
        let Constraint::Firm(job) = limit else {
            let limit = limit.describe(shop);
            if chain.iter().any(|&task| self.had_choice(task)) {
                return Some(self.missed_on_every_machine(task, &chain));
            }
            if chain.len() == 1 {
                return Some(format!("{limit}, but {}", self.obstacle(task).or(origin)?));
            }
            let before = chain[..chain.len() - 1].iter().map(|&task| self.name(task));
            let before = words::list(before, MOST_NAMED);
            let start = shop.moment(start);
            let origin = origin.map_or_else(String::new, |origin| format!(" ({origin})"));
            let obstacle = self.obstacle(task).map_or_else(String::new, |o| format!(", and {o}"));
            return Some(format!(
                "{limit}, but it must follow {before}{origin}{obstacle}, so it cannot start before {start}"
            ));
        };
        Some(self.missed_due_date(task, shop.job(job).due?, origin))
    }

    fn had_choice(&self, task: TaskId) -> bool {
        self.shop.sole_machine(self.problem.tasks[task].op).is_none()
    }

    /// With a choice, what holds a task back differs from machine to machine, so all is listed.
    fn missed_on_every_machine(&self, task: TaskId, chain: &[TaskId]) -> String {
        let start = self.shop.moment(self.windows.earliest(task));
        let before = chain[..chain.len() - 1].iter().map(|&task| self.name(task));
        let mut why = format!("{}, but {}", self.listed(), self.name(task));
        if chain.len() > 1 {
            why += &format!(" must follow {} and", words::list(before, MOST_NAMED));
        }
        format!("{why} cannot start before {start} on any machine that it may use")
    }

    fn missed_due_date(&self, last: TaskId, due: Time, origin: Option<String>) -> String {
        let shop = self.shop;
        let job = &self.problem.jobs[self.problem.tasks[last].job];
        let work = self.problem.work(job);
        let end = self.windows.completion(job);
        let mut needs = format!("job {} needs {}", shop.job(job.id).name, shop.length(work));
        if end != work {
            needs += &format!(" and cannot be done before {}", shop.moment(end));
        }
        let mut causes: Vec<_> = origin.into_iter().collect();
        let chain = self.chain(last);
        let needs_on_chain = chain.array_windows().map(|&[needed, op]| Need {
            op: self.problem.tasks[op].op,
            needed: self.problem.tasks[needed].op,
        });
        causes.extend(
            needs_on_chain
                .filter(|need| shop.needs().contains(need))
                .map(|need| need.describe(shop)),
        );
        let waits: Time = chain.iter().map(|&task| self.problem.tasks[task].wait).sum();
        if waits > Time::ZERO {
            causes.push(format!("waits take {}", shop.length(waits)));
        }
        let others = self.constraints.iter().filter(|c| !matches!(c, Constraint::Firm(_)));
        causes.extend(
            others.map(|c| c.describe(shop)).filter(|c| !causes.contains(c)).collect::<Vec<_>>(),
        );
        if !causes.is_empty() {
            needs += &format!(" ({})", words::list(causes, MOST_NAMED));
        }
        format!("{needs}, but it is firm and due at {}", shop.due_moment(due))
    }

    /// When the task could start if its machine were open.
    fn ready(&self, task: TaskId) -> (Time, Option<TaskId>) {
        let arcs = self.problem.precedences.to(task).iter().rev();
        let awaited = arcs.map(|arc| (self.windows.ready_after(arc), Some(arc.before)));
        let own = (self.problem.earliest(task), None);
        awaited.fold(own, |latest, other| if other.0 > latest.0 { other } else { latest })
    }

    /// The tasks that set this one's earliest start, from the first to itself.
    fn chain(&self, task: TaskId) -> Vec<TaskId> {
        let mut chain: Vec<_> = std::iter::successors(Some(task), |&t| self.ready(t).1).collect();
        chain.reverse();
        chain
    }

    /// What sets the task's own earliest start, unless that is just the beginning of time.
    fn origin(&self, task: TaskId) -> Option<String> {
        let shop = self.shop;
        let op = self.problem.tasks[task].op;
        let earliest = self.problem.earliest(task);
        let job = shop.job_of(op);
        let at = shop.moment(earliest);
        let sets = [Constraint::After(op, earliest), Constraint::Pin(op, earliest)];
        let running = self.problem.started.iter().find(|(_, slot)| {
            slot.end == earliest && self.problem.option_on(task, slot.machine).is_some()
        });
        Some(if let Some(constraint) = sets.iter().find(|c| self.constraints.contains(c)) {
            constraint.describe(shop)
        } else if earliest == Time::ZERO {
            return None;
        } else if earliest == shop.now() {
            format!("it is already {at}")
        } else if earliest == job.arrival() {
            format!("job {} is not released until {at}", job.name)
        } else if let Some((op, slot)) = running {
            format!(
                "{} is running on {} until {at}",
                shop.op_name(*op),
                shop.machine(slot.machine).name
            )
        } else {
            let ends = self.problem.links_to(task).filter_map(|link| {
                Some((
                    self.problem.started_slot(link.before)?.end + shop.op(link.before).wait,
                    link.before,
                ))
            });
            let (end, before) = ends.max()?;
            let does = if shop.op(before).wait > Time::ZERO { "has to wait" } else { "is running" };
            format!("{} {does} until {}", shop.op_name(before), shop.moment(end))
        })
    }

    /// The closure in which the task would otherwise start.
    fn obstacle(&self, task: TaskId) -> Option<String> {
        let ready = self.ready(task).0;
        let start = self.windows.earliest(task);
        let machine = self.windows.sole_option(task)?.machine;
        if ready == start || ready > self.problem.latest(task) {
            return None;
        }
        let down = self.constraints.iter().find(|constraint| {
            matches!(constraint, Constraint::Down(m, from, to) if *m == machine && *from <= ready && *to == start)
        });
        let name = &self.shop.machine(machine).name;
        let until = self.shop.moment(start);
        Some(
            down.map_or_else(
                || format!("{name} is closed until {until}"),
                |c| c.describe(self.shop),
            ),
        )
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
        Some(match clauses(shop, rest.copied()) {
            rest if rest.is_empty() => format!("{holds}; {other}"),
            rest => format!("{rest}, so {holds}; {other}"),
        })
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
            let names = load.tasks.iter().map(|&task| self.name(task));
            why += &format!(
                "; at the tightest, {} need {}",
                words::list(names, MOST_NAMED),
                load.need(shop)
            );
        }
        why
    }

    /// A task that cannot start in time after the changeover from what its machine is set up for,
    /// or from a task that must go before it.
    fn changeover(&self) -> Option<String> {
        let Self { shop, problem, windows, .. } = *self;
        let bound = problem.tasks.keys().filter(|&task| windows.has_deadline(task));
        let options: Vec<_> =
            bound.filter_map(|task| windows.sole_option(task)).take(MOST_PAIRED).collect();
        options.iter().find_map(|&option| {
            let MachineOption { task, machine, .. } = *option;
            let earlier = options.iter().filter(|other| {
                other.machine == machine && other.task != task && windows.earliest_end(task) > windows.latest(other.task)
            });
            let (free, from, cause) = match earlier.max_by_key(|other| windows.earliest_end(other.task)) {
                Some(other) => (windows.earliest_end(other.task), other.family, format!(" after {}", self.name(other.task))),
                None => (problem.free_from[machine], problem.mounted(machine), String::new()),
            };
            let ready = problem.changed_over(free, from, option);
            let family = shop.op(problem.tasks[task].op).family.as_ref()?;
            (ready > windows.latest(task) && ready > free).then(|| format!(
                "{}, so {} must start by {}; but {} takes {} to change to {family}{cause}, until {}, and no other order helps",
                self.listed(),
                self.name(task),
                shop.moment(windows.latest(task)),
                shop.machine(machine).name,
                shop.length(problem.changeover(from, option)),
                shop.moment(ready)
            ))
        })
    }

    fn overload(&self) -> Option<String> {
        let found = overloaded(self.windows, &MachineSet::all(self.problem));
        let overload = found.into_iter().max_by_key(Overload::delay)?;
        let names = words::list(overload.tasks.iter().map(|&task| self.name(task)), MOST_NAMED);
        Some(format!("{names} need {}, because {}", overload.need(self.shop), self.listed()))
    }
}
