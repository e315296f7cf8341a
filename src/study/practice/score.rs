//! How a learner has done, by topic.

use super::{Mark, Question, Topic};

#[derive(Clone, Debug, Default)]
pub struct Scorecard {
    marked: Vec<Marked>,
}

/// One question that was answered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Marked {
    topic: Topic,
    variety: &'static str,
    mark: Mark,
}

impl Scorecard {
    pub fn record(&mut self, question: &Question, mark: Mark) {
        self.marked.push(Marked { topic: question.topic, variety: question.variety, mark });
    }

    /// In the order of asking.
    pub fn marks(&self, topic: Topic) -> impl Iterator<Item = Mark> {
        self.marked.iter().filter(move |it| it.topic == topic).map(|it| it.mark)
    }

    /// "2/3": right at the first try, and asked.
    pub fn fraction(&self, topic: Topic) -> String {
        let right = self.marks(topic).filter(|&mark| mark == Mark::Right).count();
        format!("{right}/{}", self.marks(topic).count())
    }

    /// "5 of 7 right at the first try: mode 2/3, class 3/4". `None` before any answer.
    pub fn summary(&self) -> Option<String> {
        if self.marked.is_empty() {
            return None;
        }
        let asked = Topic::ALL.into_iter().filter(|&topic| self.marks(topic).next().is_some());
        let topics: Vec<_> =
            asked.map(|topic| format!("{} {}", topic.name(), self.fraction(topic))).collect();
        let right = self.marked.iter().filter(|it| it.mark == Mark::Right).count();
        let total = self.marked.len();
        Some(format!("{right} of {total} right at the first try: {}", topics.join(", ")))
    }

    /// How much a topic should be asked: the square of the chance of a slip, which is a half before
    /// any answer. After one miss a topic is four times as likely as after one right answer.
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
    pub(super) fn need_of_variety(&self, topic: Topic, variety: &'static str) -> f64 {
        let right = Marked { topic, variety, mark: Mark::Right };
        let right = self.marked.iter().filter(|&&marked| marked == right);
        0.25_f64.powi(right.take(16).count() as i32)
    }
}
