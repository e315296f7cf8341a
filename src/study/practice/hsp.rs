//! The questions that a step of HSP answers.
//!
//! Each answer is the engine's. A step is passed over if there is nothing to think about, or if
//! more than the figures shown had a part in it.

use std::cell::OnceCell;
use std::cmp::Ordering;
use std::ops::Range;

use super::answer::RightAnswer;
use super::question::MOST_ROWS;
use super::{AnsweredBy, Question, QuestionPart, Topic};
use crate::figures::Figures;
use crate::shop::{TaskId, Time};
use crate::solve::hsp::{
    Candidacy, Column, Failure, Force, Level, Priority, Run, Side, Step, Table, Visit, Working,
};
use crate::words::ordinal;

/// The question on a topic that the run's latest step answers.
pub(super) fn question(run: &Run, topic: Topic) -> Option<Question> {
    let visit = run.hsp().visit.as_ref()?;
    if run.problem().is_unlimited[visit.machine] {
        return None;
    }
    // The operation that was just placed has a row too.
    let is_small_contest = (1..MOST_ROWS).contains(&visit.unplaced());
    // Most steps give no question, so the table is made only for one that may.
    let table = OnceCell::new();
    let asker =
        || Asker(Working { run, table: table.get_or_init(|| Table::of(run, visit.machine)) });
    match (topic, run.step()) {
        (Topic::Bounds, &Step::Opened { misplaced: Some(task), .. }) => asker().bounds(task),
        (Topic::Mode, &Step::Entered { mode }) if has_only_overloads(visit) => {
            asker().mode(mode.name())
        }
        (Topic::Mode, Step::Failed { mode: Level::Override, .. }) if has_only_overloads(visit) => {
            asker().mode("none")
        }
        (Topic::Class, Step::Placed { .. }) if is_small_contest => asker().class(),
        (Topic::Operation, &Step::Placed { task, by_hand: false, .. }) if is_small_contest => {
            asker().operation(task)
        }
        (Topic::Timing, Step::Timed { .. }) => asker().timing(),
        (Topic::Force, &Step::Forced(force)) => asker().force(force),
        _ => None,
    }
}

/// Whether the test of fit alone has led to the present mode, on a machine with few operations.
fn has_only_overloads(visit: &Visit) -> bool {
    (2..=MOST_ROWS).contains(&visit.unplaced())
        && visit.failures.iter().all(|failed| matches!(failed.why, Failure::Overload(_)))
}

/// Words a question from the working of one step.
struct Asker<'a>(Working<'a>);

