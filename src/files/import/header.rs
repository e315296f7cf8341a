//! What one header says: a role, a unit, the order of its dates.

use super::claim::{
    NumberedRole, RoleClaim, claim_beside_unit, claim_of, numbered, of_alternative,
};
use super::phrase::{self, key};
use super::vocabulary::languages::LEADING_NOUNS;
use super::vocabulary::{ROLE_TABLE, Role, Unit, WordPattern, headers, hints, matches_any};
use crate::shop::dates::DateOrder;

/// Text of more bytes is a title or a note. A judgement: a line of a terminal.
const LONGEST: usize = 80;
/// Only so many cells of a row are tried as headers. A judgement: wider tables are matrices.
const MOST_CELLS_TRIED: usize = 256;

/// The order in which a header's words are read: `Date due` is `Due date` backwards.
#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Forwards,
    Backwards,
}

#[derive(Clone, Debug, Default)]
pub struct Header {
    pub text: String,
    /// Its words run together, without the unit. They are in English unless a role has them as
    /// they were written.
    pub key: String,
    /// Whether it ends in a word such as `No.` or `ID`.
    pub is_code: bool,
    pub claim: Option<RoleClaim>,
    /// `Machine 2` and `Time 2` are a pair, in a table that has one row for a whole job.
    pub numbered: Option<NumberedRole>,
    /// The role that it has for a step's alternative: `Machine` for `Alt. machine`.
    pub of_alternative: Option<Role>,
    pub unit: Option<Unit>,
    pub date_order: Option<DateOrder>,
    /// The pieces that a time is for, as in `Hours per 100`.
    pub pieces: Option<f64>,
    /// Over percentages, what they are out of: 100, or 1 where they are stored as shares.
    pub percent_scale: Option<f64>,
}

impl Header {
    pub fn of(text: &str) -> Self {
        if text.starts_with(headers::DETAIL_MARK) {
            let claim = Some(RoleClaim::strongest(Role::Detail));
            return Self { text: text.to_owned(), claim, ..Self::default() };
        }
        let whole = Self::of_words(text);
        if whole.claim.is_some() || text.len() > LONGEST {
            return whole;
        }
        let field = field_of_table(text).map(Self::of_field).or_else(|| first_of_two_names(text));
        field.map_or(whole, |field| Self { text: text.to_owned(), ..field })
    }

    fn of_field(QualifiedName { table, name }: QualifiedName) -> Self {
        let mut header = Self::of_words(name);
        // Odoo's `Work Orders/Work Order` names one of an order's lines.
        if key(table).strip_suffix('s') == Some(&header.key) {
            header.claim = Some(RoleClaim::strongest(Role::Task));
        }
        header
    }

    fn of_words(text: &str) -> Self {
        if text.len() > LONGEST {
            return Self { text: text.to_owned(), ..Self::default() };
        }
        let words = phrase::words(text);
        let as_written = Self::read(text, words.clone(), Direction::Forwards);
        // One word claims these two roles, and another, once translated, may rule them out:
        // `Tiempo de setup real` is the actual setup time.
        if as_written.role().is_some_and(|role| !matches!(role, Role::Setup | Role::Alternative)) {
            return as_written;
        }
        let english = phrase::in_english(&words);
        let leads_with_noun =
            english.words.first().is_some_and(|word| LEADING_NOUNS.contains(&word.as_str()));
        let directions: &[_] = if english.is_noun_first {
            &[Direction::Backwards, Direction::Forwards]
        } else if leads_with_noun {
            &[Direction::Forwards, Direction::Backwards]
        } else {
            &[Direction::Forwards]
        };
        let read = |&direction: &Direction| Self::read(text, english.words.clone(), direction);
        let likeliest = read(&directions[0]);
        // The other way round, `Actual setup` would pass for a setup and `Time unit` for a time.
        let is_settled =
            matches_any(headers::SETUP, &likeliest.key) || likeliest.key.ends_with("unit");
        if likeliest.claim.is_some() || is_settled {
            return likeliest;
        }
        directions[1..].iter().map(read).find(|other| other.claim.is_some()).unwrap_or(likeliest)
    }

