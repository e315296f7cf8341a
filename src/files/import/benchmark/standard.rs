//! The standard format, Taillard's layout, and bundles of either. A file that begins as these do
//! may also be a flexible job shop.

use std::collections::HashSet;

use super::bundle::choose;
use super::flexible::{self, Line, Routes};
use super::graph::Graph;
use super::numbered::{Numbered, Step, machine};
use crate::files::import::error::ImportError;
use crate::files::import::report::Report;
use crate::files::import::source::Source;
use crate::shop::{Invalid, MAX_OPERATIONS, Shop};
use crate::words::count;

/// How far into a file its first instance must begin.
const PREAMBLE: usize = 200;

fn lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    let lines = text.lines().map(|line| line.split('#').next().unwrap_or_default().trim());
    (1..).zip(lines).filter(|(_, line)| !line.is_empty() && !line.starts_with(['+', '`']))
}

fn is_figures(line: &str) -> bool {
    line.split_whitespace().all(|word| word.parse::<f64>().is_ok())
}

fn is_taillard_title(line: &str) -> bool {
    line.get(..10).is_some_and(|start| start.eq_ignore_ascii_case("nb of jobs"))
}

/// The NAME of OR-Library's `instance NAME`.
fn instance_name(line: &str) -> Option<&str> {
    line.strip_prefix("instance ").map(str::trim).filter(|name| !name.contains([' ', ',', ';']))
}

/// Looks for the line that counts jobs and machines. Only a bundle has much text before it, and
/// only a table has a line of headers there.
pub fn recognises(text: &str) -> bool {
    let top: Vec<&str> = lines(text).take(PREAMBLE).map(|(_, line)| line).collect();
    let Some(at) = top.iter().position(|line| is_figures(line)) else { return false };
    let figures = top[at].split_whitespace().count();
    if figures < 2 {
        return false;
    }
    if top[..at].iter().any(|line| is_taillard_title(line) || instance_name(line).is_some()) {
        return true;
    }
    if figures == 2 {
        return at <= 3;
    }
    // Between tabs, rows of one width are a table without headers.
    let is_grid = top.iter().all(|line| line.split_whitespace().count() == figures);
    let is_table = top[0].contains('\t') && (figures > 3 || is_grid);
    at == 0 && top.get(1).is_none_or(|next| is_figures(next)) && !is_table
}

pub fn read(source: Source, text: &str, report: &mut Report) -> Result<Shop, ImportError> {
    let mut all = Vec::new();
    for line in lines(text) {
        all.push(line);
        if all.len() > 3 * MAX_OPERATIONS {
            return Err(source.fault(format!("a shop holds at most {MAX_OPERATIONS} operations")));
        }
    }
    let starts = |&(_, line): &Line| is_taillard_title(line) || instance_name(line).is_some();
    let Some(first) = all.iter().position(starts) else {
        if source.options.instance.is_some() {
            report.note("The file holds one instance, so --instance was not needed.");
        }
        return instance(source, &all, report);
    };
    let parts: Vec<&[Line]> = all[first..].chunk_by(|_, next| !starts(next)).collect();
    let name =
        |(n, part): (usize, &&[Line])| instance_name(part[0].1).map_or(n.to_string(), Into::into);
    let names: Vec<String> = (1..).zip(&parts).map(name).collect();
    let chosen = choose(source, names.iter().zip(&parts).map(|(n, part)| (&**n, about(part))))?;
    let mut shop = instance(source, parts[chosen], report)?;
    shop.name = match instance_name(parts[chosen][0].1) {
        Some(name) => crate::words::printable(name),
        None if parts.len() > 1 => format!("{}-{}", shop.name, names[chosen]),
        None => shop.name,
    };
    Ok(shop)
}

fn about(part: &[Line]) -> String {
    let counts = part.iter().find(|(_, line)| is_figures(line)).and_then(|&(_, l)| counts(l).ok());
    counts
        .map_or_else(String::new, |(j, m)| format!("{}, {}", count(j, "job"), count(m, "machine")))
}

fn counts(line: &str) -> Result<(usize, usize), String> {
    let mut words = line.split_whitespace();
    let mut next = |what: &str| {
        let word = words.next().unwrap_or_default();
        word.parse().ok().filter(|count| (1..=MAX_OPERATIONS).contains(count)).ok_or_else(|| {
            format!("the count of {what} must run from 1 to {MAX_OPERATIONS}, but is \"{word}\"")
        })
    };
    Ok((next("jobs")?, next("machines")?))
}

