//! The printable exercise sheet: the rules, the questions, and then the worked answers on pages of
//! their own.

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::markup::document;
use crate::figures::Figures;
use crate::study::practice::Question;

const STYLE: &str = include_str!("sheet.css");

pub struct ExerciseSheet<'a> {
    /// The shop that the questions are about, unless each has its own.
    pub shop: Option<&'a str>,
    /// It ties a student's sheet to its answers.
    pub seed: u64,
    pub questions: &'a [Question],
}

impl ExerciseSheet<'_> {
    /// A page that needs no other file.
    pub fn html(&self) -> String {
        let label = match self.shop {
            Some(shop) => format!("{shop}, sheet {}", self.seed),
            None => format!("sheet {}", self.seed),
        };
        let page = html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    title { "Scheduling exercises: " (label) }
                    style { (PreEscaped(STYLE)) }
                }
                body {
                    header {
                        h1 { "Scheduling exercises " small { (label) } }
                        p { "Name " span.blank.wide {} }
                    }
                    (self.rules())
                    @for (question, number) in self.questions.iter().zip(1..) {
                        (exercise(number, question))
                    }
                    section.answers {
                        h1 { "Worked answers " small { (label) } }
                        @for (question, number) in self.questions.iter().zip(1..) {
                            (answer(number, question))
                        }
                    }
                }
            }
        };
        document(page) + "\n"
    }

    /// Those that the questions need, each once.
    fn rules(&self) -> Markup {
        let mut rules = Vec::new();
        for rule in self.questions.iter().flat_map(|question| question.topic.rules()) {
            if !rules.contains(rule) {
                rules.push(rule);
            }
        }
        html! {
            aside {
                h2 { "The rules" }
                p { "Operation 3.2 is step 2 of job 3." }
                @for rule in rules { p { (rule) } }
            }
        }
    }
}

fn exercise(number: usize, question: &Question) -> Markup {
    html! {
        article {
            h2 { (number) ". " (question.topic.title()) }
            p { (question.given) }
            div.figures { @for figures in &question.figures { (table(figures)) } }
            ol.single[question.parts.len() == 1] {
                @for part in &question.parts { li { (part.ask) " " span.blank {} } }
            }
        }
    }
}

fn table(figures: &Figures) -> Markup {
    html! {
        table {
            thead { tr { @for title in &figures.titles { th { (title) } } } }
            tbody { @for row in &figures.rows { tr { @for cell in row { td { (cell) } } } } }
        }
    }
}

fn answer(number: usize, question: &Question) -> Markup {
    html! {
        article {
            h2 { (number) ". " (question.topic.title()) }
            ol.single[question.parts.len() == 1] {
                @for part in &question.parts {
                    li {
                        (part.ask) " " strong { (part.answer) }
                        @for line in &part.arithmetic { p { (line) } }
                    }
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::study::practice::{Practice, Topic};

    #[test]
    fn names_are_escaped_and_no_arithmetic_stands_before_the_answers() {
        let questions = Practice::drawn(&Topic::ALL, 1).exercises(7);
        let html =
            ExerciseSheet { shop: Some("<b>&\u{202e}co"), seed: 1, questions: &questions }.html();
        assert!(html.contains("&lt;b&gt;&amp;co, sheet 1"));
        let (exercises, answers) = html.split_once("class=\"answers\"").unwrap();
        for line in questions.iter().flat_map(|it| &it.parts).flat_map(|part| &part.arithmetic) {
            let line = html! { (line) }.into_string();
            assert!(answers.contains(&line) && !exercises.contains(&line), "{line}");
        }
    }
}
