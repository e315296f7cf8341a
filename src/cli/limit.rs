//! Sharing `--time-limit` out over a whole command: reading, searching and writing.

use std::time::{Duration, Instant};

use super::output::Output;
use crate::files::export::Format;
use crate::shop::Shop;

/// Kept back for each operation, for the answer and again for each file. Measured at 10,000
/// operations with changeovers, which are the slowest to write out.
const TO_WRITE: Duration = Duration::from_micros(5);
const TO_WRITE_WORKBOOK: Duration = Duration::from_micros(10);
/// What a report's simulation of risk takes if nothing stops it. It gets a fifth of the time at most.
const TO_SIMULATE: Duration = Duration::from_secs(1);

/// When a command's work must end, so that its answer is out by the time limit.
#[derive(Clone, Copy, Debug)]
pub struct TimeLimit {
    pub deadline: Instant,
    /// The part of the time that searches must leave for a report.
    for_report: Duration,
}

impl TimeLimit {
    /// For a command that `began` then and may take `whole` in all.
    pub fn new(began: Instant, whole: Duration, shop: &Shop, output: &Output) -> Self {
        let to_write = |format| if format == Format::Xlsx { TO_WRITE_WORKBOOK } else { TO_WRITE };
        let per_operation = TO_WRITE + output.formats().map(to_write).sum::<Duration>();
        let work = whole.saturating_sub(per_operation * shop.ops().len() as u32);
        let has_report = output.writes(Format::Html);
        let for_report = if has_report { TO_SIMULATE.min(work / 5) } else { Duration::ZERO };
        Self { deadline: began + work, for_report }
    }

    /// How long searches may still take.
    pub fn left(self) -> Duration {
        self.deadline.saturating_duration_since(Instant::now()).saturating_sub(self.for_report)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::shop;

    fn limit(began: Instant, seconds: u64, files: &[&str]) -> TimeLimit {
        let output = Output { json: false, files: files.iter().map(Into::into).collect() };
        TimeLimit::new(began, Duration::from_secs(seconds), &shop(&["add 1 A:1 B:1"]), &output)
    }

    #[test]
    fn each_file_brings_the_deadline_forward_and_a_report_gets_time_to_simulate() {
        let began = Instant::now();
        let [plain, workbook, report] =
            [&[][..], &["a.xlsx"], &["a.html"]].map(|files| limit(began, 60, files));
        assert!(plain.deadline < began + Duration::from_secs(60));
        assert_eq!(plain.deadline - workbook.deadline, TO_WRITE_WORKBOOK * 2);
        assert_eq!([plain.for_report, report.for_report], [Duration::ZERO, TO_SIMULATE]);
    }

    #[test]
    fn a_limit_too_short_to_write_in_leaves_nothing_to_search() {
        assert_eq!(limit(Instant::now(), 0, &["a.html"]).left(), Duration::ZERO);
    }
}
