//! The constraints in force: in the order in which they were imposed, and by what they name.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::{Arc, OnceLock};

use typed_index_collections::ti_vec;

use super::indexed::Indexed;
use super::{Constraint, Invalid, JobId, MachineId, OpId, PerOp, Shop, Time};

/// What constraints are looked up by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum ConstraintKey {
    Op(OpId),
    /// Its goal.
    Job(JobId),
    /// Its downtime and extra shifts.
    Machine(MachineId),
    /// The goal of all jobs, and the freeze.
    Shop,
    /// For the kinds of which one operation or machine can have thousands.
    Exactly(Constraint),
}

/// The last is the one that fewest constraints share.
fn keys(constraint: Constraint) -> impl Iterator<Item = ConstraintKey> {
    use Constraint::*;
    let other = match constraint {
        RelaxAll(_) | BufferAll(_) | Freeze(_) => Some(ConstraintKey::Shop),
        Order(..) | Down(..) | Shift(..) => Some(ConstraintKey::Exactly(constraint)),
        _ => None,
    };
    let ops = constraint.ops().map(ConstraintKey::Op);
    ops.chain(constraint.job().map(ConstraintKey::Job))
        .chain(constraint.machine().map(ConstraintKey::Machine))
        .chain(other)
}

/// Each key with the place of each constraint that has it.
type KeyIndex = BTreeSet<(ConstraintKey, usize)>;

fn index_by_key(places: &[Option<Constraint>]) -> KeyIndex {
    let mut entries = Vec::new();
    for (place, constraint) in places.iter().enumerate() {
        entries.extend(constraint.iter().flat_map(|&it| keys(it)).map(|key| (key, place)));
    }
    entries.into_iter().collect()
}

#[derive(Clone, Default)]
pub(super) struct Imposed {
    /// A constraint that is lifted leaves a gap, so that the others keep their places.
    places: Indexed<Vec<Option<Constraint>>, KeyIndex>,
    without_gaps: OnceLock<Vec<Constraint>>,
}

impl Imposed {
    fn all(&self) -> &[Constraint] {
        self.without_gaps.get_or_init(|| self.places.iter().flatten().copied().collect())
    }

    fn find(&self, key: ConstraintKey) -> impl Iterator<Item = (usize, Constraint)> + Clone {
        let index = self.places.index(|places| index_by_key(places));
        let found = index.range((key, 0)..=(key, usize::MAX));
        found.filter_map(|&(_, place)| Some((place, self.places[place]?)))
    }

    /// Those with this key, oldest first.
    pub fn on(&self, key: ConstraintKey) -> impl Iterator<Item = Constraint> + Clone {
        self.find(key).map(|(_, constraint)| constraint)
    }

    /// Those with any of these keys, each once and oldest first.
    pub fn on_any(&self, keys: impl IntoIterator<Item = ConstraintKey>) -> Vec<Constraint> {
        let found: BTreeSet<_> = keys.into_iter().flat_map(|key| self.find(key)).collect();
        found.into_iter().map(|(_, constraint)| constraint).collect()
    }

    /// It may be imposed twice where two machines have become one.
    fn places_of(&self, constraint: Constraint) -> impl Iterator<Item = usize> {
        let found = keys(constraint).last().into_iter().flat_map(|key| self.find(key));
        found.filter(move |&(_, it)| it == constraint).map(|(place, _)| place)
    }

    pub fn contains(&self, constraint: Constraint) -> bool {
        self.places_of(constraint).next().is_some()
    }

    /// Those that imposing a new one would lift.
    pub fn replaced_by(&self, new: Constraint) -> Vec<Constraint> {
        use Constraint::*;
        let mut candidates = match new {
            RelaxAll(_) | BufferAll(_) => self.all().to_vec(),
            Order(a, b) => {
                self.on_any([ConstraintKey::Exactly(new), ConstraintKey::Exactly(Order(b, a))])
            }
            Down(..) | Shift(..) => self.on_any([ConstraintKey::Exactly(new)]),
            _ => self.on_any(keys(new)),
        };
        candidates.retain(|&older| new.replaces(older));
        candidates
    }

    pub fn push(&mut self, constraint: Constraint) {
        self.without_gaps.take();
        let (places, index) = self.places.parts_mut();
        if let Some(index) = index {
            index.extend(keys(constraint).map(|key| (key, places.len())));
        }
        places.push(Some(constraint));
    }

