//! The working of a decision: all that the machine saw, and the tests that IP2 made of it. The
//! Replay view, practice and the exercise sheet all show this.

use std::collections::BTreeSet;

use super::{Case, Decision, Replay};
use crate::figures::Figures;
use crate::shop::{Family, OpId, Shop, Time};

/// An operation on a machine's priority list or its new job list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WorkingRow {
    pub op: OpId,
    pub expected: Time,
    /// The changeovers to it, and from it to the head of the list.
    pub changeovers: Time,
    /// `None` for a new job.
    pub t_e: Option<Time>,
    /// [`Time::NEVER`] for a job without a due date.
    pub slack: Time,
    pub is_waiting: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Column {
    Listed,
    New,
    Time,
    Changeovers,
    Arrival,
    Slack,
    Here,
}

impl Column {
    fn title(self) -> &'static str {
        match self {
            Self::Listed => "list",
            Self::New => "new",
            Self::Time => "time",
            Self::Changeovers => "change",
            Self::Arrival => "t_e",
            Self::Slack => "slack",
            Self::Here => "here",
        }
    }
}

impl WorkingRow {
    /// `number` writes a time, more or less exactly.
    fn cell(&self, shop: &Shop, column: Column, number: fn(Time) -> String) -> String {
        match column {
            Column::Listed | Column::New => shop.op_name(self.op),
            Column::Time => number(self.expected),
            Column::Changeovers => number(self.changeovers),
            Column::Arrival if shop.clock().is_none() => self.t_e.map(number).unwrap_or_default(),
            Column::Arrival => self.t_e.map(|t_e| shop.brief_moment(t_e)).unwrap_or_default(),
            Column::Slack => number(self.slack),
            Column::Here => if self.is_waiting { "yes" } else { "no" }.to_owned(),
        }
    }

    /// What IP2 holds against the gap.
    pub fn round_trip(&self) -> Time {
        self.expected + self.changeovers
    }
}

/// One of IP2's questions, as this decision answers it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Test {
    pub question: &'static str,
    pub holds: bool,
    /// The figures that say so.
    pub because: String,
}

impl Test {
    /// Without its figures: "Is the head here? No".
    pub fn outcome(&self) -> String {
        format!("{} {}", self.question, if self.holds { "Yes" } else { "No" })
    }

    pub fn sentence(&self) -> String {
        format!("{}: {}.", self.outcome(), self.because)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Working {
    pub decision: Decision,
    /// What has not started, from the head down.
    pub list: Vec<WorkingRow>,
    /// Least slack first.
    pub new: Vec<WorkingRow>,
}

impl Working {
    /// `None` where lists have no part in the decision.
    pub fn of(replay: &Replay, index: usize) -> Option<Self> {
        let decision = *replay.decisions.get(index)?;
        if matches!(decision.case, Case::Rule | Case::Instant | Case::NoQueue) {
            return None;
        }
        let Decision { machine, time, .. } = decision;
        let shop = &replay.shop;
        let stays = replay.stays[machine].iter().filter(|stay| stay.decisions.contains(&index));
        let mut waiting: BTreeSet<OpId> = stays.map(|stay| stay.op).collect();
        let mounted = mounted(replay, index);
        let changeover_back = |op: OpId| match decision.head {
            Some(head) if head.op != op => {
                shop.changeover(machine, shop.op(op).family.as_ref(), head.op)
            }
            _ => Time::ZERO,
        };
        let new_row = |op: OpId| {
            let expected = shop.expected_on(op, machine).unwrap_or_default() - shop.overtime(op);
            let lpst = replay.lpst[op];
            WorkingRow {
                op,
                expected: expected.max(Time::ZERO),
                changeovers: shop.changeover(machine, mounted.as_ref(), op) + changeover_back(op),
                t_e: None,
                slack: if lpst.is_never() { Time::NEVER } else { lpst - time },
                is_waiting: true,
            }
        };
        let mut list = Vec::new();
        let entries = replay.lists_at(time).0.get(machine).into_iter().flatten();
        for entry in entries.filter(|entry| !replay.has_started(entry.op, index)) {
            let is_waiting = waiting.remove(&entry.op);
            list.push(WorkingRow {
                t_e: Some(entry.expected_arrival),
                is_waiting,
                ..new_row(entry.op)
            });
        }
        let mut new: Vec<WorkingRow> = waiting.into_iter().map(new_row).collect();
        new.sort_by_key(|row| row.slack);
        Some(Self { decision, list, new })
    }

    pub fn waiting(&self) -> impl Iterator<Item = &WorkingRow> + Clone {
        self.list.iter().chain(&self.new).filter(|row| row.is_waiting)
    }

    /// Whether the changeovers to any waiting work, and on to the head, take time.
    pub fn has_changeovers(&self) -> bool {
        self.waiting().any(|row| row.changeovers > Time::ZERO)
    }

    /// The priority list and the new job list, where there are any, with at most so many rows each.
    pub fn tables(&self, shop: &Shop, number: fn(Time) -> String, most: usize) -> Vec<Figures> {
        use Column::{Arrival, Changeovers, Here, Listed, New, Slack};
        let lists = [
            (&self.list, vec![Listed, Column::Time, Arrival, Slack, Here]),
            (&self.new, vec![New, Column::Time, Slack]),
        ];
        let mut tables = Vec::new();
        for (rows, mut columns) in lists.into_iter().filter(|(rows, _)| !rows.is_empty()) {
            if self.has_changeovers() {
                columns.insert(2, Changeovers);
            }
            let cells =
                |row: &WorkingRow| columns.iter().map(|&it| row.cell(shop, it, number)).collect();
            let titles = columns.iter().map(|column| column.title()).collect();
            tables.push(Figures { titles, rows: foremost(rows, most).map(cells).collect() });
        }
        tables
    }

    /// "S_p = 12", "S_N = 2" and "gap t_e − t = 7 − 6 = 1", as far as there are such.
    pub fn key_figures(&self, shop: &Shop, number: fn(Time) -> String) -> Vec<String> {
        let mut figures = Vec::new();
        if let Some(head) = self.list.first() {
            figures.push(format!("S_p = {}", number(head.slack)));
        }
        if let Some(first) = self.new.first() {
            figures.push(format!("S_N = {}", number(first.slack)));
        }
        if !self.list.is_empty() {
            figures.push(format!("gap {}", self.gap(shop, number)));
        }
        figures
    }

    /// Whether the gap is t_e less t as they are written, with no dates or closed hours to count.
    pub fn has_plain_gap(&self, shop: &Shop) -> bool {
        let Decision { time, t_e, gap, .. } = self.decision;
        shop.clock().is_none() && gap == t_e - time
    }

    fn gap(&self, shop: &Shop, number: fn(Time) -> String) -> String {
        let Decision { time, t_e, gap, .. } = self.decision;
        if self.has_plain_gap(shop) {
            return format!("t_e − t = {} − {} = {}", number(t_e), number(time), number(gap));
        }
        format!("t_e − t = {} of working time", number(gap))
    }

    /// IP2's tests in turn. The last settles the decision.
    pub fn tests(&self, shop: &Shop, number: fn(Time) -> String) -> Vec<Test> {
        let Decision { case, chosen, .. } = self.decision;
        let Some(head) = self.list.first() else {
            let because =
                format!("{} has the least slack of the new jobs", shop.op_name(chosen.op));
            return vec![Test { question: "Is the list done?", holds: true, because }];
        };
        let grounds = Grounds { working: self, shop, number, head };
        let all = [
            ("Is S_N < S_p?", Case::Urgent, grounds.urgency()),
            ("Is the head here?", Case::Head, grounds.arrival()),
            ("Does waiting work fit the gap?", Case::Fill, grounds.fit()),
            ("Is a new job waiting?", Case::Shortest, grounds.shortest_new_job()),
        ];
        let mut tests = Vec::new();
        for (question, case_if_so, because) in all {
            let holds = case == case_if_so;
            tests.push(Test { question, holds, because });
            if holds {
                break;
            }
        }
        tests
    }
}

/// Words the figures that answer each of IP2's tests.
struct Grounds<'a> {
    working: &'a Working,
    shop: &'a Shop,
    number: fn(Time) -> String,
    head: &'a WorkingRow,
}

impl Grounds<'_> {
    fn urgency(&self) -> String {
        let Some(first) = self.working.new.first() else { return "no new job waits".to_owned() };
        let s_n = (self.number)(first.slack);
        let s_p = (self.number)(self.head.slack);
        if self.working.decision.case != Case::Urgent {
            return format!("{s_n} ≥ {s_p}");
        }
        format!("{} has the least slack of the new jobs, {s_n} < {s_p}", self.name(first))
    }

