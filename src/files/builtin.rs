//! The scenarios that ship inside the program: every `scenarios/*.ron`.

use super::scenario;
use crate::plan::Scenario;

/// Names and texts, listed by `build.rs`.
const BUILT_IN: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/scenarios.rs"));

/// In alphabetical order.
pub fn builtin_names() -> impl Iterator<Item = &'static str> + Clone {
    BUILT_IN.iter().map(|&(name, _)| name)
}

pub fn builtin(name: &str) -> Option<Scenario> {
    let BuiltInFile { name, text } = find(name)?;
    scenario::read(text, name, None).ok()
}

pub(super) struct BuiltInFile {
    pub name: &'static str,
    pub text: &'static str,
}

/// In any letter case.
pub(super) fn find(name: &str) -> Option<BuiltInFile> {
    let mut files = BUILT_IN.iter().map(|&(name, text)| BuiltInFile { name, text });
    files.find(|file| file.name.eq_ignore_ascii_case(name))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::plan::{Measures, check};

    #[test]
    fn every_built_in_reads_and_says_what_it_is() {
        for (name, text) in BUILT_IN {
            let scenario =
                scenario::read(text, name, None).unwrap_or_else(|e| panic!("{name}: {e}"));
            assert!(!scenario.about.is_empty(), "{name} needs an `about` for `isp examples`");
        }
    }

    #[test]
    fn figure_1_plans_the_first_seven_jobs_on_time() {
        let Scenario { shop, current, plans, .. } = builtin("paper").unwrap();
        let plan = plans[0].plan(&shop);
        assert_eq!((shop.jobs().len(), &*plans[0].name, current), (12, "figure-1", None));
        assert_eq!(check(&shop, &plan), Ok(()));
        let measures = Measures::of(&shop, &plan);
        assert_eq!((measures.jobs, measures.late), (7, 0));
    }
}
