//! Birgin's format for flexible shops, whose operations make a graph that may merge and split.

use super::flexible::{RawOperation, RawRoutes, take_operation};
use super::fragment::Fragment;
use crate::files::import::chains::{self, Chains, Link};
use crate::files::import::error::ImportError;
use crate::files::import::report::Report;
use crate::files::import::source::Source;
use crate::shop::{MAX_OPERATIONS, Need, OpId, Shop};
use crate::words::count;

/// `operations arcs machines`, a line `before after` for each arc, and a line for each operation.
pub struct OperationGraph<'a> {
    /// The number of its first line.
    header: usize,
    machines: usize,
    arcs: Vec<ArcLine>,
    operations: Vec<RawOperation<'a>>,
}

struct ArcLine {
    line: usize,
    link: Link,
}

impl<'a> OperationGraph<'a> {
    /// `None` unless every line has its shape.
    pub fn of(header: Fragment, body: &[Fragment<'a>]) -> Option<Self> {
        let numbers = |line: &str| -> Option<Vec<usize>> {
            line.split_whitespace().map(|word| word.parse().ok()).collect()
        };
        let [operations @ 1..=MAX_OPERATIONS, arcs, machines @ 1..=MAX_OPERATIONS] =
            numbers(header.text)?[..]
        else {
            return None;
        };
        if operations.checked_add(arcs)? != body.len() {
            return None;
        }
        // Some files give each arc its job too.
        let arc = |&Fragment { line, text }: &Fragment| match numbers(text)?[..] {
            [before, after] | [before, after, _] => Some(ArcLine { line, link: [before, after] }),
            _ => None,
        };
        let operation = |line: &Fragment<'a>| {
            let mut words = line.words();
            let operation = take_operation(&mut words).ok()?;
            words.next().is_none().then_some(operation)
        };
        Some(Self {
            header: header.line,
            machines,
            arcs: body[..arcs].iter().map(arc).collect::<Option<_>>()?,
            operations: body[arcs..].iter().map(operation).collect::<Option<_>>()?,
        })
    }

    /// Each chain of operations is a job, and the arcs between chains are needs.
    pub fn shop(self, source: Source, report: &mut Report) -> Result<Shop, ImportError> {
        let cut = self.cut(source)?;
        let mut operations: Vec<_> = self.operations.into_iter().map(Some).collect();
        let route =
            |chain: &Vec<usize>| chain.iter().filter_map(|&op| operations[op].take()).collect();
        let routes = RawRoutes(cut.chains.iter().map(route).collect());
        let counts_from_one = !routes.uses("0") && routes.uses(&self.machines.to_string());
        let first = usize::from(counts_from_one);
        let mut shop = routes.shop(source, self.header, first..first + self.machines, report)?;

        let places = cut.places();
        let need = |&[before, after]: &Link| Need {
            op: OpId::new(places[after]),
            needed: OpId::new(places[before]),
        };
        let needs: Vec<_> = cut.joins.iter().map(need).collect();
        shop.add_needs(&needs).map_err(|(_, why)| source.fault_on(self.header, why))?;
        if !needs.is_empty() {
            let needs = count(shop.needs().len(), "need");
            report.note(format!("The graph was cut into chains, each a job, joined by {needs}."));
        }
        Ok(shop)
    }

    fn cut(&self, source: Source) -> Result<Chains, ImportError> {
        let all = self.operations.len();
        if let Some(arc) = self.arcs.iter().find(|arc| arc.link.iter().any(|&op| op >= all)) {
            let why = format!("the operations run from 0 to {}", all - 1);
            return Err(source.fault_on(arc.line, why));
        }
        let links: Vec<_> = self.arcs.iter().map(|arc| arc.link).collect();
        chains::cut(all, &links).map_err(|arc| {
            let ArcLine { line, link: [before, after] } = self.arcs[arc];
            source.fault_on(line, format!("the arc from {before} to {after} closes a cycle"))
        })
    }
}
