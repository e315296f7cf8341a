//! What a scheduler imposes on a shop: constraints, goals and resource adjustments.

use super::{Invalid, JobId, MachineId, OpId, Resource, Shop, Time};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Constraint {
    /// Starts exactly then.
    Pin(OpId, Time),
    /// Starts no earlier.
    After(OpId, Time),
    /// Starts no later.
    By(OpId, Time),
    /// The second starts after the first ends, wherever they run.
    Order(OpId, OpId),
    /// Runs there.
    Assign(OpId, Resource),
    /// Runs anywhere but there.
    Forbid(OpId, Resource),
    /// An EPST-P set by hand: a wish that only HSP hears, and that its mode 3 may override.
    ForceAfter(OpId, Time),
    /// An LPST-P set by hand.
    ForceBy(OpId, Time),
    /// This much of the operation is done outside regular time, so it is shorter on the chart.
    Overtime(OpId, Time),
    /// May start this long before its predecessor ends, but never start or end before it does.
    Overlap(OpId, Time),
    /// The machine is closed from one time to the other.
    Down(MachineId, Time, Time),
    /// The machine works an extra shift from one time to the other.
    Shift(MachineId, Time, Time),
    /// This much lateness is acceptable.
    Relax(JobId, Time),
    /// The same for each job that has no goal of its own.
    RelaxAll(Time),
    /// The job should be done this many working hours before it is due.
    Buffer(JobId, Time),
    /// The same for each job that has no goal of its own.
    BufferAll(Time),
    /// The job must be on time.
    Firm(JobId),
    /// What was planned before then keeps its machine and its order. [`Shop::frozen`] lists it.
    Freeze(Time),
}

use Constraint::*;

impl Constraint {
    /// The operations that it names.
    pub fn ops(self) -> impl Iterator<Item = OpId> {
        let named = match self {
            Order(first, second) => [Some(first), Some(second)],
            Pin(op, _) | After(op, _) | By(op, _) => [Some(op), None],
            ForceAfter(op, _) | ForceBy(op, _) => [Some(op), None],
            Overtime(op, _) | Overlap(op, _) | Assign(op, _) | Forbid(op, _) => [Some(op), None],
            Down(..) | Shift(..) | Relax(..) | RelaxAll(_) | Firm(_) => [None, None],
            Buffer(..) | BufferAll(_) | Freeze(_) => [None, None],
        };
        named.into_iter().flatten()
    }

    /// The job whose goal it sets.
    pub fn job(self) -> Option<JobId> {
        match self {
            Relax(job, _) | Buffer(job, _) | Firm(job) => Some(job),
            _ => None,
        }
    }

    /// The machine whose hours it changes.
    pub fn machine(self) -> Option<MachineId> {
        match self {
            Down(machine, ..) | Shift(machine, ..) => Some(machine),
            _ => None,
        }
    }

    /// The same change to another machine's hours. Any other constraint stays as it is.
    pub fn on_machine(self, machine: MachineId) -> Self {
        match self {
            Down(_, from, to) => Down(machine, from, to),
            Shift(_, from, to) => Shift(machine, from, to),
            _ => self,
        }
    }

    /// Whether imposing this one lifts an older one: the last word on a subject stands.
    pub(super) fn replaces(self, older: Self) -> bool {
        match (self, older) {
            (Order(a, b), Order(c, d)) => (a, b) == (c, d) || (a, b) == (d, c),
            (Relax(..) | Buffer(..) | Firm(_), _) => self.job() == older.job(),
            (RelaxAll(_) | BufferAll(_), Relax(..) | Buffer(..) | RelaxAll(_) | BufferAll(_)) => {
                true
            }
            (Assign(a, here), Forbid(b, there)) | (Forbid(a, here), Assign(b, there)) => {
                (a, here) == (b, there)
            }
            (Down(..) | Shift(..) | Forbid(..), _) => self == older,
            _ => {
                std::mem::discriminant(&self) == std::mem::discriminant(&older)
                    && self.ops().eq(older.ops())
            }
        }
    }

    /// The same constraint under other numbers, or `None` if something that it names is gone.
    pub fn renumbered(
        self,
        op: impl Fn(OpId) -> Option<OpId>,
        job: impl Fn(JobId) -> Option<JobId>,
        resource: impl Fn(Resource) -> Option<Resource>,
    ) -> Option<Self> {
        let machine = |machine| resource(Resource::Machine(machine))?.machine();
        Some(match self {
            Pin(o, time) => Pin(op(o)?, time),
            After(o, time) => After(op(o)?, time),
            By(o, time) => By(op(o)?, time),
            Order(first, second) => Order(op(first)?, op(second)?),
            Assign(o, named) => Assign(op(o)?, resource(named)?),
            Forbid(o, named) => Forbid(op(o)?, resource(named)?),
            ForceAfter(o, time) => ForceAfter(op(o)?, time),
            ForceBy(o, time) => ForceBy(op(o)?, time),
            Overtime(o, time) => Overtime(op(o)?, time),
            Overlap(o, time) => Overlap(op(o)?, time),
            Down(m, from, to) => Down(machine(m)?, from, to),
            Shift(m, from, to) => Shift(machine(m)?, from, to),
            Relax(j, time) => Relax(job(j)?, time),
            Buffer(j, time) => Buffer(job(j)?, time),
            Firm(j) => Firm(job(j)?),
            RelaxAll(_) | BufferAll(_) | Freeze(_) => self,
        })
    }