    fn arrival(&self) -> String {
        let state = if self.head.is_waiting { "heads the list, and waits" } else { "has not come" };
        format!("{} {state}", self.name(self.head))
    }

    fn fit(&self) -> String {
        let Decision { case, gap, .. } = self.working.decision;
        let gap = (self.number)(gap);
        if case == Case::Fill
            && let Some(row) = self.chosen()
        {
            let takes = self.round_trip(row);
            return format!("{} is the longest that fits, {takes} ≤ {gap}", self.name(row));
        }
        match self.working.waiting().min_by_key(|row| row.round_trip()) {
            Some(row) => format!("even {} takes {} > {gap}", self.name(row), self.round_trip(row)),
            None => String::new(),
        }
    }

    fn shortest_new_job(&self) -> String {
        let Some(row) = self.chosen() else {
            return format!("the machine is held for {}", self.name(self.head));
        };
        format!("{} is the shortest new job, at {}", self.name(row), (self.number)(row.expected))
    }

    /// `None` if the machine is held for it.
    fn chosen(&self) -> Option<&WorkingRow> {
        self.working.waiting().find(|row| row.op == self.working.decision.chosen.op)
    }

    fn name(&self, row: &WorkingRow) -> String {
        self.shop.op_name(row.op)
    }

    fn round_trip(&self, row: &WorkingRow) -> String {
        let expected = (self.number)(row.expected);
        if row.changeovers == Time::ZERO {
            return expected;
        }
        format!("{expected} + {}", (self.number)(row.changeovers))
    }
}

/// In their order. The first row and those that are waiting are the last to be left out.
fn foremost(rows: &[WorkingRow], most: usize) -> impl Iterator<Item = &WorkingRow> {
    let mut places: Vec<usize> = (0..rows.len()).collect();
    places.sort_by_key(|&place| place > 0 && !rows[place].is_waiting);
    places.truncate(most);
    places.sort_unstable();
    places.into_iter().map(|place| &rows[place])
}

/// What the machine was set up for at a decision.
fn mounted(replay: &Replay, index: usize) -> Option<Family> {
    let machine = replay.decisions[index].machine;
    let earlier = replay.decisions[..index].iter().rev();
    match earlier.filter(|decision| decision.machine == machine).find_map(Decision::starts) {
        Some(last) => replay.shop.op(last).family.clone(),
        None => replay.shop.mounted()[machine].clone(),
    }
}