    fn read(text: &str, mut words: Vec<String>, direction: Direction) -> Self {
        let mut header = Self { text: text.to_owned(), ..Self::default() };
        header.date_order = take_date_pattern(&mut words);
        if let Some(unit) = unit_of_rate(&words) {
            let claim = Some(RoleClaim::strongest(Role::Rate));
            return Self { key: words.concat(), claim, unit: Some(unit), ..header };
        }
        header.pieces = take_per_piece(&mut words);
        if direction == Direction::Backwards {
            turn_round(&mut words);
        }
        put_unit_last(&mut words);
        let last = words.last().cloned().unwrap_or_default();
        header.unit = take_unit(&mut words);
        header.key = words.concat();
        header.is_code = is_code(&last);
        header.numbered = numbered(&words);
        header.claim = claim_beside_unit(&header.key, header.unit, &last);
        header.of_alternative = of_alternative(&words, header.unit, &last);
        if header.pieces.is_some() {
            header.make_times_per_piece();
        }
        if header.of_alternative.is_some() {
            header.claim = Some(RoleClaim::strongest(Role::Alternative));
        }
        header
    }

    fn make_times_per_piece(&mut self) {
        // `Run rate (min/unit)` is a time.
        if claim_of(&self.key).is_some_and(|claim| claim.role == Role::Rate) {
            self.claim = Some(RoleClaim::strongest(Role::PieceTime));
        }
        if let Some(claim) = &mut self.claim
            && claim.role == Role::Duration
        {
            claim.role = Role::PieceTime;
        }
        if self.of_alternative == Some(Role::Duration) {
            self.of_alternative = Some(Role::PieceTime);
        }
    }

    /// The role that its words claim. Its column may still not get it.
    pub fn role(&self) -> Option<Role> {
        self.claim.map(|claim| claim.role)
    }

    /// `Machine` for `Machine 2`.
    pub fn numbered_role(&self) -> Option<Role> {
        self.numbered.map(|numbered| numbered.role)
    }

    /// Whether its key matches any of the patterns.
    pub fn matches(&self, patterns: &[WordPattern]) -> bool {
        matches_any(patterns, &self.key)
    }

    /// Whether it names several machines, as `Machines` and `Machine IDs` do.
    pub fn is_plural(&self) -> bool {
        matches_any(headers::SEVERAL_MACHINES, &self.key)
    }

    /// Whether it is about money, a size or a name, and no time or count.
    pub fn is_measure_or_name(&self) -> bool {
        let key = &self.key;
        let is_name = self.unit.is_none() && matches_any(hints::CODES, key);
        (is_name || matches_any(hints::MEASURES, key))
            && !matches_any(hints::TIME, key)
            && !matches_any(hints::COUNT, key)
    }

    /// The machine of a column that holds its times: `Saw` in `Time on Saw (min)`.
    pub fn machine(&self) -> &str {
        // A single letter is more likely part of the name, as in `Lathe D`.
        let is_padding = |word: &str| {
            let word = word.to_lowercase();
            let bare = word.trim_matches(['(', ')', '[', ']']);
            headers::AROUND_MACHINE.contains(&bare)
                || (word.len() > 1 && Unit::named(bare).is_some())
        };
        let mut name = self.text.as_str();
        while let Some((rest, last)) = name.rsplit_once([' ', '_'])
            && is_padding(last)
        {
            name = rest;
        }
        while let Some((first, rest)) = name.split_once([' ', '_'])
            && is_padding(first)
        {
            name = rest;
        }
        name
    }
}

/// How many different roles the cells would claim if their row were the header.
pub fn known_headers<'a>(cells: impl Iterator<Item = &'a str>) -> usize {
    let mut is_seen = [false; ROLE_TABLE.len()];
    for cell in cells.take(MOST_CELLS_TRIED) {
        let header = Header::of(cell.trim());
        if let Some(role) = header.role().or(header.numbered_role()) {
            is_seen[role as usize] = true;
        }
    }
    is_seen.into_iter().filter(|&is_seen| is_seen).count()
}

struct QualifiedName<'a> {
    table: &'a str,
    name: &'a str,
}

/// `Time (Operations)`, `Work orders/Time` or `JobOper_Time`.
fn field_of_table(text: &str) -> Option<QualifiedName<'_>> {
    let is_table = |name: &str| headers::SOURCE_TABLES.contains(&key(name).as_str());
    if let Some((name, table)) = text.rsplit_once('(')
        && (is_table(table) || headers::UNIT_FIELDS.contains(&key(table).as_str()))
    {
        return Some(QualifiedName { table, name });
    }
    let mut joints = text.match_indices(['/', '.', '_', ':']).rev();
    let (at, _) = joints.find(|&(at, _)| is_table(&text[..at]))?;
    Some(QualifiedName { table: &text[..at], name: &text[at + 1..] })
}

