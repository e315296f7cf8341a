//! Merging one order: its route, and each of the jobs that the scenario has for it.

use std::collections::HashSet;
use std::sync::Arc;

use super::draft::{Draft, News, Origin, State};
use super::fields::{Fields, Shares};
use super::lots::{self, Part, Portion};
use super::needs::Moves;
use super::routes::{self, Matches, Places};
use super::sides::Sides;
use crate::plan::StepName;
use crate::shop::{JobSpec, OpId, Share, Shop, StepSpec};

pub struct OrderMerger<'a> {
    old: &'a Shop,
    /// The merged shop, with no jobs yet.
    shop: &'a Shop,
    last: Option<&'a JobSpec>,
    new: &'a JobSpec,
    /// Of each of the new steps.
    news: &'a [News],
    parts: &'a [Part],
    /// The longest of the parts' routes.
    own: &'a [StepSpec],
    /// The order's route as the scenario will remember it.
    rows: Vec<Row>,
    has_numbers: bool,
}

/// A step's places in the three routes.
#[derive(Clone, Copy)]
struct Row {
    last: Option<usize>,
    own: Option<usize>,
    new: Option<usize>,
}

impl<'a> OrderMerger<'a> {
    pub fn new(
        old: &'a Shop,
        shop: &'a Shop,
        last: Option<&'a JobSpec>,
        new: &'a JobSpec,
        news: &'a [News],
        parts: &'a [Part],
    ) -> Self {
        let routes = parts.iter().map(|part| &part.spec.route[..]);
        let own = routes.max_by_key(|route| route.len()).unwrap_or_default();
        let has_numbers = routes::is_numbered(&new.route);
        let mut merger =
            Self { old, shop, last, new, news, parts, own, rows: Vec::new(), has_numbers };
        merger.rows = merger.outline();
        merger
    }

