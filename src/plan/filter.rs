//! Choosing jobs by a few words: a customer, a part, `late`.

use std::cell::LazyCell;
use std::collections::BTreeSet;

use super::Plan;
use crate::shop::{Job, JobId, PerJob, Shop, Standing};
use crate::words::{list, printable};

/// The headers of what every job has beside its details.
const NAME: &str = "job";
const FAMILY: &str = "family";

/// Words that must all match, without regard to case. Any text is a filter, also one half typed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct JobFilter {
    text: String,
    terms: Vec<Term>,
}

/// In lower case.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Term {
    /// `late`, `tight` or `comfortable`. In quotes they are text.
    Standing(Standing),
    Text(String),
    /// `customer:acme`. If no header fits, the whole of it is text with a colon in it.
    Under {
        header: String,
        text: String,
        whole: String,
    },
}

/// The jobs that a filter lets through, in one state of a shop.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Matches(PerJob<bool>);

impl Matches {
    pub fn contains(&self, job: JobId) -> bool {
        self.0.get(job).is_some_and(|&matches| matches)
    }

    /// In the shop's order.
    pub fn jobs(&self) -> impl DoubleEndedIterator<Item = JobId> + Clone {
        self.0.keys().filter(|&job| self.0[job])
    }
}

impl JobFilter {
    /// Double quotes keep a phrase together: `customer:"borg pump"`.
    pub fn new(text: &str) -> Self {
        let lower = text.to_lowercase();
        let mut in_quotes = false;
        let is_gap = |c: char| {
            in_quotes ^= c == '"';
            c.is_whitespace() && !in_quotes
        };
        let terms = lower.split(is_gap).filter(|word| !word.is_empty()).map(Term::of).collect();
        Self { text: printable(text.trim()), terms }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// Whether it has no words, and so lets every job through.
    pub fn is_empty(&self) -> bool {
        self.terms.is_empty()
    }

    /// Whether it asks for a standing, which only a plan gives a job.
    pub fn needs_plan(&self) -> bool {
        self.terms.iter().any(|term| matches!(term, Term::Standing(_)))
    }

    pub fn matches(&self, shop: &Shop, plan: &Plan) -> Matches {
        let mut matches: PerJob<_> = shop.jobs().iter().map(|_| true).collect();
        let slacks = LazyCell::new(|| plan.slacks(shop));
        let headers = LazyCell::new(|| headers(shop));
        for term in &self.terms {
            let meant = match term {
                Term::Under { header, .. } => meant_by(header, &headers),
                _ => Vec::new(),
            };
            for (job, is_kept) in matches.iter_mut_enumerated().filter(|(_, is_kept)| **is_kept) {
                let mut texts = texts(shop, shop.job(job));
                *is_kept = match term {
                    Term::Standing(standing) => Standing::of(slacks[job]) == *standing,
                    Term::Text(wanted) => texts.any(|(_, text)| holds(text, wanted)),
                    Term::Under { whole, .. } if meant.is_empty() => {
                        texts.any(|(_, text)| holds(text, whole))
                    }
                    Term::Under { text: wanted, .. } => {
                        texts.any(|(header, text)| meant.contains(&header) && holds(text, wanted))
                    }
                };
            }
        }
        Matches(matches)
    }

    /// What to say when nothing matches: `no job matches "acne"`, with any header that is unknown.
    pub fn no_match(&self, shop: &Shop) -> String {
        let headers = headers(shop);
        let unknown = self.terms.iter().find_map(|term| match term {
            Term::Under { header, .. } if meant_by(header, &headers).is_empty() => Some(header),
            _ => None,
        });
        let hint = unknown.map_or_else(String::new, |header| {
            format!("; there is no detail {}, only {}", printable(header), list(&headers, 12))
        });
        format!("no job matches \"{}\"{hint}", self.text)
    }
}

impl Term {
    fn of(typed: &str) -> Self {
        if let Some(standing) = Standing::ALL.into_iter().find(|it| it.label() == typed) {
            return Self::Standing(standing);
        }
        let bare = |text: &str| text.replace('"', "");
        let is_outside_quotes = |header: &str| header.matches('"').count().is_multiple_of(2);
        match typed.split_once(':') {
            Some((header, text)) if !header.is_empty() && is_outside_quotes(header) => {
                Self::Under { header: bare(header), text: bare(text), whole: bare(typed) }
            }
            _ => Self::Text(bare(typed)),
        }
    }
}

/// All that can be searched of a job and its steps, each under its header.
fn texts<'a>(shop: &'a Shop, job: &'a Job) -> impl Iterator<Item = (&'a str, &'a str)> {
    let of_steps = shop.ops()[job.ops.span()].iter().flat_map(|op| {
        op.details.iter().chain(op.family.as_deref().map(|family| (FAMILY, family)))
    });
    std::iter::once((NAME, &*job.name)).chain(job.details.iter()).chain(of_steps)
}

fn headers(shop: &Shop) -> BTreeSet<&str> {
    let mut headers = BTreeSet::new();
    for job in shop.jobs() {
        headers.extend(texts(shop, job).map(|(header, _)| header));
    }
    headers
}

/// The header that is spelt so, or else all that hold the word: `part` for Part No and Part Name.
fn meant_by<'a>(typed: &str, headers: &BTreeSet<&'a str>) -> Vec<&'a str> {
    let holding = headers.iter().copied().filter(|header| holds(header, typed));
    let (exact, partial): (Vec<_>, Vec<_>) = holding.partition(|it| it.to_lowercase() == typed);
    if exact.is_empty() { partial } else { exact }
}

/// This runs on every detail at each key, so the usual text is not copied.
fn holds(text: &str, lower: &str) -> bool {
    if lower.is_empty() || !text.is_ascii() {
        return text.to_lowercase().contains(lower);
    }
    text.as_bytes().windows(lower.len()).any(|part| part.eq_ignore_ascii_case(lower.as_bytes()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{edited, in_job_order, orders};

    #[test]
    fn words_match_names_and_details() {
        let shop = edited(orders(), &["family WO-103.1 Rød"]);
        let plan = in_job_order(&shop);
        for (text, expected) in [
            ("", "WO-101 WO-102 WO-103"),
            ("ACME", "WO-101 WO-103"),
            ("acme plate", "WO-103"),
            ("102", "WO-102"),
            ("customer:acme", "WO-101"),
            ("part:acme", "WO-103"),
            ("customer:\"borg pump", "WO-102 WO-103"),
            ("\"pump borg\"", ""),
            ("\"part no\":p-2", "WO-103"),
            ("deburr", "WO-103"),
            ("family:RØD", "WO-103"),
            ("late", "WO-102"),
            ("\"late\"", "WO-103"),
            ("borg comfortable", "WO-103"),
            ("1:2", "WO-103"),
        ] {
            let matches = JobFilter::new(text).matches(&shop, &plan);
            let names: Vec<_> = matches.jobs().map(|job| &*shop.job(job).name).collect();
            assert_eq!(names.join(" "), expected, "{text}");
        }
    }

    #[test]
    fn an_unknown_header_is_named() {
        let why = JobFilter::new("client:acme").no_match(&orders());
        assert!(why.contains("there is no detail client, only Customer, "), "{why}");
    }
}