/// `Oper./Act.` gives one thing two names.
fn first_of_two_names(text: &str) -> Option<Header> {
    let (first, second) = text.split_once('/')?;
    let mut header = Header::of_words(first);
    let claim = header.claim?.as_one_of_two_names();
    header.claim = Some(claim);
    let is_name = matches!(claim.role, Role::Job | Role::Machine | Role::Task | Role::Step);
    // `Machine/hr` is a rate or a cost.
    let is_per_unit = Unit::named(&key(second)).is_some();
    if is_name && !is_per_unit { Some(header) } else { None }
}

/// The hour of `Pieces per hour`.
fn unit_of_rate(words: &[String]) -> Option<Unit> {
    let [.., output, per, unit] = words else { return None };
    let is_rate =
        headers::OUTPUT.contains(&output.as_str()) && headers::PER.contains(&per.as_str());
    if is_rate { Unit::named(unit) } else { None }
}

/// `Time setup in min` is `Setup time min`.
fn turn_round(words: &mut Vec<String>) {
    let last = words.last().cloned();
    let has_unit = take_unit(words).is_some();
    words.reverse();
    if has_unit {
        words.extend(last);
    }
}

/// Whether it ends like `ID` or `No.`. `no` must be the whole word, since `Turno` is a shift.
fn is_code(last_word: &str) -> bool {
    let ends = |ending: &&str| match *ending {
        "no" => last_word == "no",
        ending => last_word.ends_with(ending),
    };
    headers::ID_ENDINGS.iter().any(ends)
}

/// `Hours remaining` is `Remaining hours`.
fn put_unit_last(words: &mut [String]) {
    let [first, .., last] = &*words else { return };
    let Some(unit) = Unit::named(first) else { return };
    // `Std time` is no time in Stunden.
    let is_spelt_out = first.len() > 2 && first != "std" && first != "min";
    let rest = claim_beside_unit(&words[1..].concat(), Some(unit), last);
    let is_timed = rest.is_some_and(|claim| Role::LENGTHS.contains(&claim.role));
    if is_spelt_out && is_timed && Unit::named(last).is_none() {
        words.rotate_left(1);
    }
}

/// Takes the pattern off `Due (dd/mm/yyyy)`, or off `Time (hh:mm)`.
fn take_date_pattern(words: &mut Vec<String>) -> Option<DateOrder> {
    let parts = [headers::DAY_PARTS, headers::YEAR_PARTS, headers::OTHER_DATE_PARTS];
    let is_part = |word: &str| parts.iter().any(|parts| parts.contains(&word));
    let mut from = words.iter().rposition(|word| !is_part(word))? + 1;
    if words[from - 1] == "h" && from < words.len() {
        from -= 1;
    }
    // Alone, `gg` is Italian for days.
    if matches!(&words[from..], [only] if Unit::named(only).is_some()) {
        return None;
    }
    let pattern = words.split_off(from);
    let first = pattern.first()?.as_str();
    // `jj` is the day in French, and the year in German.
    let has_day_later = pattern[1..].iter().any(|part| headers::DAY_PARTS.contains(&part.as_str()));
    if headers::DAY_PARTS.contains(&first) && !has_day_later {
        return Some(DateOrder::Dmy);
    }
    if headers::YEAR_PARTS.contains(&first) {
        return Some(DateOrder::Ymd);
    }
    if first == "mm" {
        if pattern.iter().any(|part| part == "dd") {
            return Some(DateOrder::Mdy);
        }
        // Without a day, these are minutes.
        words.push("min".into());
    }
    None
}

/// Takes out `per piece`, `per 100` or `per 100 pcs`, and returns how many that is.
fn take_per_piece(words: &mut Vec<String>) -> Option<f64> {
    let is_piece = |word: &str| headers::PIECES.contains(&word) || headers::OUTPUT.contains(&word);
    let count = |word: &str| word.parse::<u32>().ok().filter(|&count| count > 0);
    let at = words.array_windows().position(|[per, what]| {
        headers::PER.contains(&per.as_str()) && (is_piece(what) || count(what).is_some())
    })?;
    let pieces = count(&words[at + 1]);
    words.drain(at..at + 2);
    if pieces.is_some() && words.get(at).is_some_and(|word| is_piece(word)) {
        words.remove(at);
    }
    Some(pieces.unwrap_or(1).into())
}

