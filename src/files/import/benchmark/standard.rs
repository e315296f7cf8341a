//! The standard format, Taillard's layout, and bundles of either. A file that begins as these do
//! may also be a flexible job shop.

use std::collections::HashSet;
use std::ops::Range;

use super::bundle::{BundledInstance, choose};
use super::flexible::{self, RawRoutes};
use super::fragment::Fragment;
use super::graph::OperationGraph;
use super::numbered::{NumberedOption, NumberedShop, NumberedStep, machine_number};
use crate::files::import::error::ImportError;
use crate::files::import::report::Report;
use crate::files::import::source::Source;
use crate::shop::{Invalid, MAX_OPERATIONS, Shop};
use crate::words::{count, printable};

/// How many lines into a file its first instance must begin. A judgement.
const PREAMBLE: usize = 200;
/// No layout takes more than three lines for an operation.
const MOST_LINES: usize = 3 * MAX_OPERATIONS;

/// Those that hold anything but comments and rules.
fn lines(text: &str) -> impl Iterator<Item = Fragment<'_>> {
    let texts = text.lines().map(|line| line.split('#').next().unwrap_or_default().trim());
    let lines = (1..).zip(texts).map(|(line, text)| Fragment { line, text });
    lines.filter(|line| !line.text.is_empty() && !line.text.starts_with(['+', '`']))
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

fn begins_instance(line: &str) -> bool {
    is_taillard_title(line) || instance_name(line).is_some()
}

/// Taillard's headings above his two blocks of numbers.
fn is_label(line: &str) -> bool {
    line.eq_ignore_ascii_case("times") || line.eq_ignore_ascii_case("machines")
}

