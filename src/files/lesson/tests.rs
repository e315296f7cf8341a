use std::fs;

use super::*;

const GOOD: &str = r#"(
    title: "Two jobs",
    shop: "windows",
    pages: [
        (
            edits: [
                "due 3 30",
            ],
            scene: Hsp(
                aim: "0",
                after: "machine",
            ),
            text: "Press {hsp-step}
                   for a *step*.",
            task: Ask("The LPST of 1.1?", Bound("1.1", Firm, Latest)),
        ),
        (
            scene: Replay(procedure: "ip2", made: 1),
            text: "",
            task: Do("Go on.", [(Procedure, "ip1")]),
        ),
    ],
)"#;

fn checked(text: &str) -> Result<Checked, ScenarioError> {
    LessonText(text)
        .checked(&|name| shop_beside(Path::new("none"), name), &|name| name == "hsp-step")
}

#[test]
fn a_lesson_is_read_and_its_answers_come_from_the_engine() {
    let Checked { lesson, answers } = checked(GOOD).unwrap();
    assert_eq!(answers, [Some("3".to_owned()), None]);
    assert_eq!(lesson.pages[0].text, "Press {hsp-step} for a *step*.");
}

#[test]
fn a_fault_names_its_line() {
    let long = "word ".repeat(90);
    let faults = [
        ("title", "titel", "line 2: a lesson has no field \"titel\"; did you mean title?"),
        ("\"windows\"", "\"widows\"", "line 3: none/widows: there is no such file"),
        ("due 3 30", "due 9 30", "line 7: edit \"due 9 30\""),
        ("\"0\"", "\"soon\"", "line 10: \"soon\" is not a time"),
        ("\"machine\"", "\"machine plaice\"", "line 11: \"plaice\" is not a kind of step"),
        ("\"machine\"", "\"proof\"", "line 11: HSP ends before a further \"proof\""),
        ("hsp-step", "hsp-stop", "line 13: there is no command \"hsp-stop\""),
        ("*step*", "*step", "line 14: a * marks a term"),
        ("*step*", "stride}", "line 14: braces hold"),
        ("*step*", &long, "line 13: this text has"),
        ("Bound(\"1.1\"", "Bound(\"1.7\"", "line 15: "),
        ("Bound(\"1.1\", Firm, Latest)", "Gap", "line 15: Gap has no value"),
        ("Firm", "Frim", "line 15: "),
        ("\"ip2\"", "\"ip3\"", "line 18: \"ip3\" is not a procedure"),
        ("made: 1", "made: 99", "line 18: this run has only 6 decisions"),
        ("made: 1", "plan: \"old\"", "line 18: the shop keeps no plan \"old\""),
        ("\"ip1\"", "\"ip2\"", "line 20: the scene already meets"),
    ];
    for (right, wrong, expected) in faults {
        let why = checked(&GOOD.replace(right, wrong)).unwrap_err().to_string();
        assert!(why.starts_with(expected), "{why}");
    }
    let empty = checked("(title: \"\", shop: \"paper\",\npages: [])").unwrap_err();
    assert_eq!(empty.to_string(), "line 2: a lesson needs a page");
}

#[test]
fn a_shop_is_found_beside_the_lesson() {
    let folder = tempfile::tempdir().unwrap();
    let table = "job,machine,duration,due\n1,A,2,12\n1,B,4,12\n3,A,20,25\n";
    fs::write(folder.path().join("mine.csv"), table).unwrap();
    let path = folder.path().join("lesson.ron");
    let text = GOOD.replace("windows", "mine.csv").replace("\"machine\"", "\"target\"");
    fs::write(&path, format!("\u{feff}{}", text.replace('\n', "\r\n"))).unwrap();
    assert_eq!(read(&path, &|_| true).unwrap().answers[0].as_deref(), Some("6"));
}

#[test]
fn the_manuals_example_is_a_lesson() {
    let manual = include_str!("../../../docs/teaching.md").replace("\r\n", "\n");
    let example = manual.split("```ron\n").nth(1).unwrap().split("```").next().unwrap();
    let open = |name: &str| Ok(builtin(name).unwrap());
    assert_eq!(
        LessonText(example).checked(&open, &|_| true).unwrap().answers[0].as_deref(),
        Some("26")
    );
}

fn in_order(page: &Page) -> [&str; 4] {
    [&page.text, page.task.text(), page.hint.as_deref().unwrap_or_default(), &page.then]
}

/// Where a word, or its plural, first stands on its own.
fn find_word(text: &str, word: &str) -> Option<usize> {
    let is_part = |c: char| c.is_alphanumeric() || c == '-' || c == '_';
    let stands_alone = |&(at, _): &(usize, &str)| {
        let after = &text[at + word.len()..];
        let after = after.strip_prefix('s').unwrap_or(after);
        let is_a_step =
            text[..at].ends_with('.') || after.starts_with('.') && after[1..].starts_with(is_part);
        !text[..at].ends_with(is_part) && !after.starts_with(is_part) && !is_a_step
    };
    text.match_indices(word).find(stands_alone).map(|(at, _)| at)
}

#[test]
fn no_built_in_lesson_uses_a_term_before_it_is_defined() {
    let lessons = built_in().unwrap();
    let texts: Vec<&str> =
        lessons.iter().flat_map(|lesson| &lesson.pages).flat_map(in_order).collect();
    let course = texts.join(" ");
    let defined: Vec<&str> = course.split('*').skip(1).step_by(2).collect();
    for term in &defined {
        let first = find_word(&course, term).unwrap();
        assert!(course[..first].ends_with('*'), "\"{term}\" comes first in: {}", &course[first..]);
    }
    for (term, _) in glossary().unwrap().iter().flat_map(|(_, terms)| terms) {
        assert!(defined.contains(&term.as_str()), "no lesson defines \"{term}\"");
    }
}

#[test]
fn no_built_in_question_has_its_number_in_the_text_above_it() {
    let open = |name: &str| Ok(builtin(name).unwrap());
    for text in LESSONS {
        let Checked { lesson, answers } = LessonText(text).checked(&open, &|_| true).unwrap();
        for (page, answer) in lesson.pages.iter().zip(answers) {
            let Task::Ask(_, fact) = &page.task else { continue };
            let answer = answer.unwrap();
            let is_a_choice = format!("{fact:?}") == "Chosen" || answer.parse::<i32>().is_err();
            let above = in_order(page)[..3].join(" ").replace(&format!("job {answer}"), "");
            assert!(is_a_choice || find_word(&above, &answer).is_none(), "{answer} in: {above}");
        }
    }
}