fn take_unit(words: &mut Vec<String>) -> Option<Unit> {
    let unit = Unit::named(words.last()?)?;
    // A header that is only `M` or `H` may mean anything, and `Hora` is the time of day.
    if words.len() == 1 && (words[0].len() <= 2 || headers::TIME_OF_DAY.contains(&&*words[0])) {
        return None;
    }
    words.pop();
    words.pop_if(|word| headers::BEFORE_UNIT.contains(&word.as_str()));
    Some(unit)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn headers_give_their_roles_and_units() {
        use Unit::{Hours, Minutes};
        let cases = [
            ("Work Order #", Some(Role::Job), None),
            ("AUFTRAGSNUMMER", Some(Role::Job), None),
            ("Job Due Date", Some(Role::Due), None),
            ("Fälligkeit", Some(Role::Due), None),
            ("Faelligkeit", Some(Role::Due), None),
            ("Hours", Some(Role::Duration), Some(Hours)),
            ("Machine hours", Some(Role::Duration), Some(Hours)),
            ("processing_time_min", Some(Role::Duration), Some(Minutes)),
            ("Dauer in Std.", Some(Role::Duration), Some(Hours)),
            ("Run time (h:mm)", Some(Role::Duration), None),
            ("Run (min/pc)", Some(Role::PieceTime), Some(Minutes)),
            ("Operation order", Some(Role::Step), None),
            ("Rüstzeit [min]", Some(Role::Setup), Some(Minutes)),
            ("EstSetHours", Some(Role::Setup), Some(Hours)),
            ("ESTSETHOURS", Some(Role::Setup), Some(Hours)),
            ("Total setup time", Some(Role::Setup), None),
            ("Setup cost", None, None),
            ("Setup group", Some(Role::Family), None),
            ("Product family", None, None),
            ("to_family", Some(Role::To), None),
            ("Move Hrs", Some(Role::Wait), Some(Hours)),
            ("Duration (actual)", Some(Role::Actual), None),
            ("Weight (kg)", None, None),
            ("Predecessor(s)", Some(Role::Predecessor), Some(Unit::Seconds)),
            ("Day", None, Some(Unit::Days)),
            ("Planned start", None, None),
            ("Order date", None, None),
            ("Oper./Act.", Some(Role::Task), None),
            ("Time (Operations)", Some(Role::Duration), None),
            ("Work Orders/Work Center", Some(Role::Machine), None),
            ("JobOper_EstProdHours", Some(Role::Duration), Some(Hours)),
            ("Est_Total_Hrs", Some(Role::Duration), Some(Hours)),
            ("Hours remaining", Some(Role::Remaining), Some(Hours)),
            ("Pcs/hr", Some(Role::Rate), Some(Hours)),
            ("Hours per 100 pcs", Some(Role::PieceTime), Some(Hours)),
            ("Outside Days", Some(Role::Lead), Some(Unit::Days)),
            ("Material status", None, None),
            ("Date due", Some(Role::Due), None),
            ("No. machines", Some(Role::Count), None),
            ("Run Rate (Min/Unit)", Some(Role::PieceTime), Some(Minutes)),
            ("Rem_Setup_Hrs", None, Some(Hours)),
            ("Tiempo de setup real", None, None),
            ("Temps de réglage réel (min)", None, Some(Minutes)),
            ("Ist-Rüstzeit", None, None),
            ("Horas de mano de obra", None, Some(Hours)),
            ("Fecha de inicio real", Some(Role::ActualStart), None),
            ("Macchina alternativa", Some(Role::Alternative), None),
            ("Time unit", None, None),
            ("Unité de temps", None, None),
            ("Hora", None, None),
            ("Rest time", None, None),
            ("detail: Due", Some(Role::Detail), None),
        ];
        for (text, role, unit) in cases {
            let header = Header::of(text);
            assert_eq!((header.role(), header.unit), (role, unit), "{text}");
        }
    }
}
