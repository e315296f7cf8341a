//! Reading what the steps need of other jobs.

use super::{Result, ScenarioReader};
use crate::files::scenario::layout::RawScenario;
use crate::shop::{Need, Shop};

impl ScenarioReader<'_> {
    /// The shop has the file's jobs, and no others. A step may need a job that stands below it.
    pub fn needs(&self, file: &RawScenario, shop: &mut Shop) -> Result<()> {
        let steps = file.jobs.iter().flat_map(|job| &job.route);
        let mut needs = Vec::new();
        let mut values = Vec::new();
        for (op, step) in shop.ops().keys().zip(steps) {
            let place = format_args!("job {}, step {}, needs", shop.job_of(op).name, shop.step(op));
            for &value in &step.needs {
                let needed = self.take(&place, value, |name| shop.find_needed(name))?;
                needs.push(Need { op, needed });
                values.push(value);
            }
        }
        shop.add_needs(&needs).map_err(|(culprit, why)| {
            let index = needs.iter().position(|&need| need == culprit).unwrap_or_default();
            self.error(values[index], why)
        })
    }
}
