//! What charts of the studies share, on a terminal or on a page.

use super::risk::Risk;
use crate::shop::Time;

/// The replications whose maximum tardiness is over `from` and at most `to`. The first bin of a
/// histogram may be those with none at all.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
pub struct Bin {
    pub from: Time,
    pub to: Time,
    /// From 0 to 1.
    pub share: f64,
}

impl Bin {
    /// "0", "2–4".
    pub fn label(&self) -> String {
        match self.to {
            Time::ZERO => "0".to_owned(),
            to => format!("{}–{}", self.from.short(), to.short()),
        }
    }
}

impl Risk {
    /// Maximum tardiness in bins of a round width: at most `most` of them, or three.
    pub fn histogram(&self, most: usize) -> Vec<Bin> {
        let (Some(&least), Some(&greatest)) = (self.maxima.first(), self.maxima.last()) else {
            return Vec::new();
        };
        let width = bin_width(least, greatest, most.max(3) as i64);
        let up_to = |limit| self.maxima.partition_point(|&time| time <= limit) as f64;
        let bin = |place: i64| {
            let from = width * (place - 1);
            let to = width * place;
            let share = (up_to(to) - up_to(from)) / self.maxima.len() as f64;
            Bin { from: from.max(Time::ZERO), to, share }
        };
        (bin_of(least, width)..=bin_of(greatest, width)).map(bin).collect()
    }
}

/// The narrowest round width at which `most` bins cover both times.
fn bin_width(least: Time, greatest: Time, most: i64) -> Time {
    const ROUND: [f64; 9] = [1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 8.0, 10.0, 20.0];
    let span = if greatest > least { greatest - least } else { greatest };
    let decade = 10_f64.powf((span.to_f64().max(0.01) / most as f64).log10().floor());
    let widths = ROUND.map(|round| Time::nearest(round * decade).max(Time::TICK));
    let fits = |&width: &Time| bin_of(greatest, width) - bin_of(least, width) < most;
    widths.into_iter().find(fits).unwrap_or(greatest)
}

/// Bin 0 holds zero alone.
fn bin_of(time: Time, width: Time) -> i64 {
    (time.ticks() + width.ticks() - 1) / width.ticks()
}

/// A bar of `value` out of `full`, in eighths of a cell, padded to `width` cells.
pub fn bar(value: f64, full: f64, width: usize) -> String {
    const PARTS: [&str; 8] = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];
    let eighths = ((value / full).clamp(0.0, 1.0) * (8 * width) as f64).ceil() as usize;
    format!("{:width$}", "█".repeat(eighths / 8) + PARTS[eighths % 8])
}

/// A chance as a whole percentage that claims certainty only when every replication agreed.
pub fn percent(chance: f64) -> String {
    match chance * 100.0 {
        share if share > 99.0 && share < 100.0 => ">99%".to_owned(),
        share if share > 0.0 && share < 1.0 => "<1%".to_owned(),
        share => format!("{share:.0}%"),
    }
}
