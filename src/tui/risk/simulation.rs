//! One background study: what was asked, how far it has come, and what it found.

use super::RiskView;
use crate::floor::Halt;
use crate::study::chance::{Effort, Meter};
use crate::tui::desk::Desk;
use crate::tui::worker::Worker;

pub struct Simulation<Question, Answer> {
    question: Option<Question>,
    running: Option<(Worker, Meter)>,
    /// The last answer stays on show while the next is worked out.
    pub answer: Option<Answer>,
    /// Why there is no answer.
    pub why_not: String,
}

impl<Question, Answer> Default for Simulation<Question, Answer> {
    fn default() -> Self {
        Self { question: None, running: None, answer: None, why_not: String::new() }
    }
}

/// What the view does with whichever study is on show.
pub trait Running {
    /// The share done, while it runs.
    fn progress(&self) -> Option<f64>;

    /// Ends it with the replications that it has.
    fn finish(&self);

    /// Drops unfinished work, which starts again when it is next asked for.
    fn abandon(&mut self);

    /// Drops the answer too, and says why.
    fn refuse(&mut self, why_not: String);
}

impl<Question, Answer> Running for Simulation<Question, Answer> {
    fn progress(&self) -> Option<f64> {
        let meter = &self.running.as_ref()?.1;
        Some(meter.done() as f64 / meter.total().max(1) as f64)
    }

    fn finish(&self) {
        if let Some((worker, _)) = &self.running {
            worker.finish();
        }
    }

    fn abandon(&mut self) {
        if self.running.take().is_some() {
            self.question = None;
        }
    }

    fn refuse(&mut self, why_not: String) {
        *self = Self { why_not, ..Self::default() };
    }
}

impl<Question: PartialEq + 'static, Answer: Send + 'static> Simulation<Question, Answer> {
    pub fn question(&self) -> Option<&Question> {
        self.question.as_ref()
    }

    /// Starts on a question, unless it is the one in hand. `place` finds it in the view.
    pub fn ask(
        view: &mut RiskView,
        desk: &Desk,
        place: fn(&mut RiskView) -> &mut Self,
        question: Question,
        work: impl FnOnce(Effort) -> Result<Answer, Halt> + Send + 'static,
    ) {
        if place(view).question.as_ref() == Some(&question) {
            return;
        }
        let effort = Effort { threads: desk.settings.threads, ..Effort::default() };
        let meter = effort.meter.clone();
        let worker = desk.workers.spawn(move |link| {
            let result = work(Effort { stop: link.stop.clone(), ..effort });
            link.set(move |view| {
                let study = place(view);
                study.running = None;
                match result {
                    Ok(answer) => study.answer = Some(answer),
                    Err(halt) => {
                        study.answer = None;
                        study.why_not = format!("No result: {halt}.");
                    }
                }
            });
        });
        let study = place(view);
        study.question = Some(question);
        study.running = Some((worker, meter));
        study.why_not = "Simulating…".to_owned();
    }
}
