//! One background study: what was asked, how far it has come, and what it found.

use super::RiskView;
use crate::floor::Halt;
use crate::study::chance::{Effort, Meter};
use crate::tui::desk::Desk;
use crate::tui::worker::Worker;

pub struct Study<Question, Answer> {
    question: Option<Question>,
    running: Option<(Worker, Meter)>,
    /// The last answer stays on show while the next is worked out.
    pub answer: Option<Answer>,
    /// Why there is no answer.
    pub excuse: String,
}

impl<Question, Answer> Default for Study<Question, Answer> {
    fn default() -> Self {
        Self { question: None, running: None, answer: None, excuse: String::new() }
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
    fn refuse(&mut self, excuse: String);
}

impl<Question, Answer> Running for Study<Question, Answer> {
    fn progress(&self) -> Option<f64> {
        let (done, steps) = self.running.as_ref()?.1.read();
        Some(done as f64 / steps.max(1) as f64)
    }

    fn finish(&self) {
        self.running.iter().for_each(|(worker, _)| worker.finish());
    }

    fn abandon(&mut self) {
        if self.running.take().is_some() {
            self.question = None;
        }
    }

    fn refuse(&mut self, excuse: String) {
        *self = Self { excuse, ..Self::default() };
    }
}

impl<Question: PartialEq + 'static, Answer: Send + 'static> Study<Question, Answer> {
    pub fn question(&self) -> Option<&Question> {
        self.question.as_ref()
    }

    /// Starts on a question, unless it is the one in hand. `place` finds the study in the desk.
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
                study.excuse = result
                    .as_ref()
                    .err()
                    .map(|halt| format!("No result: {halt}."))
                    .unwrap_or_default();
                study.running = None;
                study.answer = result.ok();
            });
        });
        let study = place(view);
        study.question = Some(question);
        study.running = Some((worker, meter));
        study.excuse = "Simulating…".to_owned();
    }
}