fn instance(source: Source, lines: &[Line], report: &mut Report) -> Result<Shop, ImportError> {
    let at = lines.iter().position(|(_, line)| is_figures(line));
    let at = at.ok_or_else(|| source.fault("no line counts the jobs and the machines"))?;
    let (number, header) = lines[at];
    let refuse = |why: String| source.fault_on(number, why);
    if let Some(graph) = Graph::of(lines[at], &lines[at + 1..]) {
        return graph.shop(source, report);
    }
    let (jobs, machines) = counts(header).map_err(refuse)?;
    let is_label = |line: &str| ["times", "machines"].iter().any(|l| l.eq_ignore_ascii_case(line));
    let body: Vec<Line> = lines[at + 1..].iter().copied().filter(|l| !is_label(l.1)).collect();
    let words = |line: &Line| line.1.split_whitespace().count();
    let operations = body.iter().map(words).sum::<usize>() / 2;
    let is_taillard = body.len() < lines.len() - at - 1
        || (body.len() == 2 * jobs && body.iter().all(|line| words(line) == machines));

    let needed = if is_taillard { 2 * jobs } else { jobs };
    let found = body.len();
    if found != needed {
        if let Some(routes) = Routes::wrapped(&body, jobs) {
            return routes.shop(source, number, routes.numbering(machines), report);
        }
        let jobs = count(jobs, "job");
        let needed = count(needed, "line");
        return Err(refuse(format!("for {jobs} there must be {needed} after this, not {found}")));
    }
    if !is_taillard && is_flexible(header, &body, machines).map_err(refuse)? {
        let routes = Routes::a_line_each(source, &body, report)?;
        return routes.shop(source, number, routes.numbering(machines), report);
    }

    if operations > MAX_OPERATIONS + jobs {
        return Err(refuse(format!("a shop holds at most {MAX_OPERATIONS} operations")));
    }
    let first = usize::from(!is_taillard && counts_from_one(&body, machines));
    if first == 1 {
        report.note("The file numbers its machines from 1, and so do their names.");
    }
    let machines = first..first + machines;
    let mut shop =
        Numbered::new(source, machines.clone(), operations).map_err(|e| refuse(e.to_string()))?;
    for (job, &(number, line)) in body[..jobs].iter().enumerate() {
        let route = if is_taillard {
            side_by_side((number, line), body[jobs + job], machines.len())
        } else {
            pairs(line, &machines).map_err(|why| (number, why))
        };
        let route = route.map_err(|(n, why)| source.fault_on(n, format!("job {}: {why}", job + 1)));
        report.keep(route.and_then(|r| shop.add(job, &r).map_err(|e| source.fault_on(number, e))));
    }
    shop.finish(source, report)
}

/// Goes by which format more of the lines fit, so that a damaged file gets its own format's faults.
fn is_flexible(header: &str, body: &[Line], machines: usize) -> Result<bool, String> {
    let flexibility = header.split_whitespace().nth(2);
    if flexibility.is_some_and(|average| average.contains('.')) {
        return Ok(true);
    }
    let routes: Vec<_> =
        body.iter().filter_map(|it| pairs(it.1, &(0..machines + 1)).ok()).collect();
    let visits_all_once = |route: &Vec<Step>| {
        let visited: HashSet<_> = route.iter().map(|step| step[0].0).collect();
        route.len() == machines && visited.len() == machines
    };
    let is_usual_job_shop = routes.len() == body.len() && routes.iter().all(visits_all_once);
    let flexible = body.iter().filter(|&&line| flexible::is_job(line)).count();
    if flexibility.is_some() {
        // A standard file may give its optimum there.
        let is_standard = is_usual_job_shop || (flexible == 0 && !routes.is_empty());
        return Ok(flexible == body.len() || !is_standard);
    }
    if is_usual_job_shop || flexible < body.len() || routes.len() < body.len() {
        return Ok(flexible > routes.len());
    }
    Err("these jobs fit both the standard format and the flexible one; end a standard job's line \
         with -1 -1, or add a third number to this line of a flexible shop"
        .into())
}

fn counts_from_one(body: &[Line], machines: usize) -> bool {
    let mut used = body.iter().flat_map(|(_, line)| line.split_whitespace().step_by(2));
    let last = machines.to_string();
    !used.clone().any(|word| word == "0") && used.any(|word| word == last)
}

/// `machine duration` pairs, to which `-1 -1` may put an end.
fn pairs(line: &str, machines: &std::ops::Range<usize>) -> Result<Vec<Step>, Invalid> {
    let mut words: Vec<&str> = line.split_whitespace().collect();
    while words.ends_with(&["-1", "-1"]) {
        words.truncate(words.len() - 2);
    }
    match words.as_chunks() {
        (pairs, []) => {
            pairs.iter().map(|[m, t]| Ok(vec![(machine(m, machines)?, t.parse()?)])).collect()
        }
        _ => Err(Invalid::new("its numbers do not pair up as machine and duration")),
    }
}

/// Taillard gives all the times and then all the machines, which he counts from 1.
fn side_by_side(times: Line, route: Line, machines: usize) -> Result<Vec<Step>, (usize, Invalid)> {
    for (number, line) in [times, route] {
        let found = line.split_whitespace().count();
        if found != machines {
            let why = format!("it needs {}, not {found}", count(machines, "number"));
            return Err((number, Invalid::new(why)));
        }
    }
    let step = |(m, time): (&str, &str)| {
        let machine = machine(m, &(1..machines + 1)).map_err(|why| (route.0, why))?;
        Ok(vec![(machine - 1, time.parse().map_err(|why| (times.0, why))?)])
    };
    route.1.split_whitespace().zip(times.1.split_whitespace()).map(step).collect()
}
