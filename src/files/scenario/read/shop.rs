//! Reading the shop: its settings, its machines and its edit lines.

use super::{Reader, Result};
use crate::files::scenario::layout::File;
use crate::shop::{Clock, Edit, Invalid, Shop};

impl Reader<'_> {
    pub fn shop(&self, file: &File, name: &str) -> Result<Shop> {
        let mut shop = Shop::new(file.name.as_deref().unwrap_or(name), self.clock);
        shop.objective =
            self.optional(&"objective", file.objective, str::parse)?.unwrap_or_default();
        self.optional(&"shifts", file.shifts, |week| {
            shop.apply(&Edit::Shifts(None, Some(week.parse()?)))
        })?;
        for &date in &file.holidays {
            self.take(&"holidays", date, |date| shop.edit(&format!("holiday {date}")))?;
        }
        for &machine in file.machines.iter().flatten() {
            self.take(&"machines", machine, |name| match shop.machine_named(name) {
                Some(_) => Err(Invalid::new(format!("{name} is listed twice"))),
                None => shop.add_machine(name),
            })?;
        }
        for job in &file.jobs {
            let spec = self.job(job, &shop, file.machines.is_some())?;
            shop.add_job(&spec).map_err(|why| self.error(job.name, why))?;
        }
        self.progress(file, &mut shop)?;
        self.optional(&"now", file.now, |now| shop.set_now(self.moment(now, Clock::opening)?))?;
        for &line in &file.edits {
            self.take(&"edits", line, |line| {
                shop.edit(line).map_err(|why| Invalid::new(format!("\"{line}\": {why}")))
            })?;
        }
        Ok(shop)
    }
}