/// Looks for the line that counts jobs and machines. Only a bundle has much text before it, and
/// only a table has a line of headers there.
pub fn recognises(text: &str) -> bool {
    let top: Vec<&str> = lines(text).take(PREAMBLE).map(|line| line.text).collect();
    let Some(at) = top.iter().position(|line| is_figures(line)) else { return false };
    let figures = top[at].split_whitespace().count();
    if figures < 2 {
        return false;
    }
    if top[..at].iter().any(|line| begins_instance(line)) {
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
    let all: Vec<_> = lines(text).take(MOST_LINES + 1).collect();
    if all.len() > MOST_LINES {
        return Err(source.fault(too_large()));
    }
    let Some(first) = all.iter().position(|line| begins_instance(line.text)) else {
        if source.options.instance.is_some() {
            report.note("The file holds one instance, so --instance was not needed.");
        }
        return instance(source, &all, report);
    };
    let instances: Vec<_> = all[first..].chunk_by(|_, next| !begins_instance(next.text)).collect();
    let offers: Vec<_> =
        (1..).zip(&instances).map(|(number, lines)| offer(number, lines)).collect();
    let chosen = choose(source, &offers)?;
    let mut shop = instance(source, instances[chosen], report)?;
    if let Some(name) = instance_name(instances[chosen][0].text) {
        shop.name = printable(name);
    } else if instances.len() > 1 {
        shop.name = format!("{}-{}", shop.name, offers[chosen].name);
    }
    Ok(shop)
}

fn too_large() -> String {
    format!("a shop holds at most {MAX_OPERATIONS} operations")
}

/// An instance without a name goes by its number in the file.
fn offer(number: usize, lines: &[Fragment]) -> BundledInstance {
    let header = lines.iter().find(|line| is_figures(line.text));
    let size = header.and_then(|header| ShopSize::read(header.text).ok());
    let about =
        |it: ShopSize| format!("{}, {}", count(it.jobs, "job"), count(it.machines, "machine"));
    BundledInstance {
        name: instance_name(lines[0].text).map_or(number.to_string(), str::to_owned),
        about: size.map(about).unwrap_or_default(),
    }
}

/// What an instance's first line of figures counts.
#[derive(Clone, Copy)]
struct ShopSize {
    jobs: usize,
    machines: usize,
}

impl ShopSize {
    fn read(header: &str) -> Result<Self, String> {
        let mut words = header.split_whitespace();
        let mut next = |what: &str| {
            let word = words.next().unwrap_or_default();
            match word.parse() {
                Ok(count @ 1..=MAX_OPERATIONS) => Ok(count),
                _ => Err(format!(
                    "the count of {what} must run from 1 to {MAX_OPERATIONS}, but is \"{word}\""
                )),
            }
        };
        Ok(Self { jobs: next("jobs")?, machines: next("machines")? })
    }
}

/// Tells the format by the shape of the lines, and reads them.
fn instance(source: Source, lines: &[Fragment], report: &mut Report) -> Result<Shop, ImportError> {
    let at = lines.iter().position(|line| is_figures(line.text));
    let at = at.ok_or_else(|| source.fault("no line counts the jobs and the machines"))?;
    let header = lines[at];
    let rest = &lines[at + 1..];
    if let Some(graph) = OperationGraph::of(header, rest) {
        return graph.shop(source, report);
    }
    let refuse = |why: String| source.fault_on(header.line, why);
    let ShopSize { jobs, machines } = ShopSize::read(header.text).map_err(refuse)?;
    let body: Vec<_> = rest.iter().copied().filter(|line| !is_label(line.text)).collect();
    let has_labels = body.len() < rest.len();
    let has_two_blocks =
        body.len() == 2 * jobs && body.iter().all(|line| line.word_count() == machines);
    let is_taillard = has_labels || has_two_blocks;

    let needed = if is_taillard { 2 * jobs } else { jobs };
    let found = body.len();
    if found != needed {
        if let Some(routes) = RawRoutes::wrapped(&body, jobs) {
            return routes.shop(source, header.line, routes.numbering(machines), report);
        }
        let jobs = count(jobs, "job");
        let needed = count(needed, "line");
        return Err(refuse(format!("for {jobs} there must be {needed} after this, not {found}")));
    }
    if !is_taillard && is_flexible(header.text, &body, machines).map_err(refuse)? {
        let routes = RawRoutes::a_line_each(source, &body, report)?;
        return routes.shop(source, header.line, routes.numbering(machines), report);
    }
    let job_shop = JobShopText { source, header: header.line, body: &body, jobs, machines };
    if is_taillard { job_shop.taillard(report) } else { job_shop.standard(report) }
}

/// A job shop's lines, which are as many as its layout needs.
#[derive(Clone, Copy)]
struct JobShopText<'a> {
    source: Source<'a>,
    /// The number of the line that counts the jobs and the machines.
    header: usize,
    body: &'a [Fragment<'a>],
    jobs: usize,
    machines: usize,
}

