//! What the user has come to the workbench for.

use super::practice::Practice;

#[derive(Clone, Debug, Default)]
pub enum Activity {
    #[default]
    Schedule,
    /// This lesson, or one to be chosen from the list.
    Learn(Option<String>),
    /// Try every page of a lesson file, without the screen.
    CheckLesson(String),
    Practise(Box<Practice>),
}