    /// Without a last export, the scenario's route stands in for it.
    fn last_route(&self) -> &'a [StepSpec] {
        self.last.map_or(self.own, |last| &last.route)
    }

    /// Many systems stop exporting a step once it is done. It stays, so steps keep their places.
    fn outline(&self) -> Vec<Row> {
        let last = self.last_route();
        let own = self.own_places();
        let row = |Places { before, after }| Row {
            last: before,
            own: before.and_then(|it| own[it]),
            new: after,
        };
        let matches = routes::matches(self.shop, last, &self.new.route);
        let rows = routes::interleave(&matches, last.len()).into_iter().map(row);
        rows.filter(|row| row.new.is_some() || row.own.is_some_and(|own| self.has_started(own)))
            .collect()
    }

    /// For each of the last export's steps. The routes differ only if the job was entered afresh.
    fn own_places(&self) -> Matches {
        let last = self.last_route();
        if last.len() == self.own.len() {
            return (0..last.len()).map(Some).collect();
        }
        routes::matches(self.shop, self.own, last)
    }

    fn has_started(&self, own: usize) -> bool {
        let mut ops = self.parts.iter().filter_map(|part| self.op(part, own));
        ops.any(|op| self.old.progress().contains_key(&op))
    }

    /// A part that was split off after a step had started does not have that step.
    fn op(&self, part: &Part, own: usize) -> Option<OpId> {
        self.old.job(part.job).ops.clone().nth(own.checked_sub(self.first_of(part))?)
    }

    fn first_of(&self, part: &Part) -> usize {
        self.own.len() - part.spec.route.len()
    }

    pub fn moves(&self) -> Moves {
        let mut last = vec![None; self.last_route().len()];
        let mut new = vec![None; self.new.route.len()];
        for (place, row) in self.rows.iter().enumerate() {
            if let Some(step) = row.last {
                last[step] = Some(place);
            }
            if let Some(step) = row.new {
                new[step] = Some(place);
            }
        }
        Moves { last, new, steps: self.rows.len() }
    }

    /// The order as the scenario will remember it: the new export's, and the last one's where that
    /// lacks a column or a row.
    pub fn exported(&self, fields: &mut Fields) -> JobSpec {
        let last = self.last.unwrap_or(self.new);
        let mut job =
            fields.job(Sides { last: Some(last), own: last, new: self.new }, Shares::WHOLE);
        for (place, &row) in self.rows.iter().enumerate() {
            let last = row.last.map(|last| &self.last_route()[last]);
            let step = match (last, row.new) {
                (Some(last), Some(new)) if self.last.is_some() => {
                    let is_finished = self.news[new].state.end().is_some();
                    let new = &self.new.route[new];
                    let is_counted = is_finished || new.done.share > Share::NONE;
                    let done = if is_counted { new.done.share } else { last.done.share };
                    let sides = Sides { last: Some(last), own: last, new };
                    fields.step(String::new(), &sides, Shares::WHOLE, done)
                }
                (_, Some(new)) => self.new.route[new].clone(),
                (last, None) => last.cloned().unwrap_or_default(),
            };
            job.route.push(self.numbered(step, row, place));
        }
        self.note_new_route(fields);
        job
    }

    fn note_new_route(&self, fields: &mut Fields) {
        let has_steps_before = self.last.is_some() || !self.parts.is_empty();
        let is_same =
            self.rows.iter().map(|row| row.last).eq((0..self.last_route().len()).map(Some));
        if has_steps_before && !is_same {
            fields.note_change("route");
        }
    }

    /// A number is kept only where it is not the step's place in the order's route.
    fn numbered(&self, mut step: StepSpec, row: Row, place: usize) -> StepSpec {
        if self.has_numbers
            && let Some(new) = row.new
        {
            step.number = Some(routes::number(&self.new.route, new).into());
        }
        step.number = step.number.filter(|number| **number != (place + 1).to_string());
        step
    }

    /// For an order of which the scenario has no job.
    pub fn fresh(&self, exported: JobSpec) -> Draft {
        let name: Arc<str> = exported.name.as_str().into();
        let origin = |(place, news): (usize, &News)| Origin {
            old: None,
            exported: Some(StepName { job: name.clone(), step: place + 1 }),
            news: news.clone(),
        };
        Draft {
            origins: self.news.iter().enumerate().map(origin).collect(),
            spec: exported,
            old: None,
        }
    }

    /// One for each part that still has a step.
    pub fn drafts(&self, fields: &mut Fields) -> Vec<Draft> {
        let draft = |part: &Part| Draft {
            spec: fields
                .job(Sides { last: self.last, own: &part.spec, new: self.new }, part.shares),
            origins: Vec::new(),
            old: Some(part.job),
        };
        let mut drafts: Vec<_> = self.parts.iter().map(draft).collect();
        let matches = self.rows.iter().map(|row| row.own).collect();
        let once_exported: HashSet<_> = self.own_places().into_iter().flatten().collect();
        let name: Arc<str> = self.new.name.as_str().into();
        // How many of the scenario's steps lie behind, which tells the parts that a new one is in.
        let mut passed = 0;
        for Places { before: own, after: place } in routes::interleave(&matches, self.own.len()) {
            passed = own.map_or(passed, |own| own + 1);
            let row = place.map_or(Row { last: None, own, new: None }, |place| self.rows[place]);
            let is_cancelled =
                place.is_none() && own.is_some_and(|own| once_exported.contains(&own));
            let is_left_out = row.last.is_some() && own.is_none();
            fields.has_edits |= is_left_out || place.is_none() && !is_cancelled;
            if is_cancelled || is_left_out {
                continue;
            }
            for portion in self.portions(row, passed) {
                let draft = &mut drafts[portion.part];
                let subject = format!("{}.{}", draft.spec.name, draft.spec.route.len() + 1);
                let step = self.step(subject, row, &portion, fields);
                draft.spec.route.push(match place {
                    Some(place) => self.numbered(step, row, place),
                    None => step,
                });
                let exported = place.map(|place| StepName { job: name.clone(), step: place + 1 });
                draft.origins.push(Origin { old: portion.op, exported, news: portion.news });
            }
        }
        self.note_new_route(fields);
        fields.has_edits |= drafts.iter().any(|draft| draft.spec.lot.is_some());
        drafts.retain(|draft| !draft.spec.route.is_empty());
        drafts
    }

    /// The parts' work on one step, with what the export says of it.
    fn portions(&self, row: Row, passed: usize) -> Vec<Portion> {
        let mut portions = Vec::new();
        let mut absent = Shares { before: 0.0, after: 0.0 };
        for (place, part) in self.parts.iter().enumerate() {
            let op = row.own.and_then(|own| self.op(part, own));
            if op.is_none() && (row.own.is_some() || passed < self.first_of(part)) {
                absent.before += part.shares.before;
                absent.after += part.shares.after;
                continue;
            }
            let record = op.and_then(|op| self.old.progress().get(&op).copied());
            let done = op.map_or(Share::NONE, |op| self.old.op(op).done.share);
            portions.push(Portion {
                part: place,
                op,
                shares: part.shares,
                record,
                done,
                news: News::default(),
            });
        }
        // Their pieces were still in the lot at this step.
        if let Some(lot) = portions.iter_mut().min_by_key(|it| self.parts[it.part].job) {
            lot.shares.before += absent.before;
            lot.shares.after += absent.after;
        }
        let now = self.shop.now();
        match (row.last, row.new) {
            (_, Some(new)) => {
                lots::share_out(&mut portions, &self.news[new], self.new.route[new].done.share, now)
            }
            (Some(_), None) => {
                lots::share_out(&mut portions, &News::of(State::FinishedBy(now)), Share::NONE, now)
            }
            (None, None) => {}
        }
        portions
    }

    fn step(&self, subject: String, row: Row, portion: &Portion, fields: &mut Fields) -> StepSpec {
        let part = &self.parts[portion.part];
        let own = row.own.map(|own| &part.spec.route[own - self.first_of(part)]);
        let Some(new) = row.new.map(|new| &self.new.route[new]) else {
            return own.cloned().unwrap_or_default();
        };
        let done = if portion.is_finished() { Share::NONE } else { portion.done };
        let Some(own) = own else { return fields.part_of(new, portion.shares.after, done) };
        let last = self.last.zip(row.last).map(|(last, step)| &last.route[step]);
        let sides = Sides { last, own, new };
        if portion.was_finished() {
            fields.finished_step(&sides, portion.shares)
        } else if portion.is_finished() {
            // What becomes of its times no longer matters to anyone.
            fields.unreported().step(subject, &sides, portion.shares, done)
        } else {
            fields.step(subject, &sides, portion.shares, done)
        }
    }
}
