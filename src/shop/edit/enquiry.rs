//! Reading the new job that a quote is asked for.

use super::Edit;
use super::job::{add_line, rest_of_job};
use super::words::{Word, Words};
use crate::shop::{Invalid, JobSpec, Naming, Quantity, Shop};

const USAGE: &str = "PART QUANTITY, or a job like \"rush A:3 E:2\"";

impl Edit {
    /// Reads an `add` line, with or without its verb, or a part and a quantity: `192-7955 60` or
    /// `192-7955 x 60`. An earlier order may stand for the part. `None` if the text is shaped like
    /// neither, and so may be a job's name.
    pub fn parse_enquiry(text: &str, shop: &Shop) -> Option<Result<Self, Invalid>> {
        let text = text.strip_prefix("add ").unwrap_or(text);
        let mut words = match Words::new(text, shop) {
            Ok(words) => words,
            Err(why) if text.contains(':') => return Some(Err(why)),
            Err(_) => return None,
        };
        words.naming = Naming::Typed;
        words.usage = USAGE;
        let unnamed = JobSpec { name: free_name(shop), ..JobSpec::default() };
        if let Some(quantity) = quantity_after_part(words.ahead()) {
            let spec = JobSpec { quantity: Some(quantity), ..unnamed };
            return Some(part_and_quantity(&mut words, spec));
        }
        if let [first, second, ..] = words.ahead()
            && names_a_model(first)
            && !second.text.contains(':')
        {
            return Some(rest_of_job(&mut words, unnamed, None));
        }
        if text.contains(':') || words.ahead().iter().any(names_a_model) {
            return Some(add_line(&mut words));
        }
        None
    }
}

fn names_a_model(word: &Word) -> bool {
    word.is("part") || word.is("like")
}

fn quantity_after_part(words: &[Word]) -> Option<Quantity> {
    match words {
        [first, ..] if names_a_model(first) => None,
        [_, times, quantity, ..] if is_times(times) => quantity.text.parse().ok(),
        [_, quantity, ..] => quantity.text.trim_start_matches(['x', '×']).parse().ok(),
        _ => None,
    }
}

fn is_times(word: &Word) -> bool {
    word.is("x") || word.is("×")
}

fn part_and_quantity(words: &mut Words, spec: JobSpec) -> Result<Edit, Invalid> {
    let shop = words.shop;
    let part = words.word("the part")?.text;
    if is_times(&words.word("the quantity")?) {
        words.word("the quantity")?;
    }
    let is_an_order = shop.orders_of(&part).is_empty() && !shop.jobs_with_part(&part).is_empty();
    let model =
        if is_an_order { shop.pick_job(&part, Naming::Typed) } else { shop.model_for(&part) };
    rest_of_job(words, spec, Some(model?))
}

/// `quote`, then `quote-2`.
fn free_name(shop: &Shop) -> String {
    let numbered = (2..).map(|number| format!("quote-{number}"));
    let mut names = std::iter::once("quote".to_owned()).chain(numbered);
    names.find(|name| shop.job_named(name).is_none()).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::orders;

    #[test]
    fn a_part_and_a_quantity_may_be_written_several_ways() {
        let shop = orders();
        let read = |text| Edit::parse_enquiry(text, &shop).map(|edit| edit.unwrap().line(&shop));
        for text in [
            "P-1 60",
            "p-1 x 60",
            "P-1 x60",
            "102 60",
            "part P-1 quantity 60",
            "add quote like 102 quantity 60",
        ] {
            assert_eq!(read(text).unwrap(), "add quote like WO-102 quantity 60", "{text}");
        }
        assert_eq!(read("P-2 5 release 8").unwrap(), "add quote like WO-103 release 8 quantity 5");
        assert_eq!(read("part Saw:2").unwrap(), "add part Saw:2");
        assert_eq!(read("WO-101"), None);
    }
}
