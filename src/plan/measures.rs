//! The five measures of a plan.

use serde::ser::{Serialize, Serializer};

use super::Plan;
use crate::shop::{Objective, Shop, Value};

/// Against due dates: relaxing a goal leaves them alone.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Measures {
    values: [Value; Objective::ALL.len()],
    /// How many jobs the plan covers.
    pub jobs: usize,
    pub late: usize,
}

impl Measures {
    pub fn of(shop: &Shop, plan: &Plan) -> Self {
        let jobs = plan.completions(shop).map(|(job, done)| (shop.job(job), done));
        let values = Objective::ALL.map(|objective| {
            let costs = jobs.clone().map(|(job, done)| objective.cost(done, job.due, job.weight));
            objective.combine(costs)
        });
        let late =
            jobs.clone().filter(|(job, done)| job.due.is_some_and(|due| *done > due)).count();
        Self { values, jobs: jobs.count(), late }
    }

    pub fn get(&self, objective: Objective) -> Value {
        self.values[objective as usize]
    }
}

/// A map from each objective's name to its value.
impl Serialize for Measures {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(Objective::ALL.map(|o| (o.name(), self.get(o))))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{in_job_order, shop};

    #[test]
    fn relaxing_changes_the_value_and_not_the_measures() {
        let shop =
            shop(&["add 1 A:4 due 1 weight 2.5", "add 2 A:4 due 6", "add 3 A:1", "relax 1 2"]);
        let plan = in_job_order(&shop);
        let measures = Objective::ALL.map(|o| Measures::of(&shop, &plan).get(o).to_f64());
        assert_eq!(measures, [3.0, 5.0, 9.5, 2.0, 9.0]);
        assert_eq!(plan.value(&shop).to_f64(), 2.0);
    }
}
