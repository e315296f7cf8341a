//! Reading the changeover rules, and what the machines are set up for.

use std::collections::{BTreeSet, HashSet};

use super::{Result, ScenarioReader};
use crate::files::scenario::layout::{RawChangeover, RawScenario};
use crate::shop::{Changeover, Family, Invalid, Pattern, Resource, Shop};

impl ScenarioReader<'_> {
    pub fn changeovers(&self, file: &RawScenario, shop: &mut Shop) -> Result<()> {
        let mut seen = BTreeSet::new();
        for written in &file.changeovers {
            let rule = self.rule(written, shop)?;
            let place = format!("the changeover from {} to {}", rule.from.word(), rule.to.word());
            self.take(&place, written.time, |time| {
                shop.set_changeover(&rule, Some(time.parse()?))
            })?;
            if !seen.insert(rule) {
                return Err(self.error(written.from, format!("{place}: it is listed twice")));
            }
        }
        Ok(())
    }

    fn rule(&self, written: &RawChangeover, shop: &Shop) -> Result<Changeover> {
        let pattern = |word: &str| Ok(Pattern::parse(word));
        let place = self.optional(&"changeovers", written.machine, |name| place_of(shop, name))?;
        Ok(Changeover {
            place: place.flatten(),
            from: self.take(&"changeovers, from", written.from, pattern)?,
            to: self.take(&"changeovers, to", written.to, pattern)?,
        })
    }

    /// A centre stands for all its machines.
    pub fn mounted(&self, file: &RawScenario, shop: &mut Shop) -> Result<()> {
        let mut seen = HashSet::new();
        for &(name, family) in &file.mounted {
            let resource = self.take(&"mounted", name, |name| shop.find_resource(name))?;
            for machine in shop.members(resource).collect::<Vec<_>>() {
                let place = format!("mounted, {}", shop.machine(machine).name);
                if !seen.insert(machine) {
                    return Err(self.error(name, format!("{place}: it is listed twice")));
                }
                self.take(&place, family, |family| shop.mount(machine, family_of(family)?))?;
            }
        }
        Ok(())
    }
}

/// `all` is every machine, as in an edit line, unless one has that name.
fn place_of(shop: &Shop, name: &str) -> Result<Option<Resource>, Invalid> {
    if name == "all" && shop.resource_named(name).is_none() {
        return Ok(None);
    }
    shop.find_resource(name).map(Some)
}

/// A family, or `none`.
pub fn family_of(word: &str) -> Result<Option<Family>, Invalid> {
    match Pattern::parse(word) {
        Pattern::Named(family) => Ok(Some(family)),
        Pattern::NoFamily => Ok(None),
        Pattern::Any => Err(Invalid::new("* stands only in changeovers; name a family")),
    }
}
