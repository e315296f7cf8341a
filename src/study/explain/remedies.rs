//! The search for what would help: single changes first, then combinations that clear the rest.

use super::candidates::{candidates, distinct};
use super::diagnosis::costliest;
use super::lever::{Adjustment, Lever, kind_of};
use super::proposal::BaseCase;
use super::what_if::{WhatIf, WhatIfs};
use super::{Customer, Proposal, ProposalKind, Quote, WhatIfSolver, quote, thaw};
use crate::plan::Plan;
use crate::shop::{Constraint, Edit, JobId, Objective, Shop, Time, Value};

// These limits keep the list short. They are judgements; none was tuned by measurement.

/// A change is offered only while fewer than this many of its sort do as well.
const ALIKE: usize = 2;
/// The most changes to the shop, and the most promises, in one combination.
const MOST_CHANGES: usize = 5;
const MOST_PROMISES: usize = 12;
/// The most operations that a thaw names one by one.
const MOST_THAWED: usize = 12;
/// How many of the changes that look best get a search, at each step of a combination.
const SHORTLIST: usize = 3;

pub enum Finding {
    /// The job's quote, and a plan that has it on time if one was found: what
    /// [`Diagnosis::weigh`](super::Diagnosis::weigh) needs.
    Quoted(Box<Quote>, Option<Box<Proposal>>),
    /// The best that is found without the freeze, if that is better: what
    /// [`Diagnosis::blame_freeze`](super::Diagnosis::blame_freeze) needs.
    Unfrozen(Box<Proposal>),
    /// To be placed with [`rank`](super::rank).
    Remedy(Box<Proposal>),
}

/// Reports remedies for the whole plan or for one job as they are found. The plan must fit the shop.
pub fn investigate(
    shop: &Shop,
    plan: &Plan,
    job: Option<JobId>,
    solver: &WhatIfSolver,
    report: &mut dyn FnMut(Finding),
) {
    let base = BaseCase { shop, plan };
    let what_ifs = WhatIfs::new(base, job, solver);
    let Some(baseline) = what_ifs.judge(&[], shop.clone(), plan.clone()) else { return };
    let mut search = RemedySearch { shop, what_ifs, solver, baseline, offered: Vec::new(), report };
    if let Some(job) = job {
        search.weigh(base, job);
    }
    if search.baseline.outcome == Value::ZERO {
        return;
    }
    search.replan();
    search.thaw();
    if !solver.is_over() {
        for change in candidates(shop, &search.baseline.plan, job) {
            search.single(change);
        }
    }
    if job.is_some() || shop.objective != Objective::Makespan {
        search.promises();
        search.combination();
    }
}

struct RemedySearch<'a> {
    shop: &'a Shop,
    what_ifs: WhatIfs<'a>,
    solver: &'a WhatIfSolver<'a>,
    /// The best that is known without any change. A remedy must beat it.
    baseline: WhatIf,
    offered: Vec<Offered>,
    report: &'a mut dyn FnMut(Finding),
}

/// A remedy that has been reported.
struct Offered {
    changes: Vec<Adjustment>,
    outcome: Value,
}

impl Offered {
    /// Its lever, if it has just one.
    fn only_lever(&self) -> Option<Lever> {
        match self.changes[..] {
            [only] => Some(only.lever),
            _ => None,
        }
    }
}

/// The highest outcome that beats this one.
fn below(outcome: Value) -> Value {
    outcome - Value::from_raw(1)
}

