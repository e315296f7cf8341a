//! Each step's report as one plain sentence.

use super::assigned::Assigned;
use super::bounds::{Level, Side};
use super::engine::Hsp;
use super::settings::Intervention;
use super::step::{Defeat, Ending, Failure, OverloadedSpan, Step};
use super::trial::{Force, Violation};
use super::visit::Candidacy;
use crate::shop::{MachineId, Objective, Shop, TaskId, Time};
use crate::words;
use crate::words::ordinal;

/// The starts of more operations than this are left to the table.
const MOST_STARTS: usize = 3;

/// Puts the steps of one run into words. `hsp` is the state that the step left.
pub(super) struct Narrator<'a> {
    pub shop: &'a Shop,
    pub problem: &'a Assigned,
    pub hsp: &'a Hsp,
}

impl Narrator<'_> {
    pub fn sentence(&self, step: &Step) -> String {
        match *step {
            Step::Began { value: Some(value) } => {
                format!("HSP starts from the SLACK plan, which has {}.", self.value(value))
            }
            Step::Began { value: None } => {
                "The SLACK plan breaks a constraint, so HSP must first mend that.".to_owned()
            }
            Step::Aimed { target } => self.aimed(target),
            Step::Skipped { machine } => format!(
                "Every operation on {} lies in its soft window, so the machine is left alone.",
                self.machine(machine)
            ),
            Step::Opened { machine, misplaced } => self.opened(machine, misplaced),
            Step::Entered { mode } => entered(mode),
            Step::Placed { task, class, start, by_hand } => format!(
                "{} goes {}, at {} or later{}: {}.",
                self.op(task),
                ordinal(self.hsp.visit.as_ref().map_or(0, |visit| visit.placed())),
                self.at(start),
                self.after_changeover(),
                if by_hand { "you chose it".to_owned() } else { self.why_it_won(step, class) }
            ),
            Step::Backtracked { task } => format!(
                "Dead end: no candidate is left to follow {}, so HSP takes it back (backtrack {} of {}).",
                self.op(task),
                self.hsp.visit.as_ref().map_or(0, |visit| visit.backtracks),
                self.hsp.settings.backtracks
            ),
            Step::Failed { mode, ref why } => {
                format!("Mode {} fails: {}.", mode.name(), self.failure(why))
            }
            Step::Timed { machine, moved, forces } => self.timed(machine, moved, forces),
            Step::Forced(force) => self.forced(force),
            Step::Passed { violation, shifted } => self.passed(violation, shifted),
            Step::Met { value } => format!(
                "The target is met: shifted left, the plan violates no precedence and has {}.",
                self.value(value)
            ),
            Step::GaveUp(ref defeat) => self.gave_up(defeat),
            Step::Finished(ending) => self.finished(ending),
            Step::Changed(change) => self.changed(change),
        }
    }

    pub fn op(&self, task: TaskId) -> String {
        self.shop.op_name(self.problem.tasks[task].op)
    }

    fn machine(&self, machine: MachineId) -> &str {
        &self.shop.machine(machine).name
    }

    pub fn machine_of(&self, task: TaskId) -> &str {
        self.machine(self.problem.machine(task))
    }

    pub fn at(&self, time: Time) -> String {
        self.shop.moment(time)
    }

    pub fn length(&self, time: Time) -> String {
        self.shop.length(time)
    }

    fn is_makespan(&self) -> bool {
        self.problem.objective == Objective::Makespan
    }

    fn value(&self, value: Time) -> String {
        let measure = if self.is_makespan() { "makespan" } else { "maximum tardiness" };
        format!("a {measure} of {}", self.length(value))
    }

    /// The plans that HSP's proofs are about, where that is not all of them.
    fn scope(&self) -> String {
        let mut scope = String::new();
        if self.problem.had_choice {
            scope += " on these machines";
        }
        if self.problem.finest().is_some() {
            scope += &format!(" in steps of {}", self.length(self.problem.grain));
        }
        scope
    }

    fn aimed(&self, target: Time) -> String {
        let iteration = self.hsp.tightening.iterations.len();
        if target.is_never() {
            return format!(
                "Iteration {iteration} asks only for a plan that keeps the constraints."
            );
        }
        let dates = if self.is_makespan() {
            "every job must end by then, which fixes".to_owned()
        } else if target == Time::ZERO {
            "the real due dates fix".to_owned()
        } else {
            format!("due dates relaxed by {} fix", self.length(target))
        };
        format!("Iteration {iteration} aims for {}: {dates} each firm window.", self.value(target))
    }

    fn opened(&self, machine: MachineId, misplaced: Option<TaskId>) -> String {
        let afresh =
            if self.problem.is_unlimited[machine] { "timed afresh" } else { "sequenced afresh" };
        let machine = self.machine(machine);
        let Some(task) = misplaced else {
            return format!("Nothing on {machine} has to move, but it is {afresh} as you asked.");
        };
        let soft = self.hsp.trial.bounds(self.problem, task).soft;
        let start = self.hsp.trial.starts()[task];
        let outside = if start < soft.from {
            format!("before its EST of {}", self.at(soft.from))
        } else {
            format!("after its LST of {}", self.at(soft.to))
        };
        let op = self.op(task);
        let start = self.at(start);
        format!("{op} starts at {start}, {outside}, so machine {machine} is {afresh}.")
    }

    fn timed(&self, machine: MachineId, moved: usize, forces: usize) -> String {
        let name = self.machine(machine);
        let timed = if self.problem.is_unlimited[machine] {
            format!("{name} has no queue, so it is only timed")
        } else {
            format!("{name} is timed")
        };
        let trial = &self.hsp.trial;
        let sequence = trial.sequence(machine);
        let start =
            |&task: &TaskId| format!("{} at {}", self.op(task), self.at(trial.starts()[task]));
        // Dates are long, and the table has them all.
        let starts = if sequence.len() <= MOST_STARTS && self.shop.clock().is_none() {
            format!(" ({})", words::list(sequence.iter().map(start), MOST_STARTS))
        } else {
            String::new()
        };
        let moved = match moved {
            0 => "the trial plan already had these starts".to_owned(),
            moved => format!("{} moved in the trial plan", words::count(moved, "operation")),
        };
        let forces =
            if forces == 0 { "no force".to_owned() } else { words::count(forces, "force") };
        format!("{timed}, each operation as near its EST as it can be{starts}: {moved}, {forces}.")
    }

    fn after_changeover(&self) -> String {
        match self.hsp.visit.as_ref().map(|visit| visit.last_changeover(self.problem)) {
            None | Some(Time::ZERO) => String::new(),
            Some(changeover) => format!(", after a changeover of {}", self.length(changeover)),
        }
    }

    fn why_it_won(&self, step: &Step, class: Level) -> String {
        let contest = self.hsp.contest(step);
        let all = contest.map_or_else(Vec::new, |visit| visit.contenders(self.problem));
        let mut open = all.iter().filter(|it| !matches!(it.candidacy, Candidacy::Placed(_)));
        let [Some(winner), Some(rival)] = [open.next(), open.next()] else {
            return "it is the last one left".to_owned();
        };
        let name = class.name();
        let other = self.op(rival.task);
        match rival.candidacy {
            Candidacy::Candidate(higher) if higher > class => {
                format!("its class, {name}, is lower than that of {other}, {}", higher.name())
            }
            Candidacy::Candidate(_) if rival.priority == winner.priority => {
                format!(
                    "it ties with {other} in class {name}, and its job stands first in the shop"
                )
            }
            Candidacy::Candidate(_) if rival.priority.is_never() => {
                format!("it shares class {name} with {other}, which has no due date to hurry it")
            }
            Candidacy::Candidate(_) => format!(
                "in class {name} it has the least {}, {} against {} for {other}",
                self.hsp.settings.priority.formula(),
                winner.priority.short(),
                rival.priority.short()
            ),
            Candidacy::NoFit if self.problem.has_changeovers() => {
                format!(
                    "it is the only candidate, as {other} there, with any changeover, would not fit or would leave the rest no room"
                )
            }
            Candidacy::NoFit => {
                format!("it is the only candidate, as {other} there would leave the rest no room")
            }
            Candidacy::Tried => format!("it is the only candidate, as {other} led to a dead end"),
            _ => format!("it is the only candidate, as {other} must wait its turn"),
        }
    }

    fn failure(&self, why: &Failure) -> String {
        match why {
            Failure::Overload(overload) => self.overload(overload),
            Failure::NoSequence => "every candidate for the first place leads to a dead end".into(),
            Failure::OutOfBacktracks => format!(
                "this is a dead end, and the limit of {} is reached",
                words::count(self.hsp.settings.backtracks, "backtrack")
            ),
        }
    }

    fn overload(&self, overload: &OverloadedSpan) -> String {
        let &OverloadedSpan { ref tasks, from, to, room, work } = overload;
        // A fourth name is shorter than "and 1 more".
        let most_named = if tasks.len() == 4 { 4 } else { 3 };
        let ops = words::list(tasks.iter().map(|&task| self.op(task)), most_named);
        let from = self.at(from);
        let to = self.at(to);
        let work = self.length(work);
        if tasks.len() == 1 {
            return format!(
                "{ops} takes {work}, but may not start before {from} or end after {to}"
            );
        }
        format!(
            "{ops} need {work} between {from} and {to}, where there is only {}",
            self.length(room)
        )
    }

    fn forced(&self, Force { by, on, side, time }: Force) -> String {
        let start = self.hsp.trial.starts()[by];
        let op = self.op(by);
        let other = self.op(on);
        let machine = self.machine_of(on);
        let arcs = self.problem.precedences.from(by).iter().chain(self.problem.precedences.to(by));
        let lags = arcs.filter(|arc| arc.before == on || arc.after == on).map(|arc| arc.lag);
        let wait = match lags.fold(Time::ZERO, Time::max) {
            Time::ZERO => String::new(),
            wait => format!(" with the wait of {} between them", self.length(wait)),
        };
        let cause = match side {
            Side::Earliest => format!(
                "{op} now ends at {}, too late for {other} on {machine}{wait}, and pushes it later",
                self.at(self.problem.end(by, start))
            ),
            Side::Latest => format!(
                "{op} now starts at {}, too soon for {other} on {machine}{wait}, and pulls it earlier",
                self.at(start)
            ),
        };
        format!("{cause}: the {} of {other} becomes {}.", side.pseudo_name(), self.at(time))
    }

    fn passed(&self, violation: Time, shifted: Option<Time>) -> String {
        let pass = self.hsp.violations.len();
        if violation == Time::ZERO {
            return format!("Pass {pass} ends with no precedence violated.");
        }
        let ends = format!("Pass {pass} ends with a total violation of {}", self.length(violation));
        let Some(value) = shifted else { return format!("{ends}.") };
        format!("{ends}, but its sequences, shifted left, make a plan with {}.", self.value(value))
    }

    fn gave_up(&self, defeat: &Defeat) -> String {
        let impossible = match self.hsp.tightening.target().filter(|target| !target.is_never()) {
            Some(target) => format!("No plan{} has {}", self.scope(), self.value(target)),
            None => format!("No plan{} keeps the constraints", self.scope()),
        };
        let unproved = "which does not prove the target impossible";
        match *defeat {
            Defeat::NoRoom(task) => {
                let firm = self.hsp.trial.bounds(self.problem, task).firm;
                let op = self.op(task);
                let from = self.at(firm.from);
                let to = self.at(firm.to);
                format!("{impossible}: the EPST of {op}, {from}, is after its LPST, {to}.")
            }
            Defeat::Overloaded(machine, ref overload) => format!(
                "{impossible}, and this proves it: on {}, {}.",
                self.machine(machine),
                self.overload(overload)
            ),
            Defeat::Stuck(machine, mode) => format!(
                "HSP gives up: no mode up to {} found a sequence for {}, {unproved}.",
                mode.name(),
                self.machine(machine)
            ),
            Defeat::OutOfPasses => {
                format!("HSP gives up after {} passes, {unproved}.", self.hsp.violations.len())
            }
        }
    }

    fn finished(&self, ending: Ending) -> String {
        let tightening = &self.hsp.tightening;
        let best = self.value(tightening.value().unwrap_or_default());
        match ending {
            Ending::Optimal => {
                format!(
                    "HSP is done: its best plan has {best}, and none{} can have less.",
                    self.scope()
                )
            }
            Ending::Stalled => format!(
                "HSP is done: its best plan has {best}, and a plan with as little as {} may yet exist.",
                self.length(tightening.bound)
            ),
            Ending::Impossible => {
                format!("HSP is done: no plan{} keeps the constraints.", self.scope())
            }
            Ending::NotFound => {
                "HSP is done: it found no plan that keeps the constraints, though one may exist."
                    .to_owned()
            }
        }
    }

    fn changed(&self, change: Intervention) -> String {
        match change {
            Intervention::Force(task, side, time) => format!(
                "You set the {} of {} to {}, which only mode override may break.",
                side.pseudo_name(),
                self.op(task),
                self.at(time)
            ),
            Intervention::Lift(task) => {
                format!("You lifted the pseudo constraints of {}.", self.op(task))
            }
            Intervention::Choose(task) => format!("You chose {}.", self.op(task)),
            Intervention::Visit(machine) => {
                format!("You chose {} as the next machine.", self.machine(machine))
            }
            Intervention::Cap(cap) => format!("You allowed the modes up to {}.", cap.name()),
            Intervention::Backtracks(limit) => {
                format!("You allowed each mode {}.", words::count(limit, "backtrack"))
            }
            Intervention::Priority(rule) => {
                format!("You made the least {} win within a class.", rule.formula())
            }
            Intervention::Target(target) => {
                format!("You asked the next iteration to aim for {}.", self.value(target))
            }
        }
    }

    pub fn near_miss(&self, most: usize) -> Option<String> {
        let clause = |&Violation { task, before, amount, overlap }: &Violation| {
            let op = self.op(task);
            let previous = self.op(before);
            match overlap {
                Some(overlap) => {
                    format!("{op} could overlap {previous} by {}", self.length(overlap))
                }
                None => {
                    format!("{op} could start {} before {previous} allows", self.length(amount))
                }
            }
        };
        let miss = self.hsp.near_miss.as_ref()?;
        let mut clauses: Vec<String> = miss.violations.iter().take(most).map(clause).collect();
        if miss.violations.len() > most {
            clauses.push(format!("likewise for {} more", miss.violations.len() - most));
        }
        let is_on_show = *self.hsp.trial.starts() == miss.starts;
        let outcome = if is_on_show {
            "This plan would work".to_owned()
        } else if miss.target.is_never() {
            "There would be a plan".to_owned()
        } else {
            format!("There would be a plan with {}", self.value(miss.target))
        };
        Some(format!("{outcome} if {}.", words::list(clauses, usize::MAX)))
    }
}

fn entered(mode: Level) -> String {
    let leave = match mode {
        Level::Free => {
            "each operation must start between its EST and its LST, and so force nothing"
        }
        Level::Push => "an operation may start as late as its LPST-P, and push its job's next one",
        Level::Pull => {
            "an operation may also start as early as its EPST-P, and pull its job's previous one"
        }
        Level::Override => "only the firm windows count, and a pseudo constraint may be broken",
    };
    format!("Mode {} begins: {leave}.", mode.name())
}
