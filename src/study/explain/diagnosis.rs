//! Why a plan, or one job in it, is late.

use std::cmp::Reverse;

use super::assembly::upstream;
use super::bottleneck::bottleneck;
use super::chain::{Chains, LinksByPlace};
use super::spent::Ledger;
use super::verdict::{Judgement, judge_job, judge_plan, margins};
use super::{Cause, ChainLink, Loads, Proposal, Quote, Verdict};
use crate::plan::Plan;
use crate::shop::{Invalid, JobId, Objective, OpenJobId, Problem, Resource, Shop, Time, Value};
use crate::solve::proof::{self, Overload};

/// How many causes of one kind are given.
const MOST_OF_A_KIND: usize = 3;
/// Proofs are long, so there are fewer of them.
const MOST_PROOFS_OF_A_KIND: usize = 2;

#[derive(Clone, Debug)]
pub struct Diagnosis {
    pub verdict: Verdict,
    /// The verdict in a sentence or two.
    pub summary: String,
    /// Proofs first, then what the plan shows.
    pub causes: Vec<Cause>,
    /// The job whose chain this is: the one asked about, or else the worst.
    pub job: Option<JobId>,
    pub chain: Vec<ChainLink>,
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
        let simple_bound = proof::lower_bound(&problem);
        let mut bound = known.max(simple_bound);
        if bound < value && is_optimal(&problem, value) {
            bound = value;
        }
        let margins = margins(shop, plan);
        let tightest = margins.first().map(|margin| margin.job);
        let worst = costliest(shop, plan).first().copied().or(tightest);
        let judgement = judge_plan(shop, plan, value, bound);
        let mut this = Self { bound, ..Self::new(shop, &problem, plan, worst, judgement) };
        if value > Value::ZERO {
            this.causes = long_jobs(shop, &problem);
            let overloads = this.overloads.iter().take(MOST_PROOFS_OF_A_KIND);
            this.causes.extend(overloads.map(|overload| overload_cause(shop, &problem, overload)));
            this.causes.extend(this.proof_of_bound(shop, &problem, simple_bound.to_time()));
            if bound == value && simple_bound < value {
                this.causes.push(Cause::search(shop));
            }
        }
        if margins.first().is_some_and(|least| least.room >= Time::ZERO) {
            let least = &margins[..margins.len().min(MOST_OF_A_KIND)];
            this.causes.push(Cause::least_room(shop, least));
        }
        this.add_observations(shop, &problem, plan);
        this
    }

    /// For one job. Whether its lateness is a trade is open until [`Diagnosis::weigh`].
    pub fn of_job(shop: &Shop, plan: &Plan, job: JobId) -> Result<Self, Invalid> {
        let problem = Problem::new(shop);
        let mut this = Self::new(shop, &problem, plan, Some(job), judge_job(shop, plan, job)?);
        if this.verdict.is_late() {
            this.add_proofs_for(shop, &problem, job);
        }
        this.add_observations(shop, &problem, plan);
        Ok(this)
    }

    fn add_proofs_for(&mut self, shop: &Shop, problem: &Problem, job: JobId) {
        if shop.progress().contains_key(&shop.job(job).last_op()) {
            let why = "Its last step has started, so no plan can change that.";
            self.conclude(Verdict::Unavoidable, why);
        } else if let Some(cause) = too_long(shop, problem, job) {
            self.causes.push(cause);
            self.conclude(Verdict::Unavoidable, "No plan has it on time.");
        }
        let awaited = upstream(shop, job);
        let holds_job = |overload: &&Overload| {
            overload.tasks.iter().any(|&task| awaited.contains(&problem.tasks[task].op))
        };
        let overload = self.overloads.iter().find(holds_job);
        self.causes.extend(overload.map(|overload| overload_cause(shop, problem, overload)));
    }

    /// Settles a late job's verdict from its quote, and from a plan that has it on time, if any.
    pub fn weigh(&mut self, shop: &Shop, plan: &Plan, quote: &Quote, on_time: Option<&Proposal>) {
        let Some(job) = self.job else { return };
        let Some(due) = shop.job(job).due else { return };
        let Some(done) = plan.completion(shop, job) else { return };
        let soonest = &quote.at_any_cost;
        if self.verdict == Verdict::BestFound {
            if let Some(proposal) = on_time {
                self.conclude_from(proposal);
            } else if soonest.proved && soonest.completion > due {
                let why = "No plan that keeps the constraints has it on time.";
                self.conclude(Verdict::Unavoidable, why);
            } else {
                let why = "No plan was found that has it on time, but one may exist.";
                self.conclude(Verdict::BestFound, why);
            }
        }
        if self.verdict.is_late() && due < soonest.completion && soonest.completion < done {
            let gain =
                format!("it can be just {}", shop.slack_against(job, due, soonest.completion));
            self.causes.insert(1.min(self.causes.len()), Cause::trade(&gain, &soonest.proposal));
        }
    }

    fn conclude_from(&mut self, on_time: &Proposal) {
        if on_time.worse_off.is_empty() {
            self.conclude(Verdict::Avoidable, "Another plan has it on time at no cost.");
        } else {
            self.conclude(Verdict::Trade, "That is a trade against other jobs.");
            self.causes.insert(0, Cause::trade("it can be on time", on_time));
        }
    }

    /// Puts the freeze first among the causes, given what is possible without it.
    pub fn blame_freeze(&mut self, shop: &Shop, unfrozen: &Proposal) {
        if self.verdict == Verdict::Unavoidable {
            self.conclude(Verdict::Unavoidable, "That holds only while the freeze does.");
        }
        self.causes.insert(0, Cause::freeze(shop, unfrozen));
    }

    /// Pins and closures can put the bound above what the worst overload accounts for. The proof is
    /// then the overload that remains when all but a grain of that tardiness is allowed.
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

    /// As yet with no causes and no bound.
    fn new(
        shop: &Shop,
        problem: &Problem,
        plan: &Plan,
        job: Option<JobId>,
        Judgement { verdict, summary }: Judgement,
    ) -> Self {
        let chain = job.map_or_else(Vec::new, |job| Chains::new(shop, problem, plan).of(job));
        let overloads = overloads(problem);
        let loads = Loads::of_plan(shop, plan);
        Self {
            verdict,
            summary,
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
        let links = LinksByPlace::new(shop, &self.chain);
        let holding = shop.constraints().iter().filter(|&&c| links.are_held_by(c));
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
    proof::short_exact(problem, value, &|| false).bound == Some(value)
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
    let aim = if shop.objective == Objective::Makespan { Some("To end any sooner") } else { None };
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

/// The jobs that would cost something even with the shop to themselves, the costliest first. Under
/// makespan, they are those that set the bound.
fn long_jobs(shop: &Shop, problem: &Problem) -> Vec<Cause> {
    let earliest = proof::earliest_completions(problem).unwrap_or_default();
    let cost = |open: OpenJobId| {
        let job = &problem.jobs[open];
        shop.objective.cost(earliest[open], job.goal, job.weight)
    };
    let least = match shop.objective {
        Objective::Makespan => proof::lower_bound(problem),
        _ => Value::from_raw(1),
    };
    let mut long: Vec<_> = earliest.keys().filter(|&open| cost(open) >= least).collect();
    long.sort_by_key(|&open| Reverse(cost(open)));
    let cause =
        |open: OpenJobId| Cause::job_length(shop, problem, &problem.jobs[open], earliest[open]);
    long.into_iter().take(MOST_PROOFS_OF_A_KIND).map(cause).collect()
}

/// The proof that a job would be late even with the shop to itself, if it would.
fn too_long(shop: &Shop, problem: &Problem, job: JobId) -> Option<Cause> {
    let open = problem.jobs.position(|open| open.id == job)?;
    let earliest = *proof::earliest_completions(problem).unwrap_or_default().get(open)?;
    if shop.job(job).tardiness(earliest) == Time::ZERO {
        return None;
    }
    Some(Cause::job_length(shop, problem, &problem.jobs[open], earliest))
}
