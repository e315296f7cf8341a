//! Families, and the time that a machine takes to change from one to another.

use std::collections::BTreeMap;
use std::sync::Arc;

use typed_index_collections::ti_vec;

use super::indexed::Tally;
use super::model::check_name;
use super::{Invalid, JobId, MachineId, OpId, PerMachine, Resource, Shop, Time};

/// Solvers keep a square table of the families that one place's rules name.
pub const MOST_RULED_FAMILIES: usize = 1000;

/// What a machine must be set up for: a colour, a mould, a fixture.
pub type Family = Arc<str>;

/// One end of a changeover rule.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Pattern {
    Any,
    /// A machine that has run nothing, or last ran a step without a family.
    NoFamily,
    Named(Family),
}

impl Pattern {
    /// `*`, `none` or a family.
    pub fn parse(word: &str) -> Self {
        if word == "*" {
            Self::Any
        } else if word.eq_ignore_ascii_case("none") {
            Self::NoFamily
        } else {
            Self::Named(word.into())
        }
    }

    pub fn word(&self) -> &str {
        match self {
            Self::Any => "*",
            Self::NoFamily => "none",
            Self::Named(family) => family,
        }
    }

    pub fn family(&self) -> Option<&Family> {
        match self {
            Self::Named(family) => Some(family),
            Self::Any | Self::NoFamily => None,
        }
    }
}

/// The changeovers that a rule is about.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Changeover {
    /// `None` is all machines.
    pub place: Option<Resource>,
    pub from: Pattern,
    pub to: Pattern,
}

/// The rules of one machine, one centre or all machines.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Rules {
    times: BTreeMap<(Pattern, Pattern), Time>,
    mentions: Tally<Family>,
}

impl Rules {
    pub fn iter(&self) -> impl Iterator<Item = (&Pattern, &Pattern, Time)> + Clone {
        self.times.iter().map(|((from, to), &time)| (from, to, time))
    }

    pub fn families(&self) -> impl ExactSizeIterator<Item = &Family> + Clone {
        self.mentions.values()
    }

    pub(super) fn count(&self) -> usize {
        self.times.len()
    }

    /// What the first matching rule gives.
    fn time(&self, from: Option<&Family>, to: &Family) -> Option<Time> {
        let rule =
            |from: &Pattern, to: &Pattern| self.times.get(&(from.clone(), to.clone())).copied();
        let is_same = from == Some(to);
        let from = from.cloned().map_or(Pattern::NoFamily, Pattern::Named);
        let to = Pattern::Named(to.clone());
        if is_same {
            return rule(&from, &to);
        }
        rule(&from, &to)
            .or_else(|| rule(&Pattern::Any, &to))
            .or_else(|| rule(&from, &Pattern::Any))
            .or_else(|| rule(&Pattern::Any, &Pattern::Any))
    }

    /// Returns the time that it replaces.
    fn insert(&mut self, from: &Pattern, to: &Pattern, time: Time) -> Option<Time> {
        let replaced = self.times.insert((from.clone(), to.clone()), time);
        if replaced.is_none() {
            for family in [from, to].into_iter().filter_map(Pattern::family) {
                self.mentions.add(family.clone());
            }
        }
        replaced
    }

    fn remove(&mut self, from: &Pattern, to: &Pattern) -> Option<Time> {
        let time = self.times.remove(&(from.clone(), to.clone()))?;
        for family in [from, to].into_iter().filter_map(Pattern::family) {
            self.mentions.remove(family);
        }
        Some(time)
    }
}

/// By place, where `None` is all machines. A place without rules has no entry.
pub type RuleBook = BTreeMap<Option<Resource>, Rules>;

/// The families that steps have and rules name, each after its spelling in lower case, by which
/// they are sorted.
pub(super) type FamilyUses = Tally<(String, Family)>;

impl Shop {
    pub fn changeover_rules(&self) -> &RuleBook {
        &self.changeover_rules
    }

