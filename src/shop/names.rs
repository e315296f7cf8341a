//! Finding jobs, operations and machines by name.

use std::collections::HashMap;
use std::sync::Arc;

use super::indexed::Indexed;
use super::{Invalid, JobId, MachineId, OpId, Resource, Shop};
use crate::words::{count, list, suggesting, suggestion};

/// How a job may be named.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Naming {
    /// In full, as in files.
    Whole,
    /// Also by a part of its name that no other job has, as a person types it: `24117`.
    Typed,
}

/// What names stand for. The index has them in lower case, with `None` where that makes two alike.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Names<I>(Indexed<HashMap<Arc<str>, I>, HashMap<String, Option<I>>>);

impl<I: Copy> Names<I> {
    pub fn exact(&self, name: &str) -> Option<I> {
        self.0.get(name).copied()
    }

    fn in_any_case(&self, name: &str) -> Option<I> {
        self.exact(name).or_else(|| {
            let index = self.0.index(|names| {
                let mut index = HashMap::new();
                for (name, &id) in names {
                    index_name(&mut index, name, id);
                }
                index
            });
            *index.get(&name.to_lowercase())?
        })
    }

    /// The name is not in use.
    pub fn insert(&mut self, name: Arc<str>, id: I) {
        let (names, index) = self.0.parts_mut();
        if let Some(index) = index {
            index_name(index, &name, id);
        }
        names.insert(name, id);
    }

    pub fn remove(&mut self, name: &str) {
        self.0.data_mut().remove(name);
    }
}

fn index_name<I>(index: &mut HashMap<String, Option<I>>, name: &str, id: I) {
    index.entry(name.to_lowercase()).and_modify(|alike| *alike = None).or_insert(Some(id));
}

impl<I> Default for Names<I> {
    fn default() -> Self {
        Self(Indexed::default())
    }
}

impl<I> FromIterator<(Arc<str>, I)> for Names<I> {
    fn from_iter<T: IntoIterator<Item = (Arc<str>, I)>>(names: T) -> Self {
        Self(Indexed::new(names.into_iter().collect()))
    }
}

/// Names as people type them: letter case matters only where it tells two apart.
///
/// A `find_` that fails may read every name for its suggestion. So where a name is only being
/// tried, use a `try_`.
impl Shop {
    pub(super) fn try_job(&self, name: &str) -> Option<JobId> {
        self.job_ids.in_any_case(name)
    }

    pub(super) fn try_resource(&self, name: &str) -> Option<Resource> {
        self.resource_ids.in_any_case(name)
    }

    pub(super) fn try_op(&self, name: &str) -> Option<OpId> {
        let (job, step) = name.rsplit_once('.')?;
        self.op_at(self.try_job(job)?, step.parse().ok()?)
    }

    pub fn find_job(&self, name: &str) -> Result<JobId, Invalid> {
        let names = self.jobs().iter().map(|job| &*job.name);
        self.try_job(name).ok_or_else(|| {
            Invalid::new(format!("there is no job {name}{}", self.suggest_job(name, names)))
        })
    }

    /// Suggests the one job of whose name this is a part, or else the closest of the known names.
    pub(super) fn suggest_job<'a>(
        &self,
        name: &str,
        known: impl Iterator<Item = &'a str>,
    ) -> String {
        match self.jobs_with_part(name)[..] {
            [only] => suggesting(&self.job(only).name),
            _ => suggestion(name, known),
        }
    }

    /// A whole name always wins. Several jobs with the part are an error that lists them.
    pub fn pick_job(&self, name: &str, naming: Naming) -> Result<JobId, Invalid> {
        if self.try_job(name).is_some() || naming == Naming::Whole {
            return self.find_job(name);
        }
        match self.jobs_with_part(name)[..] {
            [] => self.find_job(name),
            [only] => Ok(only),
            ref several => {
                let names = list(several.iter().map(|&job| &self.job(job).name), 6);
                Err(Invalid::new(format!("{name} matches {} jobs: {names}", several.len())))
            }
        }
    }

    pub fn find_machine(&self, name: &str) -> Result<MachineId, Invalid> {
        let resource = self.find_resource(name)?;
        resource.machine().ok_or_else(|| {
            let members = list(self.members(resource).map(|member| &self.machine(member).name), 6);
            Invalid::new(format!("{name} is a centre; name one of its machines: {members}"))
        })
    }

    /// A machine or a centre.
    pub fn find_resource(&self, name: &str) -> Result<Resource, Invalid> {
        self.try_resource(name).ok_or_else(|| {
            let hint = suggestion(name, self.resource_names());
            Invalid::new(format!("there is no machine {name}{hint}"))
        })
    }

    /// Those of the machines, and then those of the centres.
    pub fn resource_names(&self) -> impl Iterator<Item = &str> + Clone {
        let machines = self.machines().iter().map(|machine| &*machine.name);
        machines.chain(self.centres().iter().map(|centre| &*centre.name))
    }

    /// Reads `JOB.STEP`.
    pub fn find_op(&self, name: &str) -> Result<OpId, Invalid> {
        self.pick_op(name, Naming::Whole)
    }

    pub fn pick_op(&self, name: &str, naming: Naming) -> Result<OpId, Invalid> {
        let parts = name.rsplit_once('.').and_then(|(job, step)| Some((job, step.parse().ok()?)));
        let (job, step) = parts.ok_or_else(|| {
            Invalid::new(format!("\"{name}\" is not an operation; write JOB.STEP, like 6.1"))
        })?;
        let job = self.pick_job(job, naming)?;
        self.op_at(job, step).ok_or_else(|| {
            let name = &self.job(job).name;
            let steps = count(self.job(job).ops.len(), "step");
            Invalid::new(format!("job {name} has {steps}, counted from 1; there is no step {step}"))
        })
    }
}

#[cfg(test)]
mod tests {
    use crate::shop::Edit;
    use crate::shop::edit::Planned;
    use crate::testing::shop;

    #[test]
    fn a_typed_line_may_name_a_job_by_a_part() {
        let mut shop = shop(&["add WO-24117 A:1 +7:1", "add WO-17 A:1", "add SO17 A:1"]);
        for line in ["add WO-7 A:1", "add 5 A:1", "add WO-5 A:1", "add 7.1 A:1"] {
            shop.edit(line).unwrap();
        }
        let read = |line| match Edit::parse_typed(line, &shop, Planned::NOTHING) {
            Ok(edit) => edit.line(&shop),
            Err(why) => why.to_string(),
        };
        for (line, expected) in [
            ("due 24117 9", "due WO-24117 9"),
            ("pin 24117.2 3", "pin WO-24117.2 3"),
            ("free 24117", "free WO-24117"),
            ("free 24117.1", "free WO-24117.1"),
            ("needs 5.1 24117", "needs 5.1 WO-24117"),
            ("needs 24117.1 7.1", "needs WO-24117.1 \"7.1\""),
            ("remove 5", "remove 5"),
            ("free 7", "free 7"),
            ("add 24117 A:1", "add 24117 A:1"),
            ("remove 17", "17 matches 2 jobs: WO-17 and SO17"),
            ("free 17", "17 matches 2 jobs: WO-17 and SO17"),
            ("pin 24117.3 0", "job WO-24117 has 2 steps, counted from 1; there is no step 3"),
        ] {
            assert_eq!(read(line), expected);
        }
        assert!(read("remove 4117").starts_with("there is no job 4117"));
        // Files name jobs in full.
        let why = shop.edit("due 24117 9").unwrap_err().to_string();
        assert_eq!(why, "there is no job 24117; did you mean WO-24117?");
    }
}