impl Asker<'_> {
    fn bounds(&self, task: TaskId) -> Option<Question> {
        let Self(working) = self;
        let problem = working.run.problem();
        let job = problem.job_of(task);
        let is_elsewhere = |other: TaskId| problem.machine(other) != working.table.machine;
        let mut asked = vec![Column::Lpst];
        if problem.previous(task).is_some_and(is_elsewhere) {
            asked.push(Column::Est);
        }
        if problem.next(task).is_some_and(is_elsewhere) {
            asked.push(Column::Lst);
        }
        if asked.len() == 1 || job.tasks.len() > MOST_ROWS {
            return None;
        }
        let derivations = working.derivations(working.table.place_of(task)?);
        let plain =
            |column| derivations.iter().find(|it| it.column == column).filter(|it| it.is_plain);
        // Soft bounds are kept above the EPST, so that must be plain too.
        plain(Column::Epst)?;
        let name = working.name(task);
        let mut parts = Vec::new();
        for column in asked {
            let bound = plain(column)?;
            parts.push(QuestionPart {
                ask: format!("What is the {} of {name}?", column.title()),
                answer: RightAnswer::Time(bound.value),
                hint: hint_for_bound(column, &name),
                arithmetic: vec![bound.sentence.clone()],
            });
        }
        let record = working.run.shop().job(job.id);
        let given = format!(
            "Job {} is released at {}, and its relaxed due date is {}. This is its route, with the starts in the trial plan.",
            record.name,
            working.at(record.arrival()),
            working.at(working.run.relaxed_due(problem.tasks[task].job)?)
        );
        let trial = &working.run.hsp().trial;
        let firm = trial.bounds(problem, task).firm;
        let mut wanted =
            Side::BOTH.into_iter().filter_map(|side| trial.neighbour(problem, task, side));
        let is_kept = wanted.any(|neighbour| !firm.contains(neighbour.asks));
        let variety = if is_kept { "kept inside" } else { "as asked" };
        Some(self.question(Topic::Bounds, variety, given, self.route(task), parts))
    }

    /// The task's whole job, with its starts in the trial plan.
    fn route(&self, task: TaskId) -> Figures {
        let Self(working) = self;
        let problem = working.run.problem();
        let row = |step: TaskId| {
            let machine = working.run.shop().machine(problem.machine(step)).name.to_string();
            let start = working.at(working.run.hsp().trial.starts()[step]);
            vec![working.name(step), machine, problem.duration(step).exact(), start]
        };
        let rows = problem.job_of(task).tasks.clone().map(row).collect();
        Figures { titles: vec!["op", "machine", "time", "start"], rows }
    }

    fn mode(&self, answer: &'static str) -> Option<Question> {
        let Self(working) = self;
        if working.is_narrowed() {
            return None;
        }
        let hint = match working.crowded_span(Level::Free) {
            Some(span) if span.from < span.to => format!(
                "At level free, add up the work that must lie between {} and {}. Then see what each higher level does to those windows.",
                span.from, span.to
            ),
            Some(_) => {
                "Is every EST before its LST? Then see what each higher level does to that window."
                    .to_owned()
            }
            None => {
                "Add each operation's time to its LST, and try them in the order of those ends."
                    .to_owned()
            }
        };
        let part = QuestionPart {
            ask: "Which is the first mode to begin: free, push, pull, override or none?".to_owned(),
            answer: RightAnswer::among(answer, Topic::Mode.varieties()),
            hint,
            arithmetic: working.modes(),
        };
        let given = format!("HSP takes machine {} in hand.", working.machine_name());
        let columns = [&[Column::Time][..], &Column::BOUNDS].concat();
        let figures = working.figures(self.by_job(0..working.table.rows.len()), &columns);
        Some(self.question(Topic::Mode, answer, given, figures, vec![part]))
    }

    fn class(&self) -> Option<Question> {
        let Self(working) = self;
        let rows = &working.table.rows;
        let mode = working.table.mode().filter(|&mode| mode > Level::Free)?;
        let contenders = self.by_job(working.table.contested()..rows.len());
        let is_tested =
            |&place: &usize| !matches!(rows[place].candidacy, Candidacy::Waits | Candidacy::Tried);
        let tested: Vec<usize> = contenders.iter().copied().filter(is_tested).collect();
        // The step's number picks one, so that the same run asks the same questions.
        let &place = tested.get(working.run.number().checked_rem(tested.len())?)?;
        if working.is_narrowed() {
            return None;
        }
        let name = working.name(rows[place].task);
        let answer = rows[place].candidacy.name();
        let allowed = Level::ALL.into_iter().filter(|&level| level <= mode).map(Level::name);
        let allowed: Vec<&str> = allowed.collect();
        let part = QuestionPart {
            ask: format!(
                "What is the class of {name} for this place: {} or none?",
                allowed.join(", ")
            ),
            answer: RightAnswer::among(answer, allowed.into_iter().chain(["none"])),
            hint: format!(
                "Begin at level free. Start {name} as early as it can: is that in its window, and do the rest fit theirs after it ends? If not, go up a level."
            ),
            arithmetic: working.classes(place),
        };
        let given = format!("{} It is free from {}.", self.contest(mode), working.free());
        let mut columns = [&[Column::Time][..], &Column::BOUNDS].concat();
        self.add_changeovers(&mut columns, &contenders);
        let figures = working.figures(contenders, &columns);
        Some(self.question(Topic::Class, answer, given, figures, vec![part]))
    }

    fn operation(&self, task: TaskId) -> Option<Question> {
        let Self(working) = self;
        let rows = &working.table.rows;
        let winner = &rows[working.table.place_of(task)?];
        let contenders = self.by_job(working.table.contested()..rows.len());
        let others = contenders.iter().map(|&place| &rows[place]).filter(|row| row.task != task);
        let rivals: Vec<_> = others.filter(|row| row.candidacy.class().is_some()).collect();
        let is_tied = rivals.iter().any(|rival| rival.priority == winner.priority);
        let variety = if rivals.iter().any(|rival| rival.priority < winner.priority) {
            "by class"
        } else if working.front_runners().len() > 1 {
            "by priority"
        } else {
            return None;
        };
        if is_tied || winner.priority.is_never() {
            return None;
        }
        let rule = working.run.hsp().settings.priority;
        let names = contenders.iter().map(|&place| working.name(rows[place].task));
        let part = QuestionPart {
            ask: "Which operation takes the place?".to_owned(),
            answer: RightAnswer::among(working.name(task), names),
            hint: format!(
                "Class counts first: free, push, pull, override. Only within the lowest does the least {} win.",
                rule.formula()
            ),
            arithmetic: working.contest(),
        };
        let mut given = self.contest(working.table.mode()?);
        if rule != Priority::Middle {
            given += &format!(" In this run, the priority is the {}.", rule.formula());
        }
        let mut columns = vec![Column::Time, Column::Est, Column::Lst, Column::Class];
        if working.has_closures() {
            given += " Priorities go by the clock.";
            columns.push(Column::Priority);
        }
        let figures = working.figures(contenders, &columns);
        Some(self.question(Topic::Operation, variety, given, figures, vec![part]))
    }

    fn timing(&self) -> Option<Question> {
        let Self(working) = self;
        let rows = &working.table.rows;
        if rows.len() <= 1 {
            return None;
        }
        let shown = rows.len().saturating_sub(MOST_ROWS)..rows.len();
        let off_est = |place: usize| {
            let start = rows[place].start.map(|start| working.worked(start));
            start.cmp(&Some(working.worked(rows[place].bounds.soft.from)))
        };
        // Of the starts that differ from the EST, an earlier one is the rarest and the hardest.
        let earlier = shown.clone().find(|&place| off_est(place).is_lt());
        let later = shown.clone().rfind(|&place| off_est(place).is_gt());
        let pulled =
            shown.clone().skip(1).find(|&place| rows[place].candidacy.class() >= Some(Level::Pull));
        let place = earlier.or(pulled).or(later)?;
        let variety = match off_est(place) {
            Ordering::Less => "earlier",
            Ordering::Equal => "at the EST",
            Ordering::Greater => "later",
        };
        let arithmetic = self.timing_arithmetic(shown.start, place)?;
        let name = working.name(rows[place].task);
        let part = QuestionPart {
            ask: format!("At what time does {name} start?"),
            answer: RightAnswer::Time(working.worked(rows[place].start?)),
            hint: "Go up from the last row: how late may each start, in the window of its class and before the next? Then come down, with each as near its EST as that and the machine allow.".to_owned(),
            arithmetic,
        };
        let given = format!(
            "HSP has {} for machine {}, which is free from {}.",
            if shown.start == 0 { "this sequence" } else { "this end of a sequence" },
            working.machine_name(),
            working.free_for(shown.start)?
        );
        let mut columns =
            [&[Column::Place, Column::Time][..], &Column::BOUNDS, &[Column::Class]].concat();
        let shown: Vec<usize> = shown.collect();
        self.add_changeovers(&mut columns, &shown);
        let figures = working.figures(shown, &columns);
        Some(self.question(Topic::Timing, variety, given, figures, vec![part]))
    }

    /// When the rows from `first` on run, and then how the one at `place` gets its start.
    fn timing_arithmetic(&self, first: usize, place: usize) -> Option<Vec<String>> {
        let Self(working) = self;
        let mut runs = Vec::new();
        for above in first..place {
            // Its start must follow from the figures too.
            working.timing(above)?;
            let name = working.name(working.table.rows[above].task);
            let start = working.cell(above, Column::Start);
            let end = working.free_for(above + 1)?;
            runs.push(format!("{name} runs from {start} to {end}."));
        }
        let mut arithmetic = Vec::new();
        if !runs.is_empty() {
            arithmetic.push(runs.join(" "));
        }
        arithmetic.extend(working.timing(place)?);
        Some(arithmetic)
    }

    fn force(&self, force: Force) -> Option<Question> {
        let Self(working) = self;
        let problem = working.run.problem();
        let rows = &working.table.rows;
        let place = (0..rows.len()).find(|&place| !working.overruns(place).is_empty())?;
        let neighbours = |task| [problem.previous(task), problem.next(task)].into_iter().flatten();
        let is_first = rows[place].task == force.by && working.overruns(place) == [force.side];
        if !is_first || !neighbours(force.by).any(|task| task == force.on) {
            return None;
        }
        let [why, value] = working.forcing(force)?;
        let first = place.saturating_sub(MOST_ROWS / 2).min(rows.len().saturating_sub(MOST_ROWS));
        let shown = first..rows.len().min(first + MOST_ROWS);
        let tasks = rows[shown.clone()].iter().map(|row| row.task);
        let mut choices: Vec<TaskId> = tasks.clone().flat_map(neighbours).chain(tasks).collect();
        choices.sort_unstable();
        choices.dedup();
        let names = choices.into_iter().map(|task| working.name(task));
        let which = QuestionPart {
            ask: "Going down the table, which operation is the first to get a pseudo constraint?".to_owned(),
            answer: RightAnswer::among(working.name(force.on), names),
            hint: "Find the first start that is not between EST and LST. Too late forces its job's next step, and too early the previous one.".to_owned(),
            arithmetic: vec![why],
        };
        let what = QuestionPart {
            ask: "What is the value of that pseudo constraint?".to_owned(),
            answer: RightAnswer::Time(working.worked(force.time)),
            hint: match force.side {
                Side::Earliest => "A pushed step may start once the step that pushes it has ended.",
                Side::Latest => "A pulled step must end as the step that pulls it starts.",
            }
            .to_owned(),
            arithmetic: vec![value],
        };
        let given = format!(
            "HSP has timed machine {}.{} \"Before\" is the time that the job's previous step takes.",
            working.machine_name(),
            if shown.len() < rows.len() { " This is a part of its sequence." } else { "" }
        );
        let figures = self.timed_sequence(shown);
        let variety = if force.side == Side::Earliest { "push" } else { "pull" };
        Some(self.question(Topic::Force, variety, given, figures, vec![which, what]))
    }

    /// These rows, each with the time that its job's previous step takes.
    fn timed_sequence(&self, shown: Range<usize>) -> Figures {
        let Self(working) = self;
        let problem = working.run.problem();
        let columns = [Column::Start, Column::Time, Column::Est, Column::Lst];
        let mut figures = working.figures(shown.clone(), &columns);
        figures.titles.push("before");
        for (cells, row) in figures.rows.iter_mut().zip(&working.table.rows[shown]) {
            let before = problem.previous(row.task).map(|previous| problem.duration(previous));
            cells.push(before.map_or("–".to_owned(), Time::exact));
        }
        figures
    }

    fn contest(&self, mode: Level) -> String {
        let Self(working) = self;
        format!(
            "Machine {} is in mode {}, and these are left to go {}.",
            working.machine_name(),
            mode.name(),
            ordinal(working.table.contested() + 1)
        )
    }

    /// The table has the best first, which would give the answer away.
    fn by_job(&self, places: Range<usize>) -> Vec<usize> {
        let mut places: Vec<usize> = places.collect();
        places.sort_by_key(|&place| self.0.table.rows[place].task);
        places
    }

    fn add_changeovers(&self, columns: &mut Vec<Column>, places: &[usize]) {
        if places.iter().any(|&place| self.0.changeover(place) > Time::ZERO) {
            let time = columns.iter().position(|&column| column == Column::Time);
            columns.insert(time.unwrap_or_default(), Column::Changeover);
        }
    }

    fn question(
        &self,
        topic: Topic,
        variety: &'static str,
        mut given: String,
        figures: Figures,
        parts: Vec<QuestionPart>,
    ) -> Question {
        if figures.titles.contains(&Column::Changeover.title()) {
            given += " \"Change\" is the changeover that would come first.";
        }
        if let Some(scale) = self.0.scale() {
            given += &format!(" Times are in {scale}.");
        }
        let answered_by = AnsweredBy::Step(self.0.run.number());
        Question { topic, variety, answered_by, given, figures: vec![figures], parts }
    }
}

fn hint_for_bound(column: Column, name: &str) -> String {
    match column {
        Column::Lpst => format!("Go back from the due date by {name} and every step after it."),
        Column::Est => "When does the step before end? Is that inside the firm window?".to_owned(),
        _ => format!("{name} must end as the next step starts. Is that inside the firm window?"),
    }
}
