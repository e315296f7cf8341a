//! Practice: questions about the next step of HSP or IP2, asked of the live engines.
//!
//! A [`Question`] holds all the figures that its answer follows from, so the screen and the
//! printed sheet need nothing else. Questions come from a [`Bank`] made of one shop, or from small
//! shops drawn for a topic. A [`Practice`] chooses among them by its [`Scorecard`].

mod answer;
mod attempt;
mod bank;
mod drawn;
mod hsp;
mod ip2;
mod question;
mod score;
mod session;
#[cfg(test)]
mod tests;
mod topic;

pub use attempt::{Attempt, Mark};
pub use bank::Bank;
pub use question::{AnsweredBy, Question, QuestionPart};
pub use score::Scorecard;
pub use session::Practice;
pub use topic::Topic;
