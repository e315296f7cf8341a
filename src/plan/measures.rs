//! The measures of a plan: the five objectives, and its time in changeovers.

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::Plan;
use crate::shop::{Objective, Shop, Time, Value};

/// Against due dates: relaxing a goal leaves them alone.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Measures {
    values: [Value; Objective::ALL.len()],
    /// How many jobs the plan covers.
    pub jobs: usize,
    pub late: usize,
    /// The total before work that has not started. `None` in a shop without families.
    pub changeover: Option<Time>,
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
        let changeover = shop.has_families().then(|| plan.changeovers(shop).into_iter().sum());
        Self { values, jobs: jobs.count(), late, changeover }
    }

    pub fn get(&self, objective: Objective) -> Value {
        self.values[objective as usize]
    }
}

/// A map from each objective's name to its value, and then any `changeover`.
impl Serialize for Measures {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        for objective in Objective::ALL {
            map.serialize_entry(objective.name(), &self.get(objective))?;
        }
        if let Some(total) = self.changeover {
            map.serialize_entry("changeover", &total)?;
        }
        map.end()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{edited, in_job_order, shop, t};

    #[test]
    fn relaxing_changes_the_value_and_not_the_measures() {
        let shop =
            shop(&["add 1 A:4 due 1 weight 2.5", "add 2 A:4 due 6", "add 3 A:1", "relax 1 2"]);
        let plan = in_job_order(&shop);
        let measures = Objective::ALL.map(|o| Measures::of(&shop, &plan).get(o).to_f64());
        assert_eq!(measures, [3.0, 5.0, 9.5, 2.0, 9.0]);
        assert_eq!(plan.value(&shop).to_f64(), 2.0);
    }

    #[test]
    fn changeovers_are_a_measure_only_where_there_are_families() {
        let total = |shop: &Shop| Measures::of(shop, &in_job_order(shop)).changeover;
        let shop = shop(&["add 1 A:1 setup 2", "add 2 A:1 setup 4", "add 3 A:1 setup 8"]);
        assert_eq!(total(&shop), None);
        let shop = edited(shop, &["family 1 red", "family 2 red", "family 3 white"]);
        assert_eq!(total(&shop), Some(t(2 + 8)));
    }
}
