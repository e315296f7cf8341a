//! A student who knows the rules, and sees only the words and figures of a question. Nothing here
//! is shared with the engines.

use crate::figures::Figures;
use crate::shop::Time;
use crate::study::practice::{Question, Topic};

const LEVELS: [&str; 4] = ["free", "push", "pull", "override"];

#[derive(Clone, Copy)]
struct Row<'a> {
    titles: &'a [&'a str],
    cells: &'a [String],
}

impl Row<'_> {
    fn name(&self) -> &str {
        &self.cells[0]
    }

    fn text(&self, title: &str) -> Option<&str> {
        Some(&self.cells[self.titles.iter().position(|other| *other == title)?])
    }

    fn get(&self, title: &str) -> Time {
        number(self.text(title).unwrap())
    }

    fn changeover(&self) -> Time {
        self.text("change").map_or(Time::ZERO, number)
    }

    fn class(&self) -> Option<usize> {
        LEVELS.iter().position(|level| Some(*level) == self.text("class"))
    }

    /// The first and the last start.
    fn window(&self, level: usize) -> (Time, Time) {
        let pushed = self.get("LST").max(self.get("LPST-P"));
        match LEVELS[level] {
            "free" => (self.get("EST"), self.get("LST")),
            "push" => (self.get("EST"), pushed),
            "pull" => (self.get("EST").min(self.get("EPST-P")), pushed),
            _ => (self.get("EPST"), self.get("LPST")),
        }
    }
}

fn number(text: &str) -> Time {
    if text == "∞" { Time::NEVER } else { text.parse().unwrap() }
}

fn rows(figures: &Figures) -> Vec<Row<'_>> {
    figures.rows.iter().map(|cells| Row { titles: &figures.titles, cells }).collect()
}

fn word_after<'a>(phrase: &str, text: &'a str) -> Option<&'a str> {
    let word = text.split_once(phrase)?.1.split(' ').next()?;
    Some(word.trim_end_matches(['.', ',', '?']))
}

fn number_after(phrase: &str, text: &str) -> Time {
    number(word_after(phrase, text).unwrap())
}

/// An answer for each part.
pub fn solve(question: &Question) -> Vec<String> {
    let table = rows(&question.figures[0]);
    let given = &question.given;
    let ask = &question.parts[0].ask;
    let named =
        table.iter().position(|row| ask.replace('?', " ").contains(&format!(" {} ", row.name())));
    match question.topic {
        Topic::Bounds => {
            let asked = question.parts.iter().map(|part| word_after("is the ", &part.ask).unwrap());
            asked.map(|name| bound(&table, named.unwrap(), name, given).exact()).collect()
        }
        Topic::Mode => vec![level_name((0..4).find(|&level| fits(&table, level, -Time::NEVER)))],
        Topic::Class => vec![level_name(class(table, named.unwrap(), given))],
        Topic::Operation => vec![winner(&table)],
        Topic::Timing => {
            vec![starts(&table, number_after("free from ", given))[named.unwrap()].exact()]
        }
        Topic::Force => first_force(&table),
        Topic::Ip2 => ip2(question)[..question.parts.len()].to_vec(),
    }
}

fn level_name(level: Option<usize>) -> String {
    level.map_or("none", |level| LEVELS[level]).to_owned()
}

fn bound(route: &[Row], step: usize, name: &str, given: &str) -> Time {
    let work = |rows: &[Row]| rows.iter().map(|row| row.get("time")).sum::<Time>();
    let epst = number_after("released at ", given) + work(&route[..step]);
    let lpst = number_after("due date is ", given) - work(&route[step..]);
    match name {
        "LPST" => lpst,
        "EST" => (route[step - 1].get("start") + route[step - 1].get("time")).clamp(epst, lpst),
        _ => (route[step + 1].get("start") - route[step].get("time")).clamp(epst, lpst),
    }
}

