//! Reading other people's files: tables, workbooks and benchmark formats, recognised by content.

mod error;
mod options;
mod plain;
mod standard;

use std::path::Path;

pub use error::ImportError;
pub use options::Options;

use crate::shop::{Edit, Objective, Shop, Time};

/// The largest file, and the most that a workbook may unpack to.
pub const MAX_BYTES: u64 = 256 << 20;

#[derive(Clone, Debug)]
pub struct Imported {
    pub shop: Shop,
    /// What was read, how it was taken and what was ignored, a line each.
    pub notes: Vec<String>,
}

pub fn read(path: &Path, bytes: &[u8], options: &Options) -> Result<Imported, ImportError> {
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    let text = String::from_utf8_lossy(bytes);
    let mut shop = Shop::new(&name, None);
    let benchmark = standard::recognises(&text);
    let read = if benchmark { standard::read } else { plain::read };
    let fail = |why| ImportError { message: format!("{}: {why}", path.display()) };
    read(&text, &mut shop).map_err(fail)?;
    if let Some(factor) = options.due_factor {
        let jobs = shop.jobs().len();
        let fifth = (jobs * 2 + 5) / 10;
        for job in 0..jobs {
            let scaled = (factor * 1e9).round() as i128 * i128::from(shop.work(job).ticks());
            let units = scaled / (1_000_000_000 * i128::from(Time::TICKS));
            let due = shop.job(job).release + Time::nearest(units as f64);
            shop.apply(&Edit::Due(job, Some(due))).map_err(|why| fail(why.to_string()))?;
            let weight = if job < fifth {
                "4"
            } else if job < jobs - fifth {
                "2"
            } else {
                "1"
            };
            if let Some(weight) = weight.parse().ok().filter(|_| benchmark) {
                shop.apply(&Edit::Weight(job, weight)).map_err(|why| fail(why.to_string()))?;
            }
        }
    }
    let mut notes = Vec::new();
    if shop.jobs().iter().all(|job| job.due.is_none()) {
        shop.objective = Objective::Makespan;
        notes.push("There are no due dates, so the objective is makespan.".into());
    }
    Ok(Imported { shop, notes })
}