    /// Whose rules a machine follows, in the order in which they are asked.
    pub fn rule_places(
        &self,
        machine: MachineId,
    ) -> impl Iterator<Item = Option<Resource>> + use<> {
        let centre = self.machine(machine).centre.map(Resource::Centre);
        [Resource::Machine(machine)].into_iter().chain(centre).map(Some).chain([None])
    }

    /// Whether any step has a family, without which there is no changeover. It reads every step.
    pub fn has_families(&self) -> bool {
        self.ops().iter().any(|op| op.family.is_some())
    }

    /// Those that steps have or rules name, sorted.
    pub fn families(&self) -> Vec<&Family> {
        let mut families: Vec<_> = self.families.values().map(|(_, family)| family).collect();
        families.sort_unstable();
        families
    }

    /// The family of that name, or else one that differs only in letter case.
    pub(super) fn family_like(&self, name: &str) -> Option<&Family> {
        let lower = name.to_ascii_lowercase();
        let later = self.families.values_from((lower.clone(), Family::default()));
        let alike = later.take_while(|(spelling, _)| *spelling == lower).map(|(_, family)| family);
        alike.min_by_key(|family| ***family != *name)
    }

    pub(super) fn note_family(&mut self, family: Option<&Family>) {
        if let Some(family) = family {
            Arc::make_mut(&mut self.families).add((family.to_ascii_lowercase(), family.clone()));
        }
    }

    pub(super) fn forget_family(&mut self, family: Option<&Family>) {
        if let Some(family) = family {
            Arc::make_mut(&mut self.families)
                .remove(&(family.to_ascii_lowercase(), family.clone()));
        }
    }

    /// The changeover before an operation on a machine that is set up for `from`.
    pub fn changeover(&self, machine: MachineId, from: Option<&Family>, op: OpId) -> Time {
        let Some(to) = &self.op(op).family else { return Time::ZERO };
        if self.machine(machine).is_unlimited {
            return Time::ZERO;
        }
        let mut books =
            self.rule_places(machine).filter_map(|place| self.changeover_rules.get(&place));
        if let Some(time) = books.find_map(|rules| rules.time(from, to)) {
            return time;
        }
        if from == Some(to) { Time::ZERO } else { self.setup_on(op, machine) }
    }

    /// What each machine is set up for now: what `mounted` said, or else the family of the work
    /// that started on it last.
    pub fn mounted(&self) -> PerMachine<Option<Family>> {
        let mut mounted = ti_vec![None; self.machines().len()];
        for (machine, last) in self.last_started().into_iter_enumerated() {
            mounted[machine] = match &self.machine(machine).mounted {
                Some(stated) => stated.clone(),
                None => last.and_then(|op| self.op(op).family.clone()),
            };
        }
        mounted
    }

    /// It holds until other work is recorded as starting there.
    pub fn mount(&mut self, machine: MachineId, family: Option<Family>) -> Result<(), Invalid> {
        family.as_deref().map_or(Ok(()), check_family)?;
        self.machine_mut(machine).mounted = Some(family);
        Ok(())
    }

    /// Sets what each machine is set up for. That is stated only where its records say otherwise.
    pub fn keep_mounted(&mut self, mounted: PerMachine<Option<Family>>) {
        let on_record = self.mounted();
        for (machine, family) in mounted.into_iter_enumerated() {
            if family != on_record[machine] {
                self.machine_mut(machine).mounted = Some(family);
            }
        }
    }

    /// A refusal changes nothing.
    pub fn set_job_family(&mut self, job: JobId, family: Option<&Family>) -> Result<(), Invalid> {
        let mut ops = self.job(job).ops.clone();
        self.change_route(job, |shop| ops.try_for_each(|op| shop.set_family(op, family.cloned())))
    }

    pub fn set_family(&mut self, op: OpId, family: Option<Family>) -> Result<(), Invalid> {
        family.as_deref().map_or(Ok(()), check_family)?;
        self.change_op(op, |operation| operation.family = family)
    }

