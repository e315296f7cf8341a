//! How a learner has done, by topic.

use super::{Mark, Question, Topic};

#[derive(Clone, Debug, Default)]
pub struct Score {
    marks: Vec<(Topic, &'static str, Mark)>,
}

impl Score {
    pub fn record(&mut self, question: &Question, mark: Mark) {
        self.marks.push((question.topic, question.variety, mark));
    }

    /// In the order of asking.
    pub fn marks(&self, topic: Topic) -> impl Iterator<Item = Mark> {
        self.marks.iter().filter(move |entry| entry.0 == topic).map(|entry| entry.2)
    }

    /// "2/3": right at the first try, and asked.
    pub fn fraction(&self, topic: Topic) -> String {
        let right = self.marks(topic).filter(|&mark| mark == Mark::Right).count();
        format!("{right}/{}", self.marks(topic).count())
    }

    /// "5 of 7 right at the first try: mode 2/3, class 3/4". `None` before any answer.
    pub fn summary(&self) -> Option<String> {
        let asked = Topic::ALL.into_iter().filter(|&topic| self.marks(topic).next().is_some());
        let topics: Vec<_> =
            asked.map(|topic| format!("{} {}", topic.name(), self.fraction(topic))).collect();
        let right = self.marks.iter().filter(|entry| entry.2 == Mark::Right).count();
        let total = self.marks.len();
        (total > 0)
            .then(|| format!("{right} of {total} right at the first try: {}", topics.join(", ")))
    }

    /// How much a topic should be asked: the square of the chance of a slip, which is even before
    /// any answer. A miss then makes it four times as likely as a right answer does.
    pub(super) fn need(&self, topic: Topic) -> f64 {
        let slip = |mark| match mark {
            Mark::Missed => 1.0,
            Mark::Hinted => 0.5,
            Mark::Right => 0.0,
        };
        let slips: f64 = self.marks(topic).map(slip).sum();
        let chance = (slips + 1.0) / (self.marks(topic).count() + 2) as f64;
        chance * chance
    }

    /// How much a variety should be asked. It falls only with right answers, so a missed one
    /// comes back.
    pub(super) fn need_of_variety(&self, topic: Topic, variety: &str) -> f64 {
        let right = self.marks.iter().filter(|&&entry| entry == (topic, variety, Mark::Right));
        0.25_f64.powi(right.take(16).count() as i32)
    }
}
