//! Telling which steps of two routes are the same.

use std::collections::{BTreeSet, HashMap, VecDeque};
use std::ops::Range;

use super::machines;
use crate::files::import::text;
use crate::shop::{OptionSpec, Shop, StepSpec};

/// How far ahead a step is looked for among steps without numbers. The work for each step grows
/// with its square. A judgement, not measured.
const LOOKAHEAD: usize = 50;

/// For each step of the later route, its place in the earlier one.
pub type StepMatches = Vec<Option<usize>>;

pub fn matches(shop: &Shop, before: &[StepSpec], after: &[StepSpec]) -> StepMatches {
    let certain = by_number(before, after).or_else(|| as_they_were(before, after));
    certain.unwrap_or_else(|| by_machine(shop, before, after))
}

pub fn is_numbered(route: &[StepSpec]) -> bool {
    route.iter().any(|step| step.number.is_some())
}

/// What the export calls a step: without a number of its own, its place from 1.
pub fn number(route: &[StepSpec], place: usize) -> String {
    route[place].number.as_deref().map_or_else(|| (place + 1).to_string(), str::to_owned)
}

/// `None` if the two routes are not numbered alike.
fn by_number(before: &[StepSpec], after: &[StepSpec]) -> Option<StepMatches> {
    if !is_numbered(before) && !is_numbered(after) {
        return None;
    }
    let key = |route, place| text::key(&number(route, place)).trim_start_matches('0').to_owned();
    let mut places = HashMap::<_, VecDeque<_>>::new();
    for place in 0..before.len() {
        places.entry(key(before, place)).or_default().push_back(place);
    }
    let found = |place| places.get_mut(&key(after, place))?.pop_front();
    let matches: StepMatches = (0..after.len()).map(found).collect();
    let shared = matches.iter().flatten().count();
    // A route without numbers may be counted from 1, and the other then holds some of its steps.
    let are_alike = if !is_numbered(before) {
        shared == after.len()
    } else if !is_numbered(after) {
        shared == before.len()
    } else {
        let is_renumbered = shared == 0 && before.len() == after.len() && after.len() > 1;
        !is_renumbered
    };
    are_alike.then_some(matches)
}

/// `None` unless the later route is the earlier one, or that with some steps left out.
fn as_they_were(before: &[StepSpec], after: &[StepSpec]) -> Option<StepMatches> {
    let run = |option: &OptionSpec| (option.machine.clone(), option.expected);
    let runs = |step: &StepSpec| step.options.iter().map(run).collect::<BTreeSet<_>>();
    let mut places = (0..before.len()).rev();
    let mut matches = StepMatches::new();
    for step in after.iter().rev() {
        let wanted = runs(step);
        matches.push(Some(places.find(|&place| runs(&before[place]) == wanted)?));
    }
    matches.reverse();
    Some(matches)
}

/// Steps with a machine in common are one. So are those that stand in each other's place between
/// such steps, since a machine may have been renamed.
fn by_machine(shop: &Shop, before: &[StepSpec], after: &[StepSpec]) -> StepMatches {
    let are_same = |old: usize, new: usize| shares_a_machine(shop, &before[old], &after[new]);
    let mut matches = vec![None; after.len()];
    let mut earlier = 0..before.len();
    let mut later = 0..after.len();
    // A route that has shrunk has most likely lost its first steps, which are done.
    while before.len() > after.len()
        && !later.is_empty()
        && are_same(earlier.end - 1, later.end - 1)
    {
        earlier.end -= 1;
        later.end -= 1;
        matches[later.end] = Some(earlier.end);
    }
    while let Some(SameStep { old, new }) = nearest_pair(&earlier, &later, are_same) {
        pair_off(earlier.start..old, later.start..new, &mut matches);
        matches[new] = Some(old);
        earlier.start = old + 1;
        later.start = new + 1;
    }
    pair_off(earlier, later, &mut matches);
    matches
}

/// Its places in the earlier route and the later.
struct SameStep {
    old: usize,
    new: usize,
}

/// The pair that skips the fewest steps, and of those one that skips equally many in both routes.
fn nearest_pair(
    earlier: &Range<usize>,
    later: &Range<usize>,
    are_same: impl Fn(usize, usize) -> bool,
) -> Option<SameStep> {
    let lookahead = LOOKAHEAD.min(earlier.len().max(later.len()));
    let skips = (0..lookahead).flat_map(|most| {
        let uneven = (0..most).flat_map(move |less| [(most, less), (less, most)]);
        [(most, most)].into_iter().chain(uneven)
    });
    let mut pairs =
        skips.map(|(old, new)| SameStep { old: earlier.start + old, new: later.start + new });
    pairs.find(|&SameStep { old, new }| old < earlier.end && new < later.end && are_same(old, new))
}

/// Matches two runs of steps place by place, if they are equally long.
fn pair_off(earlier: Range<usize>, later: Range<usize>, matches: &mut StepMatches) {
    if earlier.len() == later.len() {
        earlier.zip(later).for_each(|(old, new)| matches[new] = Some(old));
    }
}

fn shares_a_machine(shop: &Shop, one: &StepSpec, other: &StepSpec) -> bool {
    let is_shared =
        |name| other.options.iter().any(|it| machines::overlap(shop, name, &it.machine));
    one.options.iter().any(|option| is_shared(&option.machine))
}

/// A step's places in an earlier route and a later one.
#[derive(Clone, Copy)]
pub struct StepPair {
    pub before: Option<usize>,
    pub after: Option<usize>,
}

/// The later route, with each step that only the earlier has behind the one that it followed there.
pub fn interleave(matches: &StepMatches, steps_before: usize) -> Vec<StepPair> {
    let mut is_matched = vec![false; steps_before];
    matches.iter().flatten().for_each(|&place| is_matched[place] = true);
    let unmatched_from = |first: usize| {
        let places = (first..steps_before).take_while(|&place| !is_matched[place]);
        places.map(|place| StepPair { before: Some(place), after: None })
    };
    let mut route: Vec<_> = unmatched_from(0).collect();
    for (after, &before) in matches.iter().enumerate() {
        route.push(StepPair { before, after: Some(after) });
        route.extend(before.into_iter().flat_map(|place| unmatched_from(place + 1)));
    }
    route
}
