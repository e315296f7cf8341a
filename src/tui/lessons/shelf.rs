//! Finding the lesson that `isp learn` names.

use std::path::Path;

use crate::files::lesson::{self, Checked};
use crate::files::scenario::ScenarioError;
use crate::study::lesson::Lesson;
use crate::tui::commands;
use crate::words;

pub struct Chosen {
    /// `None` for a file.
    pub number: Option<usize>,
    pub lesson: Lesson,
}

/// By number, by name or by path. A file wins over a built-in lesson of the same name.
pub fn find(wanted: &str) -> Result<Chosen, String> {
    let path = Path::new(wanted);
    if path.is_file() || path.extension().is_some() || path.components().count() > 1 {
        return Ok(Chosen { number: None, lesson: read(path)?.lesson });
    }
    let lessons = lesson::built_in().map_err(|why| why.to_string())?;
    let names = lessons.iter().zip(1..).map(|(lesson, number)| format!("{number} {}", lesson.name));
    let unknown =
        format!("there is no lesson \"{wanted}\"; they are {}", words::list(names, usize::MAX));
    let is_wanted = |(number, lesson): &(usize, Lesson)| {
        wanted.parse() == Ok(*number) || lesson.name.eq_ignore_ascii_case(wanted)
    };
    let (number, lesson) = (1..).zip(lessons).find(is_wanted).ok_or(unknown)?;
    Ok(Chosen { number: Some(number), lesson })
}

fn read(path: &Path) -> Result<Checked, String> {
    let is_command = |name: &str| commands::all().any(|binding| binding.name == name);
    lesson::read(path, &is_command).map_err(|why| why.to_string())
}

/// The lessons as `isp learn` lists them where there is no terminal.
pub fn list() -> Result<String, ScenarioError> {
    let line = |(lesson, number): (Lesson, usize)| {
        format!("{number}  {:12}{}\n", lesson.name, lesson.title)
    };
    Ok(lesson::built_in()?.into_iter().zip(1..).map(line).collect())
}

/// `isp learn FILE --check`: each page's task, with the engine's answer.
pub fn answer_key(path: &str) -> Result<String, String> {
    let Checked { lesson, answers } = read(Path::new(path))?;
    let mut key = format!("{}: {}\n", lesson.title, words::count(lesson.pages.len(), "page"));
    for ((page, answer), number) in lesson.pages.iter().zip(answers).zip(1..) {
        let answer = answer.map(|answer| format!("  {}", words::printable(&answer)));
        key += &format!("{number}  {}{}\n", page.task.text(), answer.unwrap_or_default());
    }
    Ok(key)
}
