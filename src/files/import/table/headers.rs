//! What one header says: a role, a unit, the order of its dates.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::roles::MEANINGS;
use super::{Role, Unit};
use crate::files::import::text;
use crate::shop::dates::DateOrder;

/// Longer text is a title or a note.
const LONGEST: usize = 80;
const ID_ENDINGS: [&str; 8] = ["id", "no", "nr", "num", "number", "nummer", "code", "index"];
const BEGINNINGS: [&str; 13] = [
    "job",
    "order",
    "task",
    "operation",
    "op",
    "planned",
    "expected",
    "estimated",
    "est",
    "standard",
    "std",
    "total",
    "soll",
];
const PIECES: [&str; 10] =
    ["piece", "pc", "pcs", "unit", "part", "item", "each", "ea", "stuck", "stk"];
const MASSES: [&str; 7] = ["kg", "g", "t", "lb", "lbs", "oz", "tonnes"];

/// Of two columns with one role, the lower is taken.
pub type Rank = (usize, u8);

static ROLES: LazyLock<HashMap<&str, (Role, usize)>> = LazyLock::new(|| {
    let mut roles = HashMap::new();
    for meaning in &MEANINGS {
        for (tier, headers) in meaning.headers.split('|').enumerate() {
            roles.extend(headers.split_whitespace().map(|header| (header, (meaning.role, tier))));
        }
    }
    roles
});

#[derive(Clone, Debug, Default)]
pub struct Header {
    pub text: String,
    /// Its words run together, without the unit.
    pub key: String,
    pub role: Option<(Role, Rank)>,
    /// `Machine 2` and `Time 2` are a pair, in a table that has one row for a whole job.
    pub numbered: Option<(Role, u32)>,
    pub unit: Option<Unit>,
    pub date_order: Option<DateOrder>,
}

impl Header {
    pub fn of(text: &str) -> Self {
        let mut header = Self { text: text.to_owned(), ..Self::default() };
        if text.len() > LONGEST {
            return header;
        }
        let mut words = words(text);
        header.date_order = take_date_pattern(&mut words);
        let per_piece = take_per_piece(&mut words);
        let last = words.last().cloned().unwrap_or_default();
        header.unit = take_unit(&mut words);
        header.key = words.concat();
        let is_timed = |role| Role::LENGTHS.contains(&role) || Role::MOMENTS.contains(&role);
        header.role = match (role_of(&header.key), header.unit) {
            _ if MASSES.contains(&&*last) => None,
            // The last letter of `Machine(s)` is no unit.
            (Some(named), unit) if unit.is_none() || is_timed(named.0) || last == "s" => {
                Some(named)
            }
            // `Hours` and `Machine hours` are what their unit makes them, but `Day` is not.
            (_, None | Some(Unit::Days)) => None,
            _ if header.key.is_empty() => Some((Role::Duration, (0, 3))),
            _ => role_of(&format!("{}time", header.key)).filter(|named| is_timed(named.0)),
        };
        if let Some((role @ Role::Duration, _)) = &mut header.role
            && per_piece
        {
            *role = Role::PieceTime;
        }
        header.numbered = numbered(&words);
        header
    }
}

/// How many roles a row would give if it were the header.
pub fn known_headers<'a>(cells: impl Iterator<Item = &'a str>) -> usize {
    let role = |header: Header| header.role.map(|r| r.0).or(header.numbered.map(|n| n.0));
    let roles = cells.take(256).filter_map(|cell| role(Header::of(cell.trim())));
    roles.fold(0u64, |seen, role| seen | 1 << role as u32).count_ones() as usize
}

/// In lower case and without accents. `JobID2` is three words.
fn words(text: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut before = ' ';
    for c in text::plain(text).chars() {
        if (before.is_lowercase() && c.is_uppercase()) || before.is_numeric() != c.is_numeric() {
            spaced.push(' ');
        }
        match c {
            '/' => spaced.push_str(" per "),
            _ if c.is_alphanumeric() => spaced.extend(c.to_lowercase()),
            _ => spaced.push(' '),
        }
        before = c;
    }
    let letters = [("ä", "a"), ("ö", "o"), ("ü", "u"), ("ß", "ss"), ("aell", "all"), ("aet", "at")];
    let spelled = [("aenger", "anger"), ("ueck", "uck"), ("uest", "ust"), ("ueh", "uh")];
    let spaced = letters.iter().chain(&spelled).fold(spaced, |text, (a, b)| text.replace(a, b));
    spaced.split_whitespace().map(str::to_owned).collect()
}