impl RemedySearch<'_> {
    /// Finds out what it would cost others to have the job on time.
    fn weigh(&mut self, base: BaseCase, job: JobId) {
        let Ok(quote) = quote(self.shop, base.plan, &Customer::Job(job), self.solver) else {
            return;
        };
        let harmless = quote.harmless.proposal.plan.clone();
        if let Some(what_if) = self.what_ifs.judge(&[], self.shop.clone(), harmless.clone()) {
            self.adopt(what_if);
        }
        let on_time = if self.baseline.outcome == Value::ZERO {
            base.propose(ProposalKind::Plan, Vec::new(), harmless)
        } else {
            self.favour(base, job, &quote.at_any_cost.proposal.plan)
        };
        let trade = on_time.clone().filter(|proposal| proposal.kind == ProposalKind::Trade);
        (self.report)(Finding::Quoted(Box::new(quote), on_time.map(Box::new)));
        if let Some(trade) = trade {
            (self.report)(Finding::Remedy(Box::new(trade)));
        }
    }

    /// Makes the job firm, given a plan that has it as early as it can be.
    fn favour(&self, base: BaseCase, job: JobId, soonest: &Plan) -> Option<Proposal> {
        let propose = |plan| {
            base.propose(ProposalKind::Trade, vec![Edit::Impose(Constraint::Firm(job))], plan)
        };
        let firm = propose(soonest.clone())?;
        let solved = [base.plan, soonest].map(|start| self.solver.improve(&firm.shop, start));
        let proposals = solved.into_iter().flatten().filter_map(|solution| propose(solution.plan));
        let best = proposals
            .chain([firm])
            .min_by_key(|p| (p.value, p.worse_off.len(), p.changes.changed))?;
        Some(Proposal {
            action: format!("Make job {} firm", self.shop.job(job).name),
            cost: "other jobs' time".to_owned(),
            job_late_by: Some(Time::ZERO),
            ..best
        })
    }

    /// Searches without any change, so that no remedy takes the credit for what searching gives.
    fn replan(&mut self) {
        if let Some(what_if) =
            self.what_ifs.solve(&[], &self.baseline, below(self.baseline.outcome))
        {
            self.adopt(what_if);
        }
    }

    /// If the freeze costs something, says so, and offers the least of it to give up: a few
    /// operations or, failing that, its end.
    fn thaw(&mut self) {
        let Some(until) = self.shop.frozen_until() else { return };
        let lift = Lever::Lift(Constraint::Freeze(until)).by(Time::TICK);
        let wanted = below(self.baseline.outcome);
        let Some(unfrozen) = self.what_ifs.solve(&[lift], &self.baseline, wanted) else { return };
        if let Some(frozen) = self.what_ifs.retime(&[], &unfrozen) {
            self.adopt(frozen);
        }
        if unfrozen.outcome >= self.baseline.outcome {
            return;
        }
        let Some(proposal) = self.what_ifs.proposal(&unfrozen) else { return };
        (self.report)(Finding::Unfrozen(Box::new(proposal)));

        let Some(first) = self.shop.frozen().map(|frozen| frozen.start).min() else { return };
        let mut choices = Vec::new();
        if let Some(ops) = thaw::to_allow(self.shop, &unfrozen.plan, MOST_THAWED) {
            choices.push(ops.into_iter().map(|op| Lever::Thaw(op).by(Time::TICK)).collect());
        }
        choices.push(vec![Lever::ThawFrom(until).by(until - first)]);
        choices.push(vec![lift]);
        let mut retimed =
            choices.iter().filter_map(|changes| self.what_ifs.retime(changes, &unfrozen));
        if let Some(as_good) = retimed.find(|what_if| what_if.outcome <= unfrozen.outcome) {
            self.offer(as_good);
        }
    }

    /// Takes a what-if without changes as the baseline, if it is better.
    fn adopt(&mut self, what_if: WhatIf) {
        if what_if.outcome < self.baseline.outcome {
            self.announce(&what_if);
            self.baseline = what_if;
        }
    }

    fn announce(&mut self, what_if: &WhatIf) {
        if let Some(proposal) = self.what_ifs.proposal(what_if) {
            self.offered
                .push(Offered { changes: what_if.changes.clone(), outcome: what_if.outcome });
            (self.report)(Finding::Remedy(Box::new(proposal)));
        }
    }

    /// Offers the what-if at its smallest, unless its order of work is as good without the changes.
    fn offer(&mut self, what_if: WhatIf) {
        let what_if = self.what_ifs.shrink(what_if);
        if self.solver.is_over() {
            // Cut short, its amounts may not be the smallest.
            return;
        }
        if let Some(unchanged) = self.what_ifs.retime(&[], &what_if) {
            self.adopt(unchanged);
        }
        let what_if = self.what_ifs.gentlest(what_if, &self.baseline);
        let is_new = self.offered.iter().all(|offered| offered.changes != what_if.changes);
        if what_if.outcome < self.baseline.outcome && is_new {
            self.announce(&what_if);
        }
    }

    fn single(&mut self, change: Adjustment) {
        let wanted = below(self.to_beat(change.lever));
        if let Some(what_if) = self.what_ifs.solve(&[change], &self.baseline, wanted) {
            self.offer(what_if);
        }
    }

    /// A lever on its own must beat the baseline, any earlier offer of it or of a part of it, and
    /// all but a few of its sort.
    fn to_beat(&self, lever: Lever) -> Value {
        let mut to_beat = self.baseline.outcome;
        let mut alike = Vec::new();
        for offered in &self.offered {
            let Some(other) = offered.only_lever() else { continue };
            if other == lever || lever.includes(other, self.shop) {
                to_beat = to_beat.min(offered.outcome);
            }
            if other.is_like(lever) {
                alike.push(offered.outcome);
            }
        }
        alike.sort_unstable();
        alike.get(ALIKE - 1).map_or(to_beat, |&rival| to_beat.min(rival))
    }

    /// The offers that leave no lateness.
    fn clearing(&self) -> impl Iterator<Item = &Offered> {
        self.offered.iter().filter(|offered| offered.outcome == Value::ZERO)
    }

    fn is_cleared_by(&self, kinds: &[ProposalKind]) -> bool {
        let mut clearing = self.clearing().map(|offered| kind_of(&offered.changes));
        clearing.any(|kind| kind == ProposalKind::Plan || kinds.contains(&kind))
    }

    /// For each job that still counts as late in the what-if, the promise that its plan keeps.
    fn later_dates(&self, what_if: &WhatIf) -> Vec<Adjustment> {
        let shop = &what_if.shop;
        let goals = what_if.shop.goals();
        let late = self
            .what_ifs
            .job_in(shop)
            .map_or_else(|| costliest(shop, &what_if.plan), |job| vec![job]);
        let late = distinct(late.into_iter().map(|job| what_if.lots.lot_of(job)).collect());
        let change = |lot| {
            let done = what_if.lots.completion(shop, &what_if.plan, lot)?;
            Some(Lever::Due(lot).by(done - goals[lot]?))
        };
        late.into_iter().filter_map(change).collect()
    }

    /// Clears the lateness with promises alone: a date for each late job, or one allowance for all.
    fn promises(&mut self) {
        if self.is_cleared_by(&[ProposalKind::Promises]) {
            return;
        }
        let WhatIf { shop, plan, .. } = &self.baseline;
        let mut changes = self.later_dates(&self.baseline);
        if changes.len() > MOST_PROMISES {
            let worst = shop.jobs().keys().map(|job| plan.tardiness(shop, job)).max();
            changes = vec![Lever::RelaxAll.by(worst.unwrap_or_default())];
        }
        if let Some(what_if) = self.what_ifs.retime(&changes, &self.baseline) {
            // Every amount is the least for this plan, so it can be offered even if time runs out.
            let smaller = self.what_ifs.shrink(what_if.clone());
            self.announce(if self.solver.is_over() { &what_if } else { &smaller });
        }
    }

    /// Adds the most helpful change to the shop again and again. If that does not clear the
    /// lateness, it is offered as it is, and with new promises for the few jobs that are left.
    fn combination(&mut self) {
        if self.solver.is_over()
            || self.is_cleared_by(&[ProposalKind::Constraints, ProposalKind::Resources])
        {
            return;
        }
        let mut what_if = self.baseline.clone();
        while what_if.outcome > Value::ZERO && what_if.changes.len() < MOST_CHANGES {
            let Some(better) = self.extend(&what_if) else { break };
            what_if = better;
        }
        let with_dates = self.with_few_dates(&what_if);
        let mut rivals = self.offered.iter().filter(|it| kind_of(&it.changes).changes_only_shop());
        if rivals.all(|rival| what_if.outcome < rival.outcome) {
            self.offer(what_if);
        }
        if let Some(with_dates) = with_dates {
            self.offer(with_dates);
        }
    }

    /// The what-if with new promises for what it leaves late, if that moves few dates, and fewer
    /// than promises alone would.
    fn with_few_dates(&self, what_if: &WhatIf) -> Option<WhatIf> {
        if what_if.outcome == Value::ZERO || self.is_cleared_by_one_date() {
            return None;
        }
        let dates = self.later_dates(what_if);
        if dates.len() > MOST_CHANGES || dates.len() >= self.later_dates(&self.baseline).len() {
            return None;
        }
        self.what_ifs.retime(&[&what_if.changes[..], &dates].concat(), what_if)
    }

    fn is_cleared_by_one_date(&self) -> bool {
        self.clearing().any(|offered| matches!(offered.only_lever(), Some(Lever::Due(_))))
    }

    /// The what-if with the one further change that does most good.
    fn extend(&self, what_if: &WhatIf) -> Option<WhatIf> {
        let is_new = |change: &Adjustment| {
            change.lever.kind().changes_only_shop()
                && change.lever.carries_over(&what_if.shop, self.shop)
                && what_if.changes.iter().all(|c| change.lever.can_follow(c.lever))
        };
        let further = candidates(&what_if.shop, &what_if.plan, self.what_ifs.job_in(&what_if.shop));
        let further = further.into_iter().filter(is_new).take_while(|_| !self.solver.is_over());
        let retime =
            |change| self.what_ifs.retime(&[&what_if.changes[..], &[change]].concat(), what_if);
        let mut shortlist: Vec<_> = further.filter_map(retime).collect();
        shortlist.sort_by_key(WhatIf::score);
        // Retiming keeps every machine, so it cannot show what a wider choice is worth.
        let widens_choice = |what_if: &WhatIf| {
            what_if.changes.last().is_some_and(|last| last.lever.widens_choice())
        };
        let rest = shortlist.split_off(shortlist.len().min(SHORTLIST));
        shortlist.extend(rest.into_iter().filter(widens_choice).take(SHORTLIST));
        let solved = shortlist.into_iter().map(|retimed| {
            self.what_ifs.solve(&retimed.changes, &retimed, retimed.outcome).unwrap_or(retimed)
        });
        solved.min_by_key(WhatIf::score).filter(|better| better.score() < what_if.score())
    }
}