    /// Adds or changes a rule, or removes it.
    pub fn set_changeover(&mut self, rule: &Changeover, time: Option<Time>) -> Result<(), Invalid> {
        let Some(time) = time else { return self.remove_changeover(rule) };
        if rule.to == Pattern::NoFamily {
            return Err(Invalid::new(
                "there is no changeover to none: a step without a family does its own setup",
            ));
        }
        self.check_time("a changeover", time)?;
        self.check_changeover_total(time, 0)?;
        self.check_families_of(rule)?;
        self.put_rule(rule, time);
        Ok(())
    }

    fn check_families_of(
        &self,
        Changeover { place, from, to }: &Changeover,
    ) -> Result<(), Invalid> {
        let mut named: Vec<_> = [from, to].into_iter().filter_map(Pattern::family).collect();
        named.dedup();
        named.iter().try_for_each(|family| check_family(family))?;
        let Some(rules) = self.changeover_rules.get(place) else { return Ok(()) };
        let new = named.into_iter().filter(|family| !rules.mentions.contains(family));
        if rules.families().len() + new.count() > MOST_RULED_FAMILIES {
            return Err(Invalid::new(format!(
                "the changeovers of one place name at most {MOST_RULED_FAMILIES} families"
            )));
        }
        Ok(())
    }

    fn remove_changeover(&mut self, rule: &Changeover) -> Result<(), Invalid> {
        self.take_rule(rule).map(drop).ok_or_else(|| {
            let Changeover { from, to, .. } = rule;
            Invalid::new(format!("there is no rule from {} to {} there", from.word(), to.word()))
        })
    }

    fn put_rule(&mut self, rule: &Changeover, time: Time) {
        let Changeover { place, from, to } = rule;
        let rules = Arc::make_mut(&mut self.changeover_rules).entry(*place).or_default();
        match rules.insert(from, to, time) {
            Some(replaced) => Arc::make_mut(&mut self.changeover_times).remove(&replaced),
            None => [from, to].into_iter().for_each(|end| self.note_family(end.family())),
        }
        Arc::make_mut(&mut self.changeover_times).add(time);
    }

    fn take_rule(&mut self, Changeover { place, from, to }: &Changeover) -> Option<Time> {
        let book = Arc::make_mut(&mut self.changeover_rules);
        let rules = book.get_mut(place)?;
        let time = rules.remove(from, to)?;
        if rules.times.is_empty() {
            book.remove(place);
        }
        Arc::make_mut(&mut self.changeover_times).remove(&time);
        for end in [from, to] {
            self.forget_family(end.family());
        }
        Some(time)
    }

    /// Gives each place's rules to what `to` names for it, or drops them. Where two places become
    /// one, a machine's rule stands over its centre's.
    pub(super) fn move_rules(&mut self, to: impl Fn(Resource) -> Option<Resource>) {
        let mut places = self.changeover_rules.keys().flatten();
        if places.all(|&place| to(place) == Some(place)) {
            return;
        }
        let mut moved = Vec::new();
        for (&place, rules) in self.changeover_rules.clone().iter().rev() {
            let Some(destination) = place.map(&to) else { continue };
            for (from, to, time) in rules.iter() {
                let rule = Changeover { place, from: from.clone(), to: to.clone() };
                self.take_rule(&rule);
                if destination.is_some() {
                    moved.push((Changeover { place: destination, ..rule }, time));
                }
            }
        }
        for (rule, time) in &moved {
            self.put_rule(rule, *time);
        }
    }

    pub(super) fn longest_changeover(&self) -> Time {
        self.changeover_times.values().next_back().copied().unwrap_or_default()
    }
}

pub(super) fn check_family(name: &str) -> Result<(), Invalid> {
    check_name("family", name)?;
    match Pattern::parse(name) {
        Pattern::Named(_) => Ok(()),
        _ => Err(Invalid::new(format!(
            "a family cannot be named {name}, which has a meaning in rules"
        ))),
    }
}
