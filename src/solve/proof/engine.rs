//! The clause-learning solver, `aries-solver`, behind the few calls that an encoding needs.
//!
//! It propagates, learns and picks variables. The loop around that is here, because its own cannot
//! be stopped by a callback, and prints if certain environment variables are set.

use std::sync::Once;

use aries_solver::backtrack::{Backtrack, DecLvl};
use aries_solver::core::state::Conflict;
use aries_solver::prelude::{Disjunction, IntCst, LinSum, Lit, Solver, VarCst, leq};
use aries_solver::solver::search::Decision;
use aries_solver::solver::search::conflicts::ConflictBasedBrancher;

type Constraints = aries_solver::model::Model<&'static str>;

/// The conflicts before the first restart, and how that grows. Any from 30 to 300 did about as well.
const FIRST_RUN: f64 = 100.0;
const RUN_GROWTH: f64 = 1.2;
/// After 1,000 conflicts the solver's statistics look at the environment, and may print themselves.
const MOST_COUNTED: u64 = 500;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Satisfiability {
    /// Every choice is made, and the variables' lower bounds keep all constraints.
    Satisfied,
    /// The constraints and the assumptions cannot all hold.
    Refuted,
    /// Stopped, or out of conflicts.
    Unknown,
}

pub struct Engine {
    solver: Solver<&'static str>,
    /// Whether the constraints have been refuted without any assumption.
    is_refuted: bool,
    /// The assumption that the last search found to be false.
    failed: Option<Lit>,
    /// By variable, the side to try first.
    preferred: Vec<Option<Lit>>,
    conflicts: u64,
}

impl Engine {
    pub fn new() -> Self {
        ignore_environment();
        Self {
            solver: Solver::new(Constraints::new()),
            is_refuted: false,
            failed: None,
            preferred: Vec::new(),
            conflicts: 0,
        }
    }

    /// For adding variables and constraints, which undoes any search.
    pub fn model(&mut self) -> &mut Constraints {
        self.backtrack(DecLvl::ROOT);
        &mut self.solver.model
    }

    /// An integer that exists only if `presence` holds.
    pub fn integer(&mut self, least: IntCst, most: IntCst, presence: Lit) -> VarCst {
        self.model().new_optional_variable(least, most, presence).into()
    }

    pub fn boolean(&mut self, presence: Lit) -> Lit {
        self.model().new_optional_variable(0, 1, presence).geq(1)
    }

    /// At least one of them holds. One that is false wherever it exists counts as false.
    pub fn clause(&mut self, literals: impl IntoIterator<Item = Lit>) {
        self.backtrack(DecLvl::ROOT);
        let clause = Disjunction::from_vec(literals.into_iter().collect());
        if clause.is_empty() {
            self.is_refuted = true;
        } else if !clause.is_tautology() {
            self.solver.reasoners.sat.add_clause(clause.literals());
        }
    }

    /// If `condition` holds, `earlier` is at most `later`. It must exist exactly when both do.
    pub fn order_if(&mut self, condition: Lit, earlier: VarCst, later: VarCst) {
        self.model().enforce_if(condition, leq(earlier, later));
    }

    pub fn order(&mut self, earlier: VarCst, later: VarCst) {
        self.order_if(Lit::TRUE, earlier, later);
    }

    /// A new integer that is at least a sum without a constant, and at most `most`.
    pub fn at_least(&mut self, sum: LinSum, most: IntCst) -> VarCst {
        // With three terms and no constant, the solver would ask the environment how to post it.
        let total = self.integer(1, most + 1, Lit::TRUE) - 1;
        self.model().enforce(sum.leq(total));
        total
    }

    pub fn least(&self, integer: VarCst) -> IntCst {
        self.solver.model.state.lb(integer)
    }

    pub fn most(&self, integer: VarCst) -> IntCst {
        self.solver.model.state.ub(integer)
    }

    pub fn holds(&self, literal: Lit) -> bool {
        self.solver.model.state.entails(literal)
    }

    /// Draws the consequences of the constraints so far, and says whether they may still hold.
    pub fn settle(&mut self) -> bool {
        self.backtrack(DecLvl::ROOT);
        self.is_refuted = self.is_refuted || self.solver.propagate().is_err();
        !self.is_refuted
    }

    /// Names the choices that a search makes. Each is first tried as it is given.
    pub fn branch_on(&mut self, choices: Vec<Lit>) {
        self.backtrack(DecLvl::ROOT);
        let mut brancher = ConflictBasedBrancher::new(choices.clone());
        for choice in choices {
            let is_true = choice == choice.variable().geq(1);
            brancher.set_default_value(choice.variable(), is_true.into());
        }
        self.solver.set_brancher(brancher);
    }

    /// From now on this side of a choice is always tried first.
    pub fn prefer(&mut self, literal: Lit) {
        let index = usize::from(literal.variable());
        if self.preferred.len() <= index {
            self.preferred.resize(index + 1, None);
        }
        self.preferred[index] = Some(literal);
    }

    pub fn conflicts(&self) -> u64 {
        self.conflicts
    }