    fn remove(&mut self, constraint: Constraint) {
        self.without_gaps.take();
        for place in Vec::from_iter(self.places_of(constraint)) {
            let (places, index) = self.places.parts_mut();
            places[place] = None;
            if let Some(index) = index {
                for key in keys(constraint) {
                    index.remove(&(key, place));
                }
            }
        }
    }

    /// About how many bytes it takes, with its index.
    pub fn bytes(&self) -> usize {
        self.places.len() * 2 * (size_of::<Constraint>() + size_of::<(ConstraintKey, usize)>())
    }
}

impl FromIterator<Constraint> for Imposed {
    fn from_iter<I: IntoIterator<Item = Constraint>>(constraints: I) -> Self {
        let places = Indexed::new(constraints.into_iter().map(Some).collect());
        Self { places, without_gaps: OnceLock::new() }
    }
}

impl PartialEq for Imposed {
    fn eq(&self, other: &Self) -> bool {
        self.all() == other.all()
    }
}

impl fmt::Debug for Imposed {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.all().fmt(f)
    }
}

impl Shop {
    /// In the order in which they were imposed. The first call after a change reads them all.
    pub fn constraints(&self) -> &[Constraint] {
        self.imposed.all()
    }

    /// For each operation, how much of it is done outside regular time.
    pub fn overtimes(&self) -> PerOp<Time> {
        let mut overtimes = ti_vec![Time::ZERO; self.ops.len()];
        for constraint in self.constraints() {
            if let Constraint::Overtime(op, overtime) = *constraint {
                overtimes[op] = overtime;
            }
        }
        overtimes
    }

    /// The same for one.
    pub fn overtime(&self, op: OpId) -> Time {
        let amount = |constraint| match constraint {
            Constraint::Overtime(_, amount) => Some(amount),
            _ => None,
        };
        self.imposed.on(ConstraintKey::Op(op)).find_map(amount).unwrap_or_default()
    }

    /// Adds a constraint, in place of any older one on the same subject.
    pub fn impose(&mut self, constraint: Constraint) -> Result<(), Invalid> {
        constraint.validate(self)?;
        if let Constraint::Assign(op, _) | Constraint::Forbid(op, _) = constraint {
            let kept =
                self.imposed.on(ConstraintKey::Op(op)).filter(|&older| !constraint.replaces(older));
            self.check_choices_among(&Vec::from_iter(kept.chain([constraint])))?;
        }
        self.lift_these(&self.imposed.replaced_by(constraint));
        Arc::make_mut(&mut self.imposed).push(constraint);
        Ok(())
    }

    /// Imposes `firm` on the jobs that have a due date.
    pub fn make_firm(&mut self, jobs: &[JobId]) {
        let jobs: BTreeSet<_> = jobs.iter().filter(|&&job| self.job(job).due.is_some()).collect();
        self.lift(|goal| goal.job().is_some_and(|job| jobs.contains(&job)));
        let imposed = Arc::make_mut(&mut self.imposed);
        for &job in jobs {
            imposed.push(Constraint::Firm(job));
        }
    }

    /// Lifts the constraints that match, and counts them. It reads them all.
    pub fn lift(&mut self, matches: impl Fn(Constraint) -> bool) -> usize {
        let before = self.constraints().len();
        self.rewrite_constraints(|it| if matches(it) { None } else { Some(it) });
        self.forget_lifted_freeze();
        before - self.constraints().len()
    }

    pub(super) fn lift_these(&mut self, constraints: &[Constraint]) {
        for &constraint in constraints {
            Arc::make_mut(&mut self.imposed).remove(constraint);
        }
        self.forget_lifted_freeze();
    }

    /// Puts what `to` gives in the place of each constraint.
    pub(super) fn rewrite_constraints(&mut self, to: impl Fn(Constraint) -> Option<Constraint>) {
        let rewritten: Vec<_> = self.constraints().iter().copied().filter_map(to).collect();
        if rewritten != self.constraints() {
            self.imposed = Arc::new(rewritten.into_iter().collect());
        }
    }

    fn forget_lifted_freeze(&mut self) {
        if !self.freeze.is_empty() && self.frozen_until().is_none() {
            self.freeze = Arc::default();
        }
    }
}
