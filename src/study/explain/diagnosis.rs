//! Why a plan, or one job in it, is late.

use std::cmp::Reverse;

use super::assembly::upstream;
use super::bottleneck::bottleneck;
use super::chain::Chains;
use super::solver::short_exact;
use super::spent::Ledger;
use super::verdict::{judge_job, judge_plan, rooms};
use super::{Cause, Hold, Link, Loads, Proposal, Quote, Verdict};
use crate::plan::Plan;
use crate::shop::{
    Constraint, Invalid, JobId, Objective, OpenJobId, Problem, Resource, Shop, Time, Value,
};
use crate::solve::proof::{self, Overload};

/// How many causes of one kind are given.
const MOST_OF_A_KIND: usize = 3;

#[derive(Clone, Debug)]
pub struct Diagnosis {
    pub verdict: Verdict,
    /// The verdict in a sentence or two.
    pub summary: String,
    /// Proofs first, then what the plan shows.
    pub causes: Vec<Cause>,
    /// The job whose chain this is: the one asked about, or else the worst.
    pub job: Option<JobId>,
    pub chain: Vec<Link>,
    /// The worst period of each overloaded machine or set of machines, the longest delay first.
    pub overloads: Vec<Overload>,
    pub loads: Loads,
    /// A centre, or a machine that is in none.
    pub bottleneck: Option<Resource>,
    /// No plan has a lower value.
    pub bound: Value,
}

impl Diagnosis {
    /// For the whole plan, which must fit the shop. `known` is a bound that is already proved.
    pub fn of_plan(shop: &Shop, plan: &Plan, known: Value) -> Self {
        let problem = Problem::new(shop);
        let value = plan.value(shop);
        let rooms = rooms(shop, plan);
        let simple = proof::lower_bound(&problem);
        let bound = if known.max(simple) < value && is_optimal(&problem, value) {
            value
        } else {
            known.max(simple)
        };
        let worst = costliest(shop, plan).first().copied().or(rooms.first().map(|room| room.1));
        let mut this = Self { bound, ..Self::around(shop, &problem, plan, worst) };
        (this.verdict, this.summary) = judge_plan(shop, plan, value, bound);
        if value > Value::ZERO {
            this.causes = long_jobs(shop, &problem, None);
            let overloads = this.overloads.iter().take(MOST_OF_A_KIND - 1);
            this.causes.extend(overloads.map(|overload| overload_cause(shop, &problem, overload)));
            this.causes.extend(this.proof_of_bound(shop, &problem, simple.to_time()));
            if bound == value && simple < value {
                this.causes.push(Cause::search(shop));
            }
        }
        if rooms.first().is_some_and(|&(room, _)| room >= Time::ZERO) {
            this.causes.push(Cause::least_room(shop, &rooms[..rooms.len().min(MOST_OF_A_KIND)]));
        }
        this.add_observations(shop, &problem, plan);
        this
    }

    /// For one job. Whether its lateness is a trade is open until [`Diagnosis::weigh`].
    pub fn of_job(shop: &Shop, plan: &Plan, job: JobId) -> Result<Self, Invalid> {
        let problem = Problem::new(shop);
        let mut this = Self::around(shop, &problem, plan, Some(job));
        (this.verdict, this.summary) = judge_job(shop, plan, job)?;
        if this.verdict == Verdict::BestFound {
            this.causes = long_jobs(shop, &problem, Some(job));
            if shop.progress().contains_key(&shop.job(job).last_op()) {
                this.conclude(
                    Verdict::Unavoidable,
                    "Its last step has started, so no plan can change that.",
                );
            } else if !this.causes.is_empty() {
                this.conclude(Verdict::Unavoidable, "No plan has it on time.");
            }
            let awaited = upstream(shop, job);
            let holds_job = |overload: &&Overload| {
                overload.tasks.iter().any(|&task| awaited.contains(&problem.tasks[task].op))
            };
            let overloads = this.overloads.iter().filter(holds_job).take(1);
            this.causes.extend(overloads.map(|overload| overload_cause(shop, &problem, overload)));
        }
        this.add_observations(shop, &problem, plan);
        Ok(this)
    }

