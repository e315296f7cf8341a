//! Numbers and amounts of time as people write them: `1.234,5`, `90 min`, `1h 30m`.

use super::vocabulary::Unit;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Decimal {
    Point,
    Comma,
}

/// The value of a number under each decimal mark, where it has one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Figure {
    /// With the mark that it proves, if it has one.
    Clear(f64, Option<Decimal>),
    /// Such as `1,250`.
    Either { point: f64, comma: f64 },
}

impl Figure {
    pub fn of(text: &str) -> Option<Self> {
        if let Ok(whole) = text.parse::<i64>() {
            return Some(Self::Clear(whole as f64, None));
        }
        Some(match (number(text, '.', ','), number(text, ',', '.')) {
            (Some(point), Some(comma)) if point == comma => Self::Clear(point, None),
            (Some(point), Some(comma)) => Self::Either { point, comma },
            (Some(point), None) => Self::Clear(point, Some(Decimal::Point)),
            (None, comma) => Self::Clear(comma?, Some(Decimal::Comma)),
        })
    }
}

/// Thousands may be marked off, but only in threes.
fn number(text: &str, decimal: char, thousands: char) -> Option<f64> {
    let marks = [thousands, ' ', '\''];
    let (whole, fraction) = text.split_once(decimal).unwrap_or((text, ""));
    let mut groups = whole.trim_start_matches(['-', '+']).split(marks);
    let first = groups.next()?;
    let in_threes = (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && groups.all(|group| group.len() == 3 && group.bytes().all(|b| b.is_ascii_digit()));
    if (whole.contains(marks) && !in_threes)
        || fraction.contains(marks)
        || fraction.contains(decimal)
    {
        return None;
    }
    let kept = text.chars().filter(|c| !marks.contains(c));
    let number: f64 =
        kept.map(|c| if c == decimal { '.' } else { c }).collect::<String>().parse().ok()?;
    number.is_finite().then_some(number)
}

/// The parts of `90 min`, `1h 30m`, `1h30`, `1:30 h` or `PT1H30M`. `text` is in lower case.
pub fn amounts(text: &str) -> Option<Vec<(&str, Unit)>> {
    let mut rest = text.strip_prefix("pt").unwrap_or(text);
    let mut parts: Vec<(&str, Unit)> = Vec::new();
    while !rest.is_empty() {
        let (figure, after) = rest.split_at(rest.find(char::is_alphabetic).unwrap_or(rest.len()));
        let (word, after) =
            after.split_at(after.find(|c: char| !c.is_alphabetic()).unwrap_or(after.len()));
        let before = parts.last().map(|&(_, unit)| unit);
        let is_bare_minutes = word.is_empty() && before == Some(Unit::Hours) && figure.len() == 2;
        let unit = if is_bare_minutes { Unit::Minutes } else { Unit::named(word)? };
        if before.is_some_and(|before| before.seconds() <= unit.seconds() || text.contains('-')) {
            return None;
        }
        parts.push((figure.trim(), unit));
        rest = after.trim_start_matches(['.', ',', ' ']);
    }
    (!parts.is_empty()).then_some(parts)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_proves_its_decimal_mark_or_is_in_doubt() {
        let comma = |value| Some(Figure::Clear(value, Some(Decimal::Comma)));
        assert_eq!(Figure::of("1,5"), comma(1.5));
        assert_eq!(Figure::of("0,125"), comma(0.125));
        assert_eq!(Figure::of("1.234,5"), comma(1234.5));
        assert_eq!(Figure::of("1 234"), Some(Figure::Clear(1234.0, None)));
        assert_eq!(Figure::of("1,250"), Some(Figure::Either { point: 1250.0, comma: 1.25 }));
        for text in ["", "1 5", "1,2,3", "1.5.2027", "nan", "inf", "1e999", "5-", "(5)"] {
            assert_eq!(Figure::of(text), None, "{text}");
        }
    }

    #[test]
    fn amounts_run_from_large_units_to_small() {
        let both = Some(vec![("1", Unit::Hours), ("30", Unit::Minutes)]);
        for text in ["1h 30m", "1h30", "1 std. 30 min.", "pt1h30m"] {
            assert_eq!(amounts(text), both, "{text}");
        }
        for text in ["30 min 1 h", "5 kg", "1 h 2 h", "1h-30m"] {
            assert_eq!(amounts(text), None, "{text}");
        }
    }
}
