//! Changeover rules as tables, so that a solver finds a time without comparing names.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use super::{MachineOption, Problem};
use crate::shop::{Family, FamilyId, MachineId, Pattern, PerMachine, Rules, Shop, Time};

/// Numbers the families. Those that rules name come first, which keeps the tables' indexes short.
pub(super) struct Families<'a>(HashMap<&'a str, FamilyId>);

impl<'a> Families<'a> {
    pub fn of(shop: &'a Shop) -> Self {
        let ruled = shop.changeover_rules().values().flat_map(Rules::families);
        let of_steps = shop.ops().iter().filter_map(|op| op.family.as_ref());
        let mut ids = HashMap::new();
        for family in ruled.chain(of_steps) {
            let next = FamilyId::new(ids.len() + 1);
            ids.entry(&**family).or_insert(next);
        }
        Self(ids)
    }

    /// Families that no step has and no rule names share one id, which is not [`FamilyId::NONE`].
    pub fn id(&self, family: Option<&Family>) -> FamilyId {
        let unlisted = FamilyId::new(self.0.len() + 1);
        family.map_or(FamilyId::NONE, |family| self.0.get(&**family).copied().unwrap_or(unlisted))
    }
}

/// One place's rules, with `*` spelt out.
#[derive(Debug, PartialEq, Eq)]
struct RuleTable {
    /// Each family's row and column. Those that the rules do not name share [`RuleTable::OTHER`].
    indexes: Vec<u16>,
    size: usize,
    /// [`RuleTable::NO_RULE`] where none matches.
    times: Vec<Time>,
}

impl RuleTable {
    const OTHER: usize = 0;
    const NO_FAMILY: usize = 1;
    const FIRST_NAMED: usize = 2;
    const NO_RULE: Time = Time::from_ticks(-1);

    fn new(rules: &Rules, families: &Families) -> Self {
        let named: Vec<_> = rules.families().map(|family| families.id(Some(family))).collect();
        let last = named.iter().max().copied().unwrap_or(FamilyId::NONE);
        let mut indexes = vec![Self::OTHER as u16; last.index() + 1];
        indexes[FamilyId::NONE.index()] = Self::NO_FAMILY as u16;
        for (family, index) in named.iter().zip(Self::FIRST_NAMED as u16..) {
            indexes[family.index()] = index;
        }
        let size = Self::FIRST_NAMED + named.len();
        let mut table = Self { indexes, size, times: vec![Self::NO_RULE; size * size] };

        // The more closely a rule fits, the later it is written.
        let mut rules: Vec<_> = rules.iter().collect();
        rules.sort_by_key(|&(from, to, _)| (*to != Pattern::Any, *from != Pattern::Any));
        for (from, to, time) in rules {
            table.write(from, to, time, families);
        }
        table
    }

    /// `*` does not match a family that stays the same.
    fn write(&mut self, from: &Pattern, to: &Pattern, time: Time, families: &Families) {
        let names_both = *from != Pattern::Any && *to != Pattern::Any;
        for row in self.matches(from, families) {
            for column in self.matches(to, families) {
                let is_same_family = row == column && row != Self::OTHER;
                if names_both || !is_same_family {
                    self.times[row * self.size + column] = time;
                }
            }
        }
    }

    fn matches(&self, pattern: &Pattern, families: &Families) -> std::ops::Range<usize> {
        if *pattern == Pattern::Any {
            return 0..self.size;
        }
        let index = self.index(families.id(pattern.family()));
        index..index + 1
    }

    #[inline]
    fn index(&self, family: FamilyId) -> usize {
        self.indexes.get(family.index()).map_or(Self::OTHER, |&index| index.into())
    }

    #[inline]
    fn time(&self, from: FamilyId, to: FamilyId) -> Option<Time> {
        let row = self.index(from);
        let column = self.index(to);
        if from == to && row == Self::OTHER {
            return None;
        }
        Some(self.times[row * self.size + column]).filter(|&time| time != Self::NO_RULE)
    }
}

/// How one machine changes over.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tooling {
    /// What it is set up for once its started work is done.
    pub mounted: FamilyId,
    /// In the order in which they are asked.
    tables: Vec<Arc<RuleTable>>,
}

/// Each machine's tooling, or nothing if no step has a family.
pub(super) fn toolings(shop: &Shop, families: &Families) -> PerMachine<Tooling> {
    if !shop.has_families() {
        return PerMachine::new();
    }
    let rules = shop.changeover_rules().iter();
    let tables: BTreeMap<_, _> =
        rules.map(|(place, rules)| (*place, Arc::new(RuleTable::new(rules, families)))).collect();
    let tooling = |(machine, mounted): (MachineId, Option<Family>)| Tooling {
        mounted: families.id(mounted.as_ref()),
        tables: shop.rule_places(machine).filter_map(|place| tables.get(&place).cloned()).collect(),
    };
    shop.mounted().into_iter_enumerated().map(tooling).collect()
}

impl Problem {
    /// Whether the order of work on a machine can change the time between its tasks.
    pub fn has_changeovers(&self) -> bool {
        !self.toolings.is_empty()
    }

    pub fn tooling(&self, machine: MachineId) -> Option<&Tooling> {
        self.toolings.get(machine)
    }

    pub fn mounted(&self, machine: MachineId) -> FamilyId {
        self.tooling(machine).map_or(FamilyId::NONE, |tooling| tooling.mounted)
    }

    /// Whether the machine's rules may tell the family apart from others.
    pub fn has_rule_for(&self, machine: MachineId, family: FamilyId) -> bool {
        let mut tables = self.tooling(machine).into_iter().flat_map(|tooling| &tooling.tables);
        tables.any(|table| table.index(family) != RuleTable::OTHER)
    }

    /// The working time that the option's machine needs before it, when set up for `from`.
    #[inline]
    pub fn changeover(&self, from: FamilyId, to: &MachineOption) -> Time {
        if to.family == FamilyId::NONE {
            return Time::ZERO;
        }
        let tables = &self.toolings[to.machine].tables;
        if let Some(time) = tables.iter().find_map(|table| table.time(from, to.family)) {
            return time;
        }
        if from == to.family { Time::ZERO } else { to.setup }
    }

    /// When the option's machine is ready for it, if it is free from then and set up for `from`.
    pub fn changed_over(&self, free: Time, from: FamilyId, to: &MachineOption) -> Time {
        self.calendars[to.machine].earliest_end(free, self.changeover(from, to))
    }

    /// When the option's machine must be free, set up for `from`, to be ready for it by `start`.
    pub fn free_by(&self, start: Time, from: FamilyId, to: &MachineOption) -> Time {
        self.calendars[to.machine].latest_start(start, self.changeover(from, to))
    }

    /// No changeover takes longer.
    pub fn longest_changeover(&self) -> Time {
        let own = self.options.iter().map(|option| option.setup);
        self.ruled_times().chain(own).fold(Time::ZERO, Time::max)
    }

    /// Every time that a changeover could take or start at.
    pub(super) fn changeover_times(&self) -> impl Iterator<Item = Time> {
        self.ruled_times().chain(self.toolings.keys().map(|machine| self.free_from[machine]))
    }

    fn ruled_times(&self) -> impl Iterator<Item = Time> {
        let mut tables: Vec<_> = self.toolings.iter().flat_map(|tooling| &tooling.tables).collect();
        tables.sort_unstable_by_key(|table| Arc::as_ptr(table));
        tables.dedup_by_key(|table| Arc::as_ptr(table));
        let ruled = tables.into_iter().flat_map(|table| table.times.iter().copied());
        ruled.filter(|&time| time != RuleTable::NO_RULE)
    }
}
