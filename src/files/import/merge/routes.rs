//! Telling which steps of two routes are the same.

use std::collections::{BTreeSet, HashMap, VecDeque};
use std::ops::Range;

use super::machines;
use crate::files::import::text;
use crate::shop::{OptionSpec, Shop, StepSpec};

/// How far ahead a step is looked for among steps without numbers.
const REACH: usize = 50;

/// For each step of the later route, its place in the earlier one.
pub type Matches = Vec<Option<usize>>;

pub fn matches(shop: &Shop, before: &[StepSpec], after: &[StepSpec]) -> Matches {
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
fn by_number(before: &[StepSpec], after: &[StepSpec]) -> Option<Matches> {
    if !is_numbered(before) && !is_numbered(after) {
        return None;
    }
    let key = |route, place| text::key(&number(route, place)).trim_start_matches('0').to_owned();
    let mut places = HashMap::<_, VecDeque<_>>::new();
    for place in 0..before.len() {
        places.entry(key(before, place)).or_default().push_back(place);
    }
    let found = |place| places.get_mut(&key(after, place))?.pop_front();
    let matches: Matches = (0..after.len()).map(found).collect();
    let shared = matches.iter().flatten().count();
    // A route without numbers may be counted from 1, and the other then holds some of its steps.
    let are_alike = match (is_numbered(before), is_numbered(after)) {
        (false, _) => shared == after.len(),
        (_, false) => shared == before.len(),
        _ => !(shared == 0 && before.len() == after.len() && after.len() > 1),
    };
    are_alike.then_some(matches)
}

/// `None` unless the later route is the earlier one, or that with some steps left out.
fn as_they_were(before: &[StepSpec], after: &[StepSpec]) -> Option<Matches> {
    let run = |option: &OptionSpec| (option.machine.clone(), option.expected);
    let runs = |step: &StepSpec| step.options.iter().map(run).collect::<BTreeSet<_>>();
    let mut places = (0..before.len()).rev();
    let mut matches = Matches::new();
    for step in after.iter().rev() {
        let wanted = runs(step);
        matches.push(Some(places.find(|&place| runs(&before[place]) == wanted)?));
    }
    matches.reverse();
    Some(matches)
}

/// Steps with a machine in common are one. So are those that stand in each other's place between
/// such steps, since a machine may have been renamed.
fn by_machine(shop: &Shop, before: &[StepSpec], after: &[StepSpec]) -> Matches {
    let are_same = |old: usize, new: usize| shares_a_machine(shop, &before[old], &after[new]);
    let mut matches = vec![None; after.len()];
    let mut olds = 0..before.len();
    let mut news = 0..after.len();
    // A route that has shrunk has most likely lost its first steps, which are done.
    while before.len() > after.len() && !news.is_empty() && are_same(olds.end - 1, news.end - 1) {
        olds.end -= 1;
        news.end -= 1;
        matches[news.end] = Some(olds.end);
    }
    while let Some((old, new)) = nearest_pair(&olds, &news, are_same) {
        pair_off(olds.start..old, news.start..new, &mut matches);
        matches[new] = Some(old);
        olds.start = old + 1;
        news.start = new + 1;
    }
    pair_off(olds, news, &mut matches);
    matches
}

/// The one that skips the fewest steps, and of those one that leaves the routes level.
fn nearest_pair(
    olds: &Range<usize>,
    news: &Range<usize>,
    are_same: impl Fn(usize, usize) -> bool,
) -> Option<(usize, usize)> {
    let reach = REACH.min(olds.len().max(news.len()));
    let skips = (0..reach).flat_map(|most| {
        let uneven = (0..most).flat_map(move |less| [(most, less), (less, most)]);
        [(most, most)].into_iter().chain(uneven)
    });
    let mut pairs = skips.map(|(old, new)| (olds.start + old, news.start + new));
    pairs.find(|&(old, new)| old < olds.end && new < news.end && are_same(old, new))
}

fn pair_off(olds: Range<usize>, news: Range<usize>, matches: &mut Matches) {
    if olds.len() == news.len() {
        olds.zip(news).for_each(|(old, new)| matches[new] = Some(old));
    }
}

fn shares_a_machine(shop: &Shop, one: &StepSpec, other: &StepSpec) -> bool {
    let is_shared =
        |name| other.options.iter().any(|it| machines::overlap(shop, name, &it.machine));
    one.options.iter().any(|option| is_shared(&option.machine))
}

/// A step's places in an earlier route and a later one.
#[derive(Clone, Copy)]
pub struct Places {
    pub before: Option<usize>,
    pub after: Option<usize>,
}

/// The later route, with each step that only the earlier has behind the one that it followed there.
pub fn interleave(matches: &Matches, steps_before: usize) -> Vec<Places> {
    let mut is_matched = vec![false; steps_before];
    matches.iter().flatten().for_each(|&place| is_matched[place] = true);
    let unmatched_from = |first: usize| {
        let places = (first..steps_before).take_while(|&place| !is_matched[place]);
        places.map(|place| Places { before: Some(place), after: None })
    };
    let mut route: Vec<_> = unmatched_from(0).collect();
    for (after, &before) in matches.iter().enumerate() {
        route.push(Places { before, after: Some(after) });
        route.extend(before.into_iter().flat_map(|place| unmatched_from(place + 1)));
    }
    route
}