    /// Searches until the count of conflicts passes `until`. What it learns stays for the next call.
    pub fn solve(
        &mut self,
        assumptions: &[Lit],
        until: u64,
        stop: &dyn Fn() -> bool,
    ) -> Satisfiability {
        self.failed = None;
        if !self.settle() {
            return Satisfiability::Refuted;
        }
        let assumed = DecLvl::new(assumptions.len() as u32);
        let mut run_length = FIRST_RUN;
        let mut restart_at = self.conflicts + run_length as u64;
        loop {
            if let Err(conflict) = self.solver.propagate() {
                if !self.learn(&conflict, assumed) {
                    return Satisfiability::Refuted;
                }
                continue;
            }
            if self.conflicts > until || stop() {
                return Satisfiability::Unknown;
            }
            if self.conflicts >= restart_at {
                run_length *= RUN_GROWTH;
                restart_at = self.conflicts + run_length as u64;
                self.backtrack(assumed);
                continue;
            }
            if let Some(&assumption) = assumptions.get(self.solver.num_saved() as usize) {
                if self.holds(!assumption) {
                    self.failed = Some(assumption);
                    return Satisfiability::Refuted;
                }
                self.solver.save_state();
                _ = self.solver.model.state.assume(assumption);
            } else if let Some(choice) = self.next_choice() {
                self.solver.save_state();
                _ = self.solver.model.state.decide(choice);
            } else {
                return Satisfiability::Satisfied;
            }
        }
    }

    fn next_choice(&mut self) -> Option<Lit> {
        let Solver { brancher, stats, model, .. } = &mut self.solver;
        let Decision::SetLiteral(choice) = brancher.next_decision(stats, model)? else {
            unreachable!("this brancher leaves restarts to its caller");
        };
        let preferred = self.preferred.get(usize::from(choice.variable())).copied().flatten();
        Some(preferred.unwrap_or(choice))
    }

    /// Keeps the clause and goes back to where it first has a consequence. False if that is nowhere.
    fn learn(&mut self, conflict: &Conflict, assumed: DecLvl) -> bool {
        self.conflicts += 1;
        if self.solver.stats.num_conflicts >= MOST_COUNTED {
            self.solver.stats = Default::default();
        }
        let Solver { brancher, model, reasoners, .. } = &mut self.solver;
        let mut last = DecLvl::ROOT;
        let mut last_but_one = DecLvl::ROOT;
        for &literal in conflict.literals() {
            let level = model.state.entailing_level(!literal);
            last_but_one = last_but_one.max(level.min(last));
            last = last.max(level);
        }
        if last == DecLvl::ROOT {
            self.is_refuted = true;
            return false;
        }
        let level = last_but_one.min(last - 1);
        if last > assumed {
            brancher.conflict(conflict, model, reasoners, level);
        }
        self.backtrack(level);
        match conflict.literals() {
            unit @ [_] => _ = self.solver.reasoners.sat.add_clause(unit),
            clause => self.solver.reasoners.sat.add_learnt_clause(clause),
        }
        true
    }

    fn backtrack(&mut self, level: DecLvl) {
        if level < self.solver.current_decision_level() {
            self.solver.restore(level);
        }
    }

    /// Straight after [`Satisfiability::Refuted`]: assumptions that are enough for that, in no fixed order.
    pub fn core(&mut self) -> Vec<Lit> {
        let Solver { model, reasoners, .. } = &mut self.solver;
        let Some(Err(failure)) = self.failed.map(|failed| model.state.assume(failed)) else {
            return Vec::new();
        };
        let core = model.state.extract_unsat_core_after_invalid_assumption(failure, reasoners);
        core.literals().to_vec()
    }

    /// Straight after [`Satisfiability::Satisfied`]: rules out the choices that were made.
    pub fn forbid_solution(&mut self) {
        let state = &self.solver.model.state;
        let decisions = state.decisions().into_iter().map(|(_, decision)| decision);
        let made = decisions.chain(state.assumptions());
        let clause: Vec<_> = made.flat_map(|made| [!made, !state.presence(made)]).collect();
        self.clause(clause);
    }
}

/// The solver takes its settings from `ARIES_*` variables, unless they have been given first. These
/// are its defaults. The settings that cannot be given are read only by code that is never run here.
fn ignore_environment() {
    use aries_solver::reasoners::{sat, stn};
    use aries_solver::solver::search::activity;

    static DONE: Once = Once::new();
    DONE.call_once(|| {
        // Giving a setting panics once it has been read, as another user of the crate may have done.
        let is_solvers = |name: &str| name.to_ascii_uppercase().starts_with("ARIES_");
        if !std::env::vars_os().any(|(name, _)| is_solvers(&name.to_string_lossy())) {
            return;
        }
        sat::clauses::DEFAULT_LOCKED_LBD_LEVEL.set(4);
        stn::STN_THEORY_PROPAGATION.set(stn::TheoryPropagationLevel::Bounds);
        stn::STN_EXTENSIVE_TESTS.set(false);
        activity::PREFER_MIN_VALUE.set(true);
        activity::INITIALLY_ALLOWED_CONFLICTS.set(100);
        activity::INCREASE_RATIO_FOR_ALLOWED_CONFLICTS.set(1.5);
        activity::USE_LNS.set(true);
    });
}
