//! Numbers and amounts of time as people write them: `1.234,5`, `90 min`, `1h 30m`.

use super::vocabulary::Unit;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Decimal {
    Point,
    Comma,
}

/// The value of a number under each decimal mark, where it has one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Numeral {
    /// It has one value. `1,5` also proves the file's decimal mark, whereas `15` does not.
    Clear { value: f64, proves: Option<Decimal> },
    /// Its value depends on the decimal mark, as that of `1,250` does.
    Either { point: f64, comma: f64 },
}

impl Numeral {
    pub fn of(text: &str) -> Option<Self> {
        let clear = |value, proves| Some(Self::Clear { value, proves });
        if let Ok(whole) = text.parse::<i64>() {
            return clear(whole as f64, None);
        }
        match (number(text, Decimal::Point), number(text, Decimal::Comma)) {
            (Some(point), Some(comma)) if point == comma => clear(point, None),
            (Some(point), Some(comma)) => Some(Self::Either { point, comma }),
            (Some(point), None) => clear(point, Some(Decimal::Point)),
            (None, Some(comma)) => clear(comma, Some(Decimal::Comma)),
            (None, None) => None,
        }
    }
}

pub fn is_number(text: &str) -> bool {
    Numeral::of(text).is_some()
}

pub fn is_zero(text: &str) -> bool {
    unambiguous(text) == Some(0.0)
}

/// The value of a number that has only one.
pub fn unambiguous(text: &str) -> Option<f64> {
    match Numeral::of(text)? {
        Numeral::Clear { value, .. } => Some(value),
        Numeral::Either { .. } => None,
    }
}

/// The value with a decimal point assumed where the mark is in doubt. Good for judging a column
/// or ordering steps, not for a plan.
pub fn approximate(text: &str) -> Option<f64> {
    match Numeral::of(text)? {
        Numeral::Clear { value, .. } | Numeral::Either { point: value, .. } => Some(value),
    }
}

/// The value under one decimal mark. Thousands may be marked off, but only in threes.
fn number(text: &str, mark: Decimal) -> Option<f64> {
    let (decimal, separators) = match mark {
        Decimal::Point => ('.', [',', ' ', '\'']),
        Decimal::Comma => (',', ['.', ' ', '\'']),
    };
    let (whole, fraction) = text.split_once(decimal).unwrap_or((text, ""));
    if fraction.contains(separators) || fraction.contains(decimal) {
        return None;
    }
    if whole.contains(separators) && !is_grouped_in_threes(whole, separators) {
        return None;
    }
    let kept = text.chars().filter(|c| !separators.contains(c));
    let plain: String = kept.map(|c| if c == decimal { '.' } else { c }).collect();
    plain.parse::<f64>().ok().filter(|number| number.is_finite())
}

fn is_grouped_in_threes(whole: &str, separators: [char; 3]) -> bool {
    let mut groups = whole.trim_start_matches(['-', '+']).split(separators);
    let first = groups.next().unwrap_or_default();
    (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && groups.all(|group| group.len() == 3 && group.bytes().all(|b| b.is_ascii_digit()))
}

/// The `1h` or the `30m` of `1h 30m`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Amount<'a> {
    pub number: &'a str,
    pub unit: Unit,
}

/// The parts of `90 min`, `1h 30m`, `1h30`, `1:30 h` or `PT1H30M`. `text` is in lower case.
pub fn amounts(text: &str) -> Option<Vec<Amount<'_>>> {
    let mut rest = text.strip_prefix("pt").unwrap_or(text);
    let mut parts: Vec<Amount> = Vec::new();
    while !rest.is_empty() {
        let (number, after) = rest.split_at(rest.find(char::is_alphabetic).unwrap_or(rest.len()));
        let word_end = after.find(|c: char| !c.is_alphabetic()).unwrap_or(after.len());
        let (word, after) = after.split_at(word_end);
        let before = parts.last().map(|part| part.unit);
        let is_bare_minutes = word.is_empty() && before == Some(Unit::Hours) && number.len() == 2;
        let unit = if is_bare_minutes { Unit::Minutes } else { Unit::named(word)? };
        // `1h-30m` is a range or a difference.
        if before.is_some_and(|before| before.seconds() <= unit.seconds() || text.contains('-')) {
            return None;
        }
        parts.push(Amount { number: number.trim(), unit });
        rest = after.trim_start_matches(['.', ',', ' ']);
    }
    if parts.is_empty() { None } else { Some(parts) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_proves_its_decimal_mark_or_is_in_doubt() {
        let comma = |value| Some(Numeral::Clear { value, proves: Some(Decimal::Comma) });
        assert_eq!(Numeral::of("1,5"), comma(1.5));
        assert_eq!(Numeral::of("0,125"), comma(0.125));
        assert_eq!(Numeral::of("1.234,5"), comma(1234.5));
        assert_eq!(Numeral::of("1 234"), Some(Numeral::Clear { value: 1234.0, proves: None }));
        assert_eq!(Numeral::of("1,250"), Some(Numeral::Either { point: 1250.0, comma: 1.25 }));
        for text in ["", "1 5", "1,2,3", "1.5.2027", "nan", "inf", "1e999", "5-", "(5)"] {
            assert_eq!(Numeral::of(text), None, "{text}");
        }
    }

    #[test]
    fn amounts_run_from_large_units_to_small() {
        let hour = Amount { number: "1", unit: Unit::Hours };
        let both = Some(vec![hour, Amount { number: "30", unit: Unit::Minutes }]);
        for text in ["1h 30m", "1h30", "1 std. 30 min.", "pt1h30m"] {
            assert_eq!(amounts(text), both, "{text}");
        }
        for text in ["30 min 1 h", "5 kg", "1 h 2 h", "1h-30m"] {
            assert_eq!(amounts(text), None, "{text}");
        }
    }
}