    /// Refuses what makes no sense on its own. Contradictions between constraints are the
    /// solver's to find.
    pub(super) fn validate(self, shop: &Shop) -> Result<(), Invalid> {
        let name = |op| shop.op_name(op);
        let refuse = |why: String| Err(Invalid::new(why));
        match self {
            Order(a, b) if a == b => refuse(format!("{} cannot precede itself", name(a))),
            Overtime(op, time) if shop.options(op).all(|(_, expected)| expected < time) => {
                let longest =
                    shop.options(op).map(|(_, expected)| expected).max().unwrap_or_default();
                refuse(format!("{} takes {longest}, less than {time} of overtime", name(op)))
            }
            Assign(op, resource) | Forbid(op, resource) => shop.check_able(op, resource),
            Overlap(op, _) if shop.previous(op).is_none() => refuse(format!(
                "{} is its job's first step, so it has nothing to overlap",
                name(op)
            )),
            Firm(job) | Relax(job, _) | Buffer(job, _) if shop.job(job).due.is_none() => {
                refuse(format!("job {} has no due date", shop.job(job).name))
            }
            Down(_, from, to) | Shift(_, from, to) if to <= from => refuse(format!(
                "the period must end after it starts, but runs from {} to {}",
                shop.moment(from),
                shop.moment(to)
            )),
            Down(_, from, to) | Shift(_, from, to) => {
                shop.check_time("the start", from).and(shop.check_time("the end", to))
            }
            Pin(_, time)
            | After(_, time)
            | By(_, time)
            | ForceAfter(_, time)
            | ForceBy(_, time)
            | Freeze(time) => shop.check_time("the time", time),
            Overtime(_, time)
            | Overlap(_, time)
            | Relax(_, time)
            | RelaxAll(time)
            | Buffer(_, time)
            | BufferAll(time) => shop.check_time("the amount", time),
            Order(..) | Firm(_) => Ok(()),
        }
    }

    /// What it means, as a clause: "6.1 is pinned at 0".
    pub fn describe(self, shop: &Shop) -> String {
        let op = |op| shop.op_name(op);
        let at = |time| shop.moment(time);
        let job = |job| &shop.job(job).name;
        let machine = |m| &shop.machine(m).name;
        let long = |time| shop.length(time);
        match self {
            Pin(o, t) => format!("{} is pinned at {}", op(o), at(t)),
            After(o, t) => format!("{} starts no earlier than {}", op(o), at(t)),
            By(o, t) => format!("{} starts no later than {}", op(o), at(t)),
            Order(a, b) => match shop.sole_machine(a) {
                Some(m) if shop.sole_machine(b) == Some(m) => {
                    format!("{} precedes {} on {}", op(a), op(b), machine(m))
                }
                _ => format!("{} ends before {} starts", op(a), op(b)),
            },
            Assign(o, named) => format!("{} is assigned to {}", op(o), shop.resource_name(named)),
            Forbid(o, named) => format!("{} is kept off {}", op(o), shop.resource_name(named)),
            ForceAfter(o, t) => format!("{} has an EPST-P of {}", op(o), at(t)),
            ForceBy(o, t) => format!("{} has an LPST-P of {}", op(o), at(t)),
            Overtime(o, t) => format!("{} gets {} of overtime", op(o), long(t)),
            Overlap(o, t) => {
                format!("{} may overlap {} by {}", op(o), shop.previous_name(o), long(t))
            }
            Down(m, a, b) => format!("{} is down from {} to {}", machine(m), at(a), at(b)),
            Shift(m, a, b) => format!("{} works extra from {} to {}", machine(m), at(a), at(b)),
            Relax(j, t) => format!("job {} may be {} late", job(j), long(t)),
            RelaxAll(t) => format!("every job may be {} late", long(t)),
            Buffer(j, t) => format!("job {} should be done {} early", job(j), long(t)),
            BufferAll(t) => format!("every job should be done {} early", long(t)),
            Firm(j) => format!("job {} must be on time", job(j)),
            Freeze(t) => format!("work planned before {} is frozen", at(t)),
        }
    }
}
