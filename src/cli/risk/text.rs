//! The answer of `isp risk` as tables and charts.

use super::{BINS, Report};
use crate::files::export::{Cell, Table};
use crate::shop::{Objective, Shop};
use crate::study::chance::chart::{bar, percent};
use crate::study::chance::{self, Advice, JobRisk, Risk, Trial};
use crate::words;

const BAR: usize = 30;
const LINE: usize = 96;

pub fn text(report: &Report, is_sweep: bool) -> String {
    let Report { trial: Trial { shop, times, seed, .. }, contenders, risk, hardened, .. } = report;
    let mut how = vec![contenders[0].label(), times.describe(shop)];
    how.extend(chance::describe_arrivals(shop));
    how.extend(contenders[0].is_reviewed().then(|| contenders[0].review.describe(shop)));
    how.push(format!("{}, seed {seed}", words::count(risk.reps as usize, "replication")));
    let mut parts = vec![format!("{}: {}\n", shop.name, how.join(", "))];
    if is_sweep {
        parts.push(sweep(report).text());
    } else if let Some(hardened) = hardened {
        parts.extend([scores(report).text(), hardened.summary(shop.objective) + "\n"]);
    } else {
        let jobs = jobs(shop, risk, |chance| Cell::Figure(percent(chance)));
        parts.extend([jobs.text(), histogram(risk).text(), scores(report).text()]);
        parts.push(format!(
            "The worst run is --replication {} of isp replay, and the median is {}.\n",
            risk.worst, risk.median
        ));
        parts.extend(report.advice.as_ref().map(|found| advice(shop, found)));
    }
    for (contender, score) in contenders.iter().zip(&risk.scores) {
        parts.extend(score.as_ref().err().map(|halt| format!("{}: {halt}\n", contender.label())));
    }
    parts.join("\n")
}

pub fn jobs(shop: &Shop, risk: &Risk, chance: impl Fn(f64) -> Cell) -> Table {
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
        let figures = [bin.label(), percent(bin.share)].map(Cell::Figure);
        table.row(figures.into_iter().chain([bar(bin.share, highest, BAR).into()]));
    }
    table
}

/// Means with their 95% intervals, and under each rival its paired difference from the first.
fn scores(Report { trial, contenders, risk, .. }: &Report) -> Table {
    let measures = chance::shown_measures(trial.shop);
    let headers = ["mean ±95%".to_owned(), "all on time".to_owned()];
    let mut table = Table::new("Scores", headers.into_iter().chain(measures.map(Objective::label)));
    for (place, (contender, score)) in contenders.iter().zip(&risk.scores).enumerate() {
        let Ok(score) = score else { continue };
        let means = measures.map(|measure| Cell::Figure(score.measure(measure).to_string()));
        let lead = [contender.label().into(), Cell::Figure(percent(score.all_on_time))];
        table.row(lead.into_iter().chain(means));
        if place > 0 {
            let differences = measures.map(|m| Cell::Figure(format!("{:+}", score.difference(m))));
            table.row(["  less the first".into(), Cell::Empty].into_iter().chain(differences));
        }
    }
    table
}

/// The procedures from best to worst, and what that means.
fn advice(shop: &Shop, advice: &Advice) -> String {
    let headers = ["procedure", &advice.objective.label(), "less the best"].map(String::from);
    let mut table = Table::new("Procedures", headers);
    table.row([advice.best.to_string().into(), Cell::Figure(advice.measure.to_string())]);
    for rival in &advice.rivals {
        table.row([
            rival.procedure.to_string().into(),
            Cell::Figure(rival.measure.to_string()),
            Cell::Figure(format!("{:+}", rival.difference)),
        ]);
    }
    let mut lines = words::wrap(&advice.verdict(), LINE);
    for reason in advice.reasons(shop) {
        lines.push(format!("- {}", words::wrap(&reason, LINE).join("\n  ")));
    }
    format!("{}\n{}\n", table.text(), lines.join("\n"))
}

fn sweep(Report { trial, contenders, risk, .. }: &Report) -> Table {
    let shop = trial.shop;
    let objective = trial.shop.objective;
    let highest =
        risk.scores.iter().flatten().map(|s| s.measure(objective).mean).fold(0.0, f64::max);
    let headers = ["", "reviews", &objective.label(), "less no review", ""].map(String::from);
    let mut table = Table::new("Sweep", headers);
    for (contender, score) in contenders.iter().zip(&risk.scores) {
        let Ok(score) = score else { continue };
        let difference = contender.is_reviewed().then(|| score.difference(objective));
        table.row([
            contender.review.describe(shop).into(),
            Cell::Figure(format!("{:.1}", score.reviews)),
            Cell::Figure(score.measure(objective).to_string()),
            difference.map(|difference| Cell::Figure(format!("{difference:+}"))).into(),
            bar(score.measure(objective).mean, highest, BAR / 2).into(),
        ]);
    }
    table
}
