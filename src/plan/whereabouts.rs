//! Where a job is now, what is next for it, and when it will be done.

use super::{Plan, Slot};
use crate::shop::{JobId, MachineId, OpId, Shop, Time};

/// By the records of progress: a plan alone starts nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    NotReleased,
    /// For the machine on which its next step is planned.
    Waiting(MachineId),
    /// Its next step needs this one of another job, which is not finished.
    Needing(OpId),
    Running(MachineId),
    /// It cools, dries or travels after a step until then.
    Resting(Time),
    Done,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Whereabouts {
    pub place: Place,
    /// The first step that has not started, if it is planned.
    pub next: Option<(OpId, Slot)>,
    /// `None` for a job that is not planned.
    pub completion: Option<Time>,
}

impl Whereabouts {
    /// Reads only the job's own route.
    pub fn of(shop: &Shop, plan: &Plan, job: JobId) -> Self {
        let unstarted = shop.job(job).ops.clone().find(|op| !shop.progress().contains_key(op));
        Self {
            place: Place::of(shop, plan, job),
            next: unstarted.and_then(|op| Some((op, plan.slot(op)?))),
            completion: plan.completion(shop, job),
        }
    }

    /// "ST-20, 5 Jan 16:30".
    pub fn next_text(&self, shop: &Shop) -> Option<String> {
        let (_, slot) = self.next?;
        Some(format!("{}, {}", shop.machine(slot.machine).name, shop.brief_moment(slot.start)))
    }
}

impl Place {
    fn of(shop: &Shop, plan: &Plan, id: JobId) -> Self {
        let job = shop.job(id);
        let end = |op: OpId| shop.progress().get(&op)?.end;
        let unfinished = job.ops.clone().find(|&op| end(op).is_none());
        if let Some(record) = unfinished.and_then(|op| shop.progress().get(&op)) {
            return Self::Running(record.machine);
        }
        let last_finished = unfinished.map_or(Some(job.last_op()), |op| shop.previous(op));
        if let Some(op) = last_finished {
            let ready = end(op).unwrap_or_default() + shop.op(op).wait;
            if ready > shop.now() {
                return Self::Resting(ready);
            }
        } else if job.arrival() > shop.now() {
            return Self::NotReleased;
        }
        let Some(op) = unfinished else { return Self::Done };
        let needed = shop.needed_by(op).find(|&needed| end(needed).is_none());
        needed.map_or_else(|| Self::Waiting(plan.machine(shop, op)), Self::Needing)
    }

    /// "waiting for ST-20".
    pub fn text(self, shop: &Shop) -> String {
        match self {
            Self::NotReleased => "not released".to_owned(),
            Self::Waiting(machine) => format!("waiting for {}", shop.machine(machine).name),
            Self::Needing(op) => format!("waiting for {}", shop.awaited_name(op)),
            Self::Running(machine) => format!("running on {}", shop.machine(machine).name),
            Self::Resting(until) => format!("resting until {}", shop.brief_moment(until)),
            Self::Done => "done".to_owned(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{in_job_order, shop};

    #[test]
    fn each_job_is_somewhere() {
        let shop = shop(&[
            "add done A:1 +B:1",
            "add running A:9 B:1",
            "add waiting B:2",
            "add later B:1 release 30",
            "add drying +C:1 wait 10 B:1",
            "add assembly C:1",
            "needs assembly.1 waiting",
            "finished done.1 0 1",
            "finished done.2 1 2",
            "finished drying.1 0 1",
            "started running.1 1",
        ]);
        let plan = in_job_order(&shop);
        let told = |job| {
            let found = Whereabouts::of(&shop, &plan, job);
            format!("{}; {}", found.place.text(&shop), found.next_text(&shop).unwrap_or_default())
        };
        assert_eq!(
            shop.jobs().keys().map(told).collect::<Vec<_>>(),
            [
                "done; ",
                "running on A; B, 10",
                "waiting for B; B, 11",
                "not released; B, 30",
                "resting until 11; B, 31",
                "waiting for job waiting; C, 13",
            ]
        );
    }
}
