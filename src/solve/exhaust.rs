//! Trying every plan that has at most a few changes.
//!
//! Each such plan is the old lists with some tasks taken out, and those and the new work put back
//! anywhere. Starting everything as early as its lists allow loses nothing.

use typed_index_collections::ti_vec;

use super::Method;
use super::baseline::{Baseline, ListedPlace};
use super::incumbent::Incumbent;
use super::replan::at_old_times;
use crate::plan::Sequences;
use crate::shop::{MachineId, PerMachine, Problem, TaskId, Time};

// Both are judgements.
/// Plans times tasks, beyond which it is not tried: about half a second.
const MOST_WORK: f64 = 5e6;
/// The most tasks that are out at once. Each is a level of recursion.
const MOST_OUT: usize = 64;

/// Offers them all, unless there may be more than `plans`. Says whether that proves that no plan
/// with at most `most` changes is better than the incumbent's.
pub fn try_all(
    incumbent: &mut Incumbent,
    baseline: &Baseline,
    most: usize,
    plans: u64,
    stop: &dyn Fn() -> bool,
) -> bool {
    let problem = incumbent.problem();
    let old = OldLists::of(problem, baseline);
    let free = most.saturating_sub(baseline.evicted().count()).min(old.listed.len());
    let count = old.plans_with(problem, free);
    let is_many = count > plans as f64 || count * problem.tasks.len() as f64 > MOST_WORK;
    if count > 1.0 && is_many || free + old.unlisted.len() > MOST_OUT {
        return false;
    }
    let mut enumeration = Enumeration { incumbent, lists: old.lists, out: old.unlisted, stop };
    enumeration.take_out(&old.listed, free);
    !stop() && !old.has_ties && !may_share_instants(problem) && problem.finest().is_none()
}

/// What is left of the earlier lists.
struct OldLists {
    lists: Sequences,
    /// The tasks in them, by rank.
    listed: Vec<TaskId>,
    /// New work, and work that cannot stay on its machine.
    unlisted: Vec<TaskId>,
    /// Whether two tasks of one queue share a rank, so that the lists do not give their order.
    has_ties: bool,
}

impl OldLists {
    fn of(problem: &Problem, baseline: &Baseline) -> Self {
        let mut keyed = Vec::new();
        let mut unlisted = Vec::new();
        for (task, place) in baseline.places.iter_enumerated() {
            match *place {
                Some(ListedPlace { home: Some(home), rank, .. }) => {
                    keyed.push((rank, problem.options[home].machine, task));
                }
                _ => unlisted.push(task),
            }
        }
        keyed.sort_unstable();
        let lists = Sequences(ti_vec![Vec::new(); problem.machines()]);
        let mut old = Self { lists, listed: Vec::new(), unlisted, has_ties: false };
        let mut previous = None;
        for (rank, machine, task) in keyed {
            old.lists.0[machine].push(task);
            old.listed.push(task);
            old.has_ties |= previous == Some((rank, machine)) && !problem.is_unlimited[machine];
            previous = Some((rank, machine));
        }
        old
    }

    /// About how many plans there are, with `free` of the listed tasks taken out.
    fn plans_with(&self, problem: &Problem, free: usize) -> f64 {
        let mut lengths: PerMachine<usize> = self.lists.0.iter().map(Vec::len).collect();
        for option in self.unlisted.iter().flat_map(|&task| problem.options_of(task)) {
            lengths[option.machine] += 1;
        }
        let places_on = |machine: MachineId| {
            if problem.is_unlimited[machine] { 1.0 } else { lengths[machine].max(1) as f64 }
        };
        let places = |&task: &TaskId| {
            problem.options_of(task).iter().map(|option| places_on(option.machine)).sum::<f64>()
        };
        let listed = self.listed.len();
        let mean = self.listed.iter().map(places).sum::<f64>() / listed.max(1) as f64;
        let ways = (0..free).map(|taken| mean * (listed - taken) as f64 / (taken + 1) as f64);
        ways.chain(self.unlisted.iter().map(places)).product()
    }
}

/// Work that shares an instant has no order, so it can change places without being a change.
fn may_share_instants(problem: &Problem) -> bool {
    let mut instants: PerMachine<_> = ti_vec![0; problem.machines()];
    for option in problem.options.iter().filter(|option| option.duration == Time::ZERO) {
        instants[option.machine] += usize::from(!problem.is_unlimited[option.machine]);
    }
    instants.iter().any(|&count| count > 1)
}

struct Enumeration<'t, 'i> {
    incumbent: &'t mut Incumbent<'i>,
    lists: Sequences,
    /// The tasks that are in no list.
    out: Vec<TaskId>,
    stop: &'t dyn Fn() -> bool,
}

impl Enumeration<'_, '_> {
    /// Takes out every choice of `count` of the candidates in turn.
    fn take_out(&mut self, candidates: &[TaskId], count: usize) {
        if count == 0 {
            return self.put_back();
        }
        let problem = self.incumbent.problem();
        for (index, &task) in candidates[..=candidates.len() - count].iter().enumerate() {
            for machine in problem.options_of(task).iter().map(|option| option.machine) {
                let Some(place) = self.lists.0[machine].iter().position(|&it| it == task) else {
                    continue;
                };
                self.out.push(self.lists.0[machine].remove(place));
                self.take_out(&candidates[index + 1..], count - 1);
                self.out.pop();
                self.lists.0[machine].insert(place, task);
            }
        }
    }

    /// Puts the tasks that are out in every place in turn.
    fn put_back(&mut self) {
        if (self.stop)() {
            return;
        }
        let Some(task) = self.out.pop() else { return self.offer() };
        let problem = self.incumbent.problem();
        for machine in problem.options_of(task).iter().map(|option| option.machine) {
            let last = if problem.is_unlimited[machine] { 0 } else { self.lists.0[machine].len() };
            for place in 0..=last {
                self.lists.0[machine].insert(place, task);
                self.put_back();
                self.lists.0[machine].remove(place);
            }
        }
        self.out.push(task);
    }

    fn offer(&mut self) {
        let ranker = self.incumbent.ranker();
        let problem = ranker.problem;
        let Ok(schedule) = self.lists.schedule(problem) else { return };
        let best = self.incumbent.best().map(|best| &best.rank);
        let may_win = best.is_none_or(|best| {
            schedule.value(problem) <= best.value && ranker.rank(&schedule) < *best
        });
        if may_win && schedule.keeps_latest_starts(problem) {
            self.incumbent.offer(at_old_times(ranker, schedule), Some(Method::Best));
        }
    }
}