    /// Settles a late job's verdict from its quote, and from a plan that has it on time, if any.
    pub fn weigh(&mut self, shop: &Shop, plan: &Plan, quote: &Quote, on_time: Option<&Proposal>) {
        let Some(job) = self.job else { return };
        let (Some(due), Some(done)) = (shop.job(job).due, plan.completion(shop, job)) else {
            return;
        };
        let soonest = &quote.at_any_cost;
        if self.verdict == Verdict::BestFound {
            match on_time {
                Some(proposal) if proposal.worse_off.is_empty() => {
                    self.conclude(Verdict::Avoidable, "Another plan has it on time at no cost.");
                }
                Some(proposal) => {
                    self.conclude(Verdict::Trade, "That is a trade against other jobs.");
                    self.causes.insert(0, Cause::trade("it can be on time", proposal));
                }
                None if soonest.proved && soonest.completion > due => {
                    self.conclude(
                        Verdict::Unavoidable,
                        "No plan that keeps the constraints has it on time.",
                    );
                }
                None => self.conclude(
                    Verdict::BestFound,
                    "No plan was found that has it on time, but one may exist.",
                ),
            }
        }
        if self.verdict.is_late() && due < soonest.completion && soonest.completion < done {
            let gain =
                format!("it can be just {}", shop.slack_against(job, due, soonest.completion));
            self.causes.insert(1.min(self.causes.len()), Cause::trade(&gain, &soonest.proposal));
        }
    }

    /// Puts the freeze first among the causes, given what is possible without it.
    pub fn blame_freeze(&mut self, shop: &Shop, unfrozen: &Proposal) {
        if self.verdict == Verdict::Unavoidable {
            self.conclude(Verdict::Unavoidable, "That holds only while the freeze does.");
        }
        self.causes.insert(0, Cause::freeze(shop, unfrozen));
    }

    /// Pins and closures can make an overload cost more tardiness than its delay. This is then the
    /// overload that remains just below the bound.
    fn proof_of_bound(&self, shop: &Shop, problem: &Problem, bound: Time) -> Option<Cause> {
        let delay = problem.round_up(self.overloads.first()?.delay());
        if shop.objective != Objective::MaxTardiness || bound <= delay {
            return None;
        }
        let aim = format!("For any less than {} of tardiness", shop.length(bound));
        let overloads = proof::overloads(problem, bound - problem.grain);
        Some(Cause::overload(shop, problem, overloads.first()?, Some(&aim)))
    }

    fn conclude(&mut self, verdict: Verdict, sentence: &str) {
        self.verdict = verdict;
        self.summary = format!("{} {sentence}", self.summary);
    }

    fn around(shop: &Shop, problem: &Problem, plan: &Plan, job: Option<JobId>) -> Self {
        let chain = job.map_or_else(Vec::new, |job| Chains::new(shop, problem, plan).of(job));
        let overloads = overloads(problem);
        let loads = Loads::of_plan(shop, plan);
        Self {
            verdict: Verdict::BestFound,
            summary: String::new(),
            causes: Vec::new(),
            bottleneck: bottleneck(shop, plan, &overloads, &chain, &loads),
            job,
            chain,
            overloads,
            loads,
            bound: Value::ZERO,
        }
    }

    fn add_observations(&mut self, shop: &Shop, problem: &Problem, plan: &Plan) {
        let Some(job) = self.job else { return };
        let holding = shop.constraints().iter().filter(|&&c| holds_up(shop, c, &self.chain));
        self.causes.extend(holding.take(MOST_OF_A_KIND).map(|&c| Cause::constraint(shop, c)));
        self.add_changeovers(shop);
        let ledger = Ledger::new(shop, &problem.calendars, plan);
        let spent = ledger.of(job);
        self.causes.push(Cause::time(shop, job, &spent));
        for &shortfall in spent.shortfalls.iter().take(MOST_OF_A_KIND) {
            let supplier = ledger.of(shop.op(shortfall.need.needed).job);
            self.causes.push(Cause::need(shop, shortfall, &supplier));
        }
        let queues = spent.queues.iter().take(MOST_OF_A_KIND);
        self.causes.extend(queues.map(|queue| Cause::queueing(shop, job, queue)));
    }

