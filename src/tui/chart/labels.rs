//! What is written on a bar. A short form of a name is used only if it is no other job's.

use std::collections::HashMap;

use unicode_width::UnicodeWidthStr;

use super::{Bar, FROZEN, Look, MOVED};
use crate::shop::{PerJob, Shop};
use crate::tui::widgets::clip;

/// From this width a bar shows the start of a name that is too long for it.
const CUT_NAME: usize = 6;
/// A short form keeps at least this much of a number.
const LEAST_LEFT: usize = 2;

pub struct Labels<'a> {
    shop: &'a Shop,
    /// Without what most names begin with, such as `WO-24`.
    short_names: PerJob<&'a str>,
}

impl<'a> Labels<'a> {
    pub fn new(shop: &'a Shop) -> Self {
        let names = || shop.jobs().iter().map(|job| &*job.name);
        let prefix = usual_prefix(names());
        let is_taken = |short: &str| !short.starts_with(prefix) && shop.job_named(short).is_some();
        let has_clash = || names().filter_map(|name| name.strip_prefix(prefix)).any(is_taken);
        if prefix.is_empty() || has_clash() {
            return Self { shop, short_names: names().collect() };
        }
        let shortened = |name: &'a str| name.strip_prefix(prefix).unwrap_or(name);
        Self { shop, short_names: names().map(shortened).collect() }
    }

    /// The fullest form that fits a width, leaving a cell to spare if any form does.
    pub fn of(&self, bar: &Bar, width: usize) -> Option<String> {
        let name = &self.shop.job_of(bar.op).name;
        let short = self.short_names[self.shop.op(bar.op).job];
        if bar.mark.is_none() && short.width() > width {
            return self.start_of(short, width);
        }
        let mark = bar.mark.map(String::from).unwrap_or_default();
        let mut forms = Vec::new();
        if bar.look >= Look::Lit {
            forms.push(format!("{name}.{}{mark}", self.shop.step(bar.op)));
        }
        forms.extend([format!("{name}{mark}"), format!("{short}{mark}")]);
        // What was imposed matters more than the name; a mark that many bars have matters less.
        let is_rare = bar.mark.is_some_and(|mark| mark != MOVED && mark != FROZEN);
        forms.push(if is_rare { mark.clone() } else { short.to_owned() });

        let is_late = bar.hatched_from.is_some_and(|due| bar.slot.end > due);
        let spare = usize::from(is_late || mark.is_empty());
        let within = |room| forms.iter().find(|form| (1..=room).contains(&form.width()));
        let whole = within(width.saturating_sub(spare)).or(within(width)).cloned();
        let bare_mark = (width > 0 && !mark.is_empty()).then_some(mark);
        whole.or_else(|| self.start_of(short, width)).or(bare_mark)
    }

    /// "Gearb…", if no other name begins so.
    fn start_of(&self, short: &str, width: usize) -> Option<String> {
        if width < CUT_NAME {
            return None;
        }
        let cut = clip(short, width - 1);
        let start = cut.trim_end_matches('…');
        let mut alike = self.short_names.iter().filter(|name| name.starts_with(start));
        let is_unique = alike.nth(1).is_none();
        is_unique.then_some(cut)
    }
}

/// What the largest group of like names share, so that one rush job does not lengthen every label.
fn usual_prefix<'a>(names: impl Iterator<Item = &'a str>) -> &'a str {
    let mut groups: HashMap<&str, Vec<&str>> = HashMap::new();
    for name in names {
        let word = name.find(|c: char| !c.is_alphabetic()).unwrap_or(name.len());
        groups.entry(&name[..word]).or_default().push(name);
    }
    let largest = groups.into_iter().max_by_key(|(word, group)| (group.len(), *word));
    largest.map_or("", |(_, group)| shared_prefix(&group))
}

/// Cutting into a number is safe only where it is equally long in all names.
fn shared_prefix<'a>(names: &[&'a str]) -> &'a str {
    let [first, _, ..] = names else { return "" };
    let common = names.iter().fold(*first, |common, name| {
        let same = common.chars().zip(name.chars()).take_while(|(a, b)| a == b);
        &common[..same.map(|(c, _)| c.len_utf8()).sum()]
    });
    let stem = common.trim_end_matches(|c: char| c.is_ascii_digit());
    let digits = |name: &str| name[stem.len()..].bytes().take_while(u8::is_ascii_digit).count();
    let length = digits(first);
    if length > 0 && names.iter().all(|name| digits(name) == length) {
        return &common[..common.len().min(stem.len() + length.saturating_sub(LEAST_LEFT))];
    }
    let words = common.trim_end_matches(char::is_alphanumeric);
    if names.contains(&words) { "" } else { words }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::plan::Slot;
    use crate::shop::{MachineId, Time};

    /// The label of each job on a bar of this width; `-` for none.
    fn labels(names: &str, width: usize) -> String {
        let mut shop = Shop::new("names", None);
        for name in names.split(' ') {
            shop.edit(&format!("add {name} +Saw:1")).unwrap();
        }
        let slot = Slot::new(MachineId::new(0), Time::ZERO, Time::ZERO);
        let label = |op| Labels::new(&shop).of(&Bar::new(&shop, op, slot), width);
        let all = shop.ops().keys().map(|op| label(op).unwrap_or_else(|| "-".to_owned()));
        all.collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn a_short_form_leaves_out_what_like_names_share() {
        assert_eq!(labels("WO-24102 WO-24300", 4), "102 300");
        assert_eq!(labels("WO-24102 WO-24300 rush1", 4), "102 300 -");
        assert_eq!(labels("WO-24102 WO-24102b WO-24300", 4), "102 102b 300");
        assert_eq!(labels("WO-99 WO-991 WO-992", 3), "99 991 992");
    }

    #[test]
    fn a_form_that_could_be_another_job_is_not_used() {
        assert_eq!(labels("WO-24102 WO-24300 102", 4), "- - 102");
        assert_eq!(labels("Gearbox_left Gearwheel_a Housing_top", 6), "- - Hous…");
    }
}