/// Tries every span from a first start to a last end.
fn fits(rows: &[Row], level: usize, not_before: Time) -> bool {
    let span = |row: &Row| {
        let (first, last) = row.window(level);
        (first.max(not_before), last + row.get("time"), row.get("time"))
    };
    let spans: Vec<_> = rows.iter().map(span).collect();
    let has_room = |from, to| {
        let inside: Vec<_> = spans.iter().filter(|span| from <= span.0 && span.1 <= to).collect();
        inside.is_empty() || from + inside.iter().map(|span| span.2).sum() <= to
    };
    spans.iter().all(|first| spans.iter().all(|last| has_room(first.0, last.1)))
}

fn class(mut rest: Vec<Row>, place: usize, given: &str) -> Option<usize> {
    let row = rest.remove(place);
    let mode = LEVELS.iter().position(|level| Some(*level) == word_after("in mode ", given))?;
    (0..=mode).find(|&level| {
        let (first, last) = row.window(level);
        let start = first.max(number_after("free from ", given) + row.changeover());
        start <= last && fits(&rest, level, start + row.get("time"))
    })
}

fn winner(rows: &[Row]) -> String {
    let priority = |row: &Row| match row.text("priority") {
        Some(priority) => number(priority),
        None => row.get("EST") + row.get("LST") + row.get("time"),
    };
    let candidates = rows.iter().filter(|row| row.class().is_some());
    candidates.min_by_key(|row| (row.class(), priority(row))).unwrap().name().to_owned()
}

fn starts(rows: &[Row], mut free: Time) -> Vec<Time> {
    let mut starts = Vec::new();
    for (place, row) in rows.iter().enumerate() {
        let mut wanted = row.get("EST");
        let mut lead = -row.changeover();
        for later in &rows[place..] {
            lead += later.changeover();
            wanted = wanted.min(later.window(later.class().unwrap()).1 - lead);
            lead += later.get("time");
        }
        let start = wanted.max(free + row.changeover());
        free = start + row.get("time");
        starts.push(start);
    }
    starts
}

fn first_force(rows: &[Row]) -> Vec<String> {
    let is_outside = |row: &&Row| !(row.get("EST")..=row.get("LST")).contains(&row.get("start"));
    let row = rows.iter().find(is_outside).unwrap();
    let (job, step) = row.name().rsplit_once('.').unwrap();
    let step: usize = step.parse().unwrap();
    if row.get("start") > row.get("LST") {
        return vec![format!("{job}.{}", step + 1), (row.get("start") + row.get("time")).exact()];
    }
    vec![format!("{job}.{}", step - 1), (row.get("start") - row.get("before")).exact()]
}

fn ip2(question: &Question) -> [String; 2] {
    let table =
        |title| question.figures.iter().find(|it| it.titles[0] == title).map_or(Vec::new(), rows);
    let list = table("list");
    let new = table("new");
    let decided = |case: &str, row: &Row| [case.to_owned(), row.name().to_owned()];
    if let Some(urgent) = new.iter().min_by_key(|row| row.get("slack"))
        && list.first().is_none_or(|head| urgent.get("slack") < head.get("slack"))
    {
        return decided("2", urgent);
    }
    if list[0].text("here") == Some("yes") {
        return decided("1", &list[0]);
    }
    let gap = match word_after("t_e − t = ", &question.given) {
        Some(gap) => number(gap),
        None => list[0].get("t_e") - number_after("at t = ", &question.given),
    };
    let waiting = list.iter().filter(|row| row.text("here") == Some("yes")).chain(&new);
    let fitting = waiting.filter(|row| row.get("time") + row.changeover() <= gap);
    if let Some(longest) = fitting.min_by_key(|row| (-row.get("time"), row.get("slack"))) {
        return decided("1(i)", longest);
    }
    match new.iter().min_by_key(|row| (row.get("time"), row.get("slack"))) {
        Some(shortest) => decided("1(ii)", shortest),
        None => ["idle".to_owned(), "none".to_owned()],
    }
}
