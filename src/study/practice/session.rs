//! Which question comes next.

use rand::SeedableRng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_chacha::ChaCha8Rng;

use super::{AnsweredBy, Bank, Mark, Question, Scorecard, Topic, drawn};

#[derive(Clone, Debug)]
pub struct Practice {
    /// The shop that the questions are about, unless each has its own.
    pub shop: Option<String>,
    pub seed: u64,
    pub score: Scorecard,
    /// What has not been asked. Without a bank, each question has a shop drawn for it.
    bank: Option<Bank>,
    topics: Vec<Topic>,
    random: ChaCha8Rng,
    /// Where the last question from the bank stands in its run.
    last: Option<AnsweredBy>,
}

impl Practice {
    /// On small shops, without end.
    pub fn drawn(topics: &[Topic], seed: u64) -> Self {
        let topics = Topic::ALL.into_iter().filter(|topic| topics.contains(topic)).collect();
        let random = ChaCha8Rng::seed_from_u64(seed);
        Self {
            shop: None,
            seed,
            score: Scorecard::default(),
            bank: None,
            topics,
            random,
            last: None,
        }
    }

    pub fn on(shop: &str, bank: Bank, seed: u64) -> Self {
        let topics: Vec<Topic> = bank.questions.iter().map(|question| question.topic).collect();
        Self { shop: Some(shop.to_owned()), bank: Some(bank), ..Self::drawn(&topics, seed) }
    }

    /// Those that there are questions on.
    pub fn topics(&self) -> &[Topic] {
        &self.topics
    }

    /// More often where the learner is weak. On one shop, the first question is about the nearest
    /// step, and later ones go forward where they can.
    pub fn ask(&mut self) -> Option<Question> {
        if self.last.is_none()
            && let Some(first) = self.bank.as_ref().and_then(|bank| bank.questions.first())
        {
            return self.take(first.topic, first.variety);
        }
        let mut topics = self.topics.clone();
        topics.retain(|&topic| !self.varieties(topic).is_empty());
        let &topic =
            topics.choose_weighted(&mut self.random, |&topic| self.score.need(topic)).ok()?;
        self.ask_on(topic)
    }

    /// Up to so many, spread over the topics and their varieties, and sorted by topic.
    pub fn exercises(&mut self, count: usize) -> Vec<Question> {
        if let Some(bank) = &mut self.bank {
            bank.questions.shuffle(&mut self.random);
        }
        let mut topics = self.topics.clone();
        topics.shuffle(&mut self.random);
        let mut questions = Vec::new();
        for topic in topics.iter().cycle().take(count * topics.len()) {
            if questions.len() == count {
                break;
            }
            self.last = None;
            if let Some(question) = self.ask_on(*topic) {
                // As if it were known now, so that other varieties get their turn.
                self.score.record(&question, Mark::Right);
                questions.push(question);
            }
        }
        questions.sort_by_key(|question| question.topic);
        questions
    }

    fn ask_on(&mut self, topic: Topic) -> Option<Question> {
        let varieties = self.varieties(topic);
        let need = |variety: &&'static str| self.score.need_of_variety(topic, variety);
        let variety = varieties.choose_weighted(&mut self.random, need).ok()?;
        self.take(topic, variety)
    }

    /// Those that can still be asked.
    fn varieties(&self, topic: Topic) -> Vec<&'static str> {
        let mut varieties = topic.varieties().to_vec();
        if let Some(Bank { questions }) = &self.bank {
            varieties
                .retain(|&variety| questions.iter().any(|question| question.is(topic, variety)));
        }
        varieties
    }

    fn take(&mut self, topic: Topic, variety: &str) -> Option<Question> {
        let Some(Bank { questions }) = &mut self.bank else {
            return drawn::question(topic, variety, &mut self.random);
        };
        let mut places = (0..questions.len()).filter(|&place| questions[place].is(topic, variety));
        let ahead = places.clone().find(|&place| Some(questions[place].answered_by) > self.last);
        let place = ahead.or_else(|| places.next())?;
        let question = questions.remove(place);
        self.last = Some(question.answered_by);
        Some(question)
    }
}