impl JobShopText<'_> {
    fn standard(self, report: &mut Report) -> Result<Shop, ImportError> {
        let first = usize::from(self.counts_from_one());
        if first == 1 {
            report.note("The file numbers its machines from 1, and so do their names.");
        }
        let machines = first..first + self.machines;
        let route = |job: usize| {
            let line = self.body[job];
            pairs(line.text, &machines).map_err(|why| self.fault(job, line, why))
        };
        self.shop(machines.clone(), route, report)
    }

    fn counts_from_one(self) -> bool {
        let mut used = self.body.iter().flat_map(|line| line.words().step_by(2));
        let last = self.machines.to_string();
        !used.clone().any(|word| word.text == "0") && used.any(|word| word.text == last)
    }

    fn taillard(self, report: &mut Report) -> Result<Shop, ImportError> {
        self.shop(0..self.machines, |job| self.taillard_route(job), report)
    }

    /// Taillard gives all the times and then all the machines, which he counts from 1.
    fn taillard_route(self, job: usize) -> Result<Vec<NumberedStep>, ImportError> {
        let times = self.body[job];
        let machines = self.body[self.jobs + job];
        for line in [times, machines] {
            let found = line.word_count();
            if found != self.machines {
                let why = format!("it needs {}, not {found}", count(self.machines, "number"));
                return Err(self.fault(job, line, Invalid::new(why)));
            }
        }
        let mut route = Vec::new();
        for (machine, time) in machines.words().zip(times.words()) {
            let number = machine_number(machine.text, &(1..self.machines + 1));
            let number = number.map_err(|why| self.fault(job, machine, why))?;
            let duration = time.text.parse().map_err(|why| self.fault(job, time, why))?;
            route.push(vec![NumberedOption { machine: number - 1, duration }]);
        }
        Ok(route)
    }

    fn shop(
        self,
        machines: Range<usize>,
        route: impl Fn(usize) -> Result<Vec<NumberedStep>, ImportError>,
        report: &mut Report,
    ) -> Result<Shop, ImportError> {
        let source = self.source;
        let operations = self.body.iter().map(|line| line.word_count()).sum::<usize>() / 2;
        // Each job's line may end with a pair that is no operation.
        if operations > MAX_OPERATIONS + self.jobs {
            return Err(source.fault_on(self.header, too_large()));
        }
        let shop = NumberedShop::new(source, machines, operations);
        let mut shop = shop.map_err(|why| source.fault_on(self.header, why))?;
        for job in 0..self.jobs {
            let Some(route) = report.keep(route(job)) else { continue };
            let added = shop.add(job, &route);
            report.keep(added.map_err(|why| source.fault_on(self.body[job].line, why)));
        }
        shop.finish(source, report)
    }

    fn fault(self, job: usize, at: Fragment, why: Invalid) -> ImportError {
        self.source.fault_on(at.line, format!("job {}: {why}", job + 1))
    }
}

/// Goes by which format more of the lines fit, so that a damaged file gets its own format's faults.
fn is_flexible(header: &str, body: &[Fragment], machines: usize) -> Result<bool, String> {
    // A flexible shop's third figure is the average number of machines for an operation.
    let third = header.split_whitespace().nth(2);
    if third.is_some_and(|average| average.contains('.')) {
        return Ok(true);
    }
    let routes: Vec<_> =
        body.iter().filter_map(|line| pairs(line.text, &(0..machines + 1)).ok()).collect();
    let visits_all_once = |route: &Vec<NumberedStep>| {
        let visited: HashSet<_> = route.iter().map(|step| step[0].machine).collect();
        route.len() == machines && visited.len() == machines
    };
    let standard = routes.len();
    let flexible = body.iter().filter(|&&line| flexible::is_job(line)).count();
    let is_usual_job_shop = standard == body.len() && routes.iter().all(visits_all_once);
    if third.is_some() {
        // A standard file may give its optimum there.
        let is_standard = is_usual_job_shop || (flexible == 0 && standard > 0);
        return Ok(flexible == body.len() || !is_standard);
    }
    if is_usual_job_shop || flexible < body.len() || standard < body.len() {
        return Ok(flexible > standard);
    }
    Err("these jobs fit both the standard format and the flexible one; end a standard job's line \
         with -1 -1, or add a third number to this line of a flexible shop"
        .into())
}

/// `machine duration` pairs, to which `-1 -1` may put an end.
fn pairs(line: &str, machines: &Range<usize>) -> Result<Vec<NumberedStep>, Invalid> {
    let mut words: Vec<&str> = line.split_whitespace().collect();
    while words.ends_with(&["-1", "-1"]) {
        words.truncate(words.len() - 2);
    }
    let (pairs, []) = words.as_chunks() else {
        return Err(Invalid::new("its numbers do not pair up as machine and duration"));
    };
    let step =
        |[machine, time]: &[&str; 2]| Ok(vec![NumberedOption::read(machine, time, machines)?]);
    pairs.iter().map(step).collect()
}
