//! The answer of `isp risk` as tables and charts.

use super::{BINS, Focus, RiskStudy};
use crate::cli::cells;
use crate::files::export::{Cell, Table};
use crate::shop::{Objective, Shop};
use crate::study::chance::chart::bar;
use crate::study::chance::{self, Advice, Circumstances, JobRisk, Risk};
use crate::words;

/// The cells of the longest bar, and of a line of text.
const BAR: usize = 30;
const LINE: usize = 96;

pub fn text(study: &RiskStudy) -> String {
    let RiskStudy { circumstances: Circumstances { shop, .. }, contenders, risk, focus, .. } =
        study;
    let mut parts = vec![heading(study)];
    match focus {
        Focus::ReviewPeriod => parts.push(sweep(study).text()),
        Focus::Hardening(hardened) => {
            parts.extend([scores(study).text(), hardened.summary(shop.objective) + "\n"]);
        }
        Focus::Procedures(found) => {
            let tables = [jobs(shop, risk, cells::percent), histogram(risk), scores(study)];
            parts.extend(tables.iter().map(Table::text));
            parts.push(format!(
                "The worst run is --replication {} of isp replay, and the median is {}.\n",
                risk.worst, risk.median
            ));
            parts.extend(found.as_ref().map(|found| advice(shop, found)));
        }
    }
    for (contender, score) in contenders.iter().zip(&risk.scores) {
        if let Err(halt) = score {
            parts.push(format!("{}: {halt}\n", contender.label()));
        }
    }
    parts.join("\n")
}

fn heading(RiskStudy { circumstances, contenders, risk, .. }: &RiskStudy) -> String {
    let Circumstances { shop, times, seed, .. } = *circumstances;
    let subject = &contenders[0];
    let mut how = vec![subject.label(), times.describe(shop)];
    how.extend(chance::describe_arrivals(shop));
    if subject.is_reviewed() {
        how.push(subject.review.describe(shop));
    }
    how.push(format!("{}, seed {seed}", words::count(risk.reps as usize, "replication")));
    format!("{}: {}\n", shop.name, how.join(", "))
}

/// `chance` makes the cell of a chance, which differs between a file and a terminal.
pub fn jobs(shop: &Shop, risk: &Risk, chance: fn(f64) -> Cell) -> Table {
    let mut table = Table::new("Risk", ["job", "due", "on_time", "p50", "p90"]);
    for &JobRisk { job, on_time, p50, p90, .. } in &risk.jobs {
        let job = shop.job(job);
        let at = |time| Cell::moment(shop, time);
        table.row([
            Cell::from(&*job.name),
            Cell::due(shop, job.due),
            chance(on_time),
            at(p50),
            at(p90),
        ]);
    }
    table
}

fn histogram(risk: &Risk) -> Table {
    let bins = risk.histogram(BINS);
    let highest = bins.iter().map(|bin| bin.share).fold(0.0, f64::max);
    let mut table = Table::new("Histogram", ["max tardiness", "runs", ""]);
    for bin in bins {
        let bar = bar(bin.share, highest, BAR);
        table.row([Cell::Figure(bin.label()), cells::percent(bin.share), bar.into()]);
    }
    table
}

/// Means with their 95% intervals, and under each rival its paired difference from the first.
fn scores(RiskStudy { circumstances, contenders, risk, .. }: &RiskStudy) -> Table {
    let measures = chance::shown_measures(circumstances.shop);
    let headers = ["mean ±95%".to_owned(), "all on time".to_owned()];
    let mut table = Table::new("Scores", headers.into_iter().chain(measures.map(Objective::label)));
    for (place, (contender, score)) in contenders.iter().zip(&risk.scores).enumerate() {
        let Ok(score) = score else { continue };
        let means = measures.map(|measure| cells::estimate(score.measure(measure)));
        let lead = [contender.label().into(), cells::percent(score.all_on_time)];
        table.row(lead.into_iter().chain(means));
        if place > 0 {
            let differences = measures.map(|measure| cells::difference(score.difference(measure)));
            table.row(["  less the first".into(), Cell::Empty].into_iter().chain(differences));
        }
    }
    table
}

/// The procedures from best to worst, and what that means.
fn advice(shop: &Shop, advice: &Advice) -> String {
    let headers = ["procedure", &advice.objective.label(), "less the best"].map(String::from);
    let mut table = Table::new("Procedures", headers);
    table.row([advice.best.to_string().into(), cells::estimate(advice.measure)]);
    for rival in &advice.rivals {
        table.row([
            rival.procedure.to_string().into(),
            cells::estimate(rival.measure),
            cells::difference(rival.difference),
        ]);
    }
    let mut lines = words::wrap(&advice.verdict(), LINE);
    for reason in advice.reasons(shop) {
        lines.push(format!("- {}", words::wrap(&reason, LINE).join("\n  ")));
    }
    format!("{}\n{}\n", table.text(), lines.join("\n"))
}

fn sweep(RiskStudy { circumstances, contenders, risk, .. }: &RiskStudy) -> Table {
    let shop = circumstances.shop;
    let objective = shop.objective;
    let highest =
        risk.scores.iter().flatten().map(|s| s.measure(objective).mean).fold(0.0, f64::max);
    let headers = ["", "reviews", &objective.label(), "less no review", ""].map(String::from);
    let mut table = Table::new("Sweep", headers);
    for (contender, score) in contenders.iter().zip(&risk.scores) {
        let Ok(score) = score else { continue };
        let difference = if contender.is_reviewed() {
            cells::difference(score.difference(objective))
        } else {
            Cell::Empty
        };
        table.row([
            contender.review.describe(shop).into(),
            Cell::Figure(format!("{:.1}", score.reviews)),
            cells::estimate(score.measure(objective)),
            difference,
            bar(score.measure(objective).mean, highest, BAR / 2).into(),
        ]);
    }
    table
}
