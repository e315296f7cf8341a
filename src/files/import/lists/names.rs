//! Finding a shop's jobs and machines by what a list has left of their names.

use std::cell::Cell;
use std::collections::HashMap;

use crate::files::import::text;
use crate::shop::{Invalid, JobId, Resource, Shop};
use crate::words::{list, suggestion};

/// A suggestion weighs every name in the shop, and only a screenful of faults is shown.
const MOST_SUGGESTIONS: usize = 20;

/// A cell has lost its stray spaces, and a person may have changed its case.
pub struct LooseNames<'a, T> {
    kind: &'static str,
    all: Vec<(&'a str, T)>,
    /// Places in `all`, by the name without stray spaces and then by its [`text::key`].
    tidied: HashMap<String, Vec<usize>>,
    keyed: HashMap<String, Vec<usize>>,
    /// How many have been made.
    suggestions: Cell<usize>,
}

pub fn of_jobs(shop: &Shop) -> LooseNames<'_, JobId> {
    LooseNames::new("job", shop.jobs().iter_enumerated().map(|(id, job)| (&*job.name, id)))
}

pub fn of_resources(shop: &Shop) -> LooseNames<'_, Resource> {
    let with_resource = |name| Some((name, shop.resource_named(name)?));
    LooseNames::new("machine", shop.resource_names().filter_map(with_resource))
}

impl<'a, T: Copy> LooseNames<'a, T> {
    fn new(kind: &'static str, all: impl Iterator<Item = (&'a str, T)>) -> Self {
        let all: Vec<_> = all.collect();
        let mut tidied: HashMap<_, Vec<_>> = HashMap::new();
        let mut keyed: HashMap<_, Vec<_>> = HashMap::new();
        for (index, (name, _)) in all.iter().enumerate() {
            let name = text::tidy(name);
            keyed.entry(text::key(&name)).or_default().push(index);
            tidied.entry(name.into_owned()).or_default().push(index);
        }
        Self { kind, all, tidied, keyed, suggestions: Cell::new(0) }
    }

    fn alike(&self, name: &str) -> &[usize] {
        let found = self.tidied.get(name).or_else(|| self.keyed.get(&text::key(name)));
        found.map_or(&[], Vec::as_slice)
    }

    pub fn has(&self, name: &str) -> bool {
        !self.alike(name).is_empty()
    }

    pub fn get(&self, name: &str) -> Option<T> {
        let [only] = *self.alike(name) else { return None };
        let (_, found) = self.all[only];
        Some(found)
    }

    pub fn find(&self, name: &str) -> Result<T, Invalid> {
        if let Some(found) = self.get(name) {
            return Ok(found);
        }
        let kind = self.kind;
        let why = match self.alike(name) {
            [] => format!("there is no {kind} {name}{}", self.suggestion(name)),
            several => {
                let names = several.iter().map(|&index| format!("\"{}\"", self.all[index].0));
                format!("a list cannot tell the {kind}s {} apart", list(names, 4))
            }
        };
        Err(Invalid::new(why))
    }

    fn suggestion(&self, name: &str) -> String {
        if self.suggestions.get() == MOST_SUGGESTIONS {
            return String::new();
        }
        self.suggestions.update(|made| made + 1);
        suggestion(name, self.all.iter().map(|&(name, _)| name))
    }
}
