//! Reading the shop: its settings and its edit lines.

use super::{Result, ScenarioReader};
use crate::files::scenario::layout::{Raw, RawScenario};
use crate::plan::Scenario;
use crate::shop::{Clock, Edit, Invalid, Removals, Shop};

impl ScenarioReader<'_> {
    pub fn shop(&self, file: &RawScenario, name: &str) -> Result<Shop> {
        let mut shop = Shop::new(file.name.as_deref().unwrap_or(name), self.clock());
        shop.objective =
            self.optional(&"objective", file.objective, str::parse)?.unwrap_or_default();
        self.optional(&"shifts", file.shifts, |week| {
            shop.apply(&Edit::Shifts(None, Some(week.parse()?)))
        })?;
        for &date in &file.holidays {
            self.take(&"holidays", date, |date| shop.edit(&format!("holiday {date}")))?;
        }
        self.machines(file, &mut shop)?;
        self.jobs(file, &mut shop)?;
        self.needs(file, &mut shop)?;
        self.changeovers(file, &mut shop)?;
        self.progress(file, &mut shop)?;
        // After the progress, since a start ends what was mounted.
        self.mounted(file, &mut shop)?;
        self.optional(&"now", file.now, |now| shop.set_now(self.moment(now, Clock::opening)?))?;
        Ok(shop)
    }

    /// They come after the plans, since `started` may take its machine from the current one.
    pub fn edits(&self, lines: &[Raw], scenario: &mut Scenario) -> Result<()> {
        let mut removals = Removals::default();
        for &line in lines {
            self.take(&"edits", line, |line| {
                if removals.take(line, &mut scenario.shop) {
                    return Ok(());
                }
                scenario.edit(line).map_err(|why| Invalid::new(format!("\"{line}\": {why}")))
            })?;
        }
        removals.carry_out(&mut scenario.shop);
        Ok(())
    }
}