/// Takes the pattern off `Due (dd/mm/yyyy)`, or off `Time (hh:mm)`.
fn take_date_pattern(words: &mut Vec<String>) -> Option<DateOrder> {
    let is_part = |word: &str| {
        ["dd", "tt", "mm", "yy", "yyyy", "jj", "jjjj", "hh", "ss", "per"].contains(&word)
    };
    let mut from = words.iter().rposition(|word| !is_part(word))? + 1;
    if words[from - 1] == "h" && from < words.len() {
        from -= 1;
    }
    let pattern = words.split_off(from);
    match &**pattern.first()? {
        "dd" | "tt" => Some(DateOrder::Dmy),
        "mm" if pattern.iter().any(|part| part == "dd") => Some(DateOrder::Mdy),
        "yy" | "yyyy" | "jj" | "jjjj" => Some(DateOrder::Ymd),
        "mm" => {
            words.push("min".into());
            None
        }
        _ => None,
    }
}

fn take_per_piece(words: &mut Vec<String>) -> bool {
    let per =
        |pair: &[String]| ["per", "pro", "je"].contains(&&*pair[0]) && PIECES.contains(&&*pair[1]);
    words.windows(2).position(per).map(|at| words.drain(at..at + 2)).is_some()
}

fn take_unit(words: &mut Vec<String>) -> Option<Unit> {
    let unit = Unit::named(words.last()?).filter(|_| words.len() > 1 || words[0].len() > 2)?;
    words.pop();
    words.pop_if(|word| word == "in");
    Some(unit)
}

fn role_of(key: &str) -> Option<(Role, Rank)> {
    let within = |parts: &[&str]| parts.iter().any(|part| key.contains(part));
    if within(&["setup", "changeover", "rustzeit", "rusten", "rustdauer"]) {
        return Some((Role::Setup, (0, 0)));
    } else if within(&["alternat", "altmach", "altwork", "altres", "eligible", "ausweich"]) {
        return Some((Role::Alternative, (0, 0)));
    }
    let with_ending = |key: &str| {
        let find = |key: &str, cost| ROLES.get(key).map(|&(role, tier)| (role, (tier, cost)));
        let by_id = || ID_ENDINGS.iter().find_map(|ending| find(key.strip_suffix(ending)?, 0));
        find(key, 1).or_else(by_id).or_else(|| find(key.strip_suffix("name")?, 2))
    };
    with_ending(key).or_else(|| {
        let (role, (tier, cost)) =
            BEGINNINGS.iter().find_map(|b| with_ending(key.strip_prefix(b)?))?;
        // `Job order` is a job, but `Operation order` is its place in the route.
        let role = if role == Role::Job && key.ends_with("order") { Role::Step } else { role };
        Some((role, (tier, cost + 1)))
    })
}

fn numbered(words: &[String]) -> Option<(Role, u32)> {
    let (at, number) = words.iter().enumerate().find_map(|(at, w)| Some((at, w.parse().ok()?)))?;
    let (role, _) = role_of(&[&words[..at], &words[at + 1..]].concat().concat())?;
    matches!(role, Role::Machine | Role::Duration).then_some((role, number))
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
            ("Duration (actual)", Some(Role::Actual), None),
            ("Weight (kg)", None, None),
            ("Predecessor(s)", Some(Role::Predecessor), Some(Unit::Seconds)),
            ("Day", None, Some(Unit::Days)),
            ("Planned start", None, None),
            ("Order date", None, None),
        ];
        for (text, role, unit) in cases {
            let header = Header::of(text);
            assert_eq!((header.role.map(|role| role.0), header.unit), (role, unit), "{text}");
        }
    }
}