    /// Those of the bottleneck, and of where the chain has its longest.
    fn add_changeovers(&mut self, shop: &Shop) {
        let changing = self.chain.iter().filter(|link| link.changeover > Time::ZERO);
        let longest = changing.max_by_key(|link| link.changeover);
        let mut resources = Vec::from_iter(self.bottleneck);
        resources.extend(longest.map(|link| shop.resource_of(link.machine)));
        resources.dedup();
        for resource in resources {
            self.causes.extend(Cause::changeovers(shop, resource, &self.loads, &self.chain));
        }
    }
}

/// Whether a short exact search proves that no plan is better.
fn is_optimal(problem: &Problem, value: Value) -> bool {
    short_exact(problem, value, &|| false).bound == Some(value)
}

/// The overloads that stand between the shop and a value of zero or, under makespan, a lower bound.
pub(super) fn overloads(problem: &Problem) -> Vec<Overload> {
    let most = match problem.objective {
        Objective::Makespan => proof::lower_bound(problem).to_time() - problem.grain,
        _ => Time::ZERO,
    };
    proof::overloads(problem, most)
}

fn overload_cause(shop: &Shop, problem: &Problem, overload: &Overload) -> Cause {
    let aim = (shop.objective == Objective::Makespan).then_some("To end any sooner");
    Cause::overload(shop, problem, overload, aim)
}

/// The jobs that add to the value, by their cost and then by their tardiness.
pub(super) fn costliest(shop: &Shop, plan: &Plan) -> Vec<JobId> {
    let goals = shop.goals();
    let cost = |(job, done)| (shop.objective.cost(done, goals[job], shop.job(job).weight), job);
    let mut costs: Vec<_> = plan.completions(shop).map(cost).collect();
    costs.retain(|&(cost, _)| cost > Value::ZERO);
    costs.sort_by_key(|&(cost, job)| Reverse((cost, plan.tardiness(shop, job))));
    costs.into_iter().map(|(_, job)| job).collect()
}

/// Whether the constraint makes a link of the chain run when or where it does.
pub(super) fn holds_up(shop: &Shop, constraint: Constraint, chain: &[Link]) -> bool {
    chain.iter().any(|link| match constraint {
        Constraint::Order(first, second) => {
            link.op == second && [Hold::Machine(first), Hold::Order(first)].contains(&link.hold)
        }
        Constraint::Assign(op, _) | Constraint::Forbid(op, _) => {
            op == link.op && link.hold != Hold::Started && shop.sole_machine(op).is_none()
        }
        Constraint::Down(machine, from, to) => {
            link.machine == machine && from < link.end && link.ready < to
        }
        Constraint::Pin(op, _) => op == link.op,
        Constraint::Freeze(_) => {
            matches!(link.hold, Hold::Machine(op) | Hold::Order(op) if shop.is_frozen(op))
        }
        _ => link.hold == Hold::Constraint(constraint),
    })
}

/// The jobs, or the one job, that would cost something even with the shop to themselves.
fn long_jobs(shop: &Shop, problem: &Problem, only: Option<JobId>) -> Vec<Cause> {
    let earliest = proof::earliest_completions(problem).unwrap_or_default();
    let mut long: Vec<_> = earliest.keys().collect();
    let cost = |open: OpenJobId| {
        let job = &problem.jobs[open];
        match only {
            Some(only) if only == job.id => shop.job(only).tardiness(earliest[open]).into(),
            Some(_) => Value::ZERO,
            None => shop.objective.cost(earliest[open], job.goal, job.weight),
        }
    };
    let least = match shop.objective {
        Objective::Makespan if only.is_none() => proof::lower_bound(problem),
        _ => Value::from_raw(1),
    };
    long.retain(|&open| cost(open) >= least);
    long.sort_by_key(|&open| Reverse(cost(open)));
    let cause =
        |open: OpenJobId| Cause::job_length(shop, problem, &problem.jobs[open], earliest[open]);
    long.into_iter().take(MOST_OF_A_KIND - 1).map(cause).collect()
}
