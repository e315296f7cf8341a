//! A repeat order: the routing of an earlier one, for another quantity.

use super::{
    Done, Invalid, JobId, JobSpec, OpId, Operation, OptionSpec, Quantity, Shop, StepOption,
    StepSpec, Time, Topic,
};
use crate::words::{list, named, suggestion};

impl Shop {
    /// The order whose routing a new one of this part takes: the last in the shop that has not
    /// started, or else the last that can serve.
    pub fn model_for(&self, part: &str) -> Result<JobId, Invalid> {
        let orders = self.orders_of(part);
        let Some(&last) = orders.last() else { return Err(self.unknown_part(part)) };
        let mut models: Vec<_> =
            orders.into_iter().filter(|&it| self.model_quantity(it).is_ok()).collect();
        // An export may have dropped the finished steps of the others.
        if models.iter().any(|&job| !self.is_under_way(job)) {
            models.retain(|&job| !self.is_under_way(job));
        }
        // If none can serve, the last one says why.
        let model = models.last().copied().unwrap_or(last);
        self.model_quantity(model)?;
        let places = |job: JobId| {
            let places_of =
                |op: &Operation| Vec::from_iter(op.options.iter().map(|it| it.resource));
            self.ops()[self.job(job).ops.span()].iter().map(places_of)
        };
        if models.iter().all(|&other| places(other).eq(places(model))) {
            return Ok(model);
        }
        let names = list(models.iter().map(|&job| &self.job(job).name), 6);
        Err(Invalid::new(format!(
            "the orders of part {part} differ in their routes: {names}; choose one, as in \"like {}\"",
            self.job(model).name
        )))
    }

    fn unknown_part(&self, part: &str) -> Invalid {
        let parts: Vec<_> =
            self.jobs().iter().filter_map(|job| job.details.about(Topic::Part)).collect();
        if parts.is_empty() {
            return Invalid::new(
                "no job says what part it makes; name an earlier order with \"like JOB\"",
            );
        }
        Invalid::new(format!("no order is for part {part}{}", suggestion(part, parts)))
    }

    fn is_under_way(&self, job: JobId) -> bool {
        let has_begun =
            |op| self.progress().contains_key(&op) || self.op(op).done != Done::default();
        self.job(job).ops.clone().any(has_begun)
    }

    /// The pieces that the job's times are for, if all of those times are known.
    fn model_quantity(&self, id: JobId) -> Result<Quantity, Invalid> {
        let job = self.job(id);
        let name = &job.name;
        let refuse = |why: &str| Invalid::new(format!("job {name} cannot give its routing: {why}"));
        if job.lot.as_ref().is_some_and(|lot| lot.name != *name || self.is_under_way(id)) {
            return Err(refuse("it is part of a split lot"));
        }
        if let Some(op) = job.ops.clone().find(|&op| self.op(op).done.share.to_f64() >= 1.0) {
            return Err(refuse(&format!(
                "the run time of {} is no longer known",
                self.op_name(op)
            )));
        }
        job.quantity.ok_or_else(|| {
            refuse(&format!(
                "it has no quantity to scale from; set one with \"quantity {name} NUMBER\""
            ))
        })
    }

    /// A job with the model's route and part, and no name or dates. Run times scale with the
    /// quantity; setups, waits and the time at an unlimited centre do not.
    pub fn repeat(&self, model: JobId, quantity: Quantity) -> Result<JobSpec, Invalid> {
        let scale = quantity.to_f64() / self.model_quantity(model)?.to_f64();
        let job = self.job(model);
        Ok(JobSpec {
            quantity: Some(quantity),
            details: job.details.of_the_part(),
            route: job.ops.clone().map(|op| self.repeated_step(op, scale)).collect(),
            ..JobSpec::default()
        })
    }

    fn repeated_step(&self, op: OpId, scale: f64) -> StepSpec {
        let step = self.op(op);
        let Done { share, spent, setup } = step.done;
        let option = |option: &StepOption| {
            let left = (option.expected - spent).max(Time::ZERO);
            let whole = left.to_f64() / (1.0 - share.to_f64());
            let scale = if self.is_lead_time(option.resource) { 1.0 } else { scale };
            OptionSpec {
                machine: self.resource_name(option.resource).to_string(),
                expected: Time::nearest(whole * scale),
                setup: option.setup.max(setup),
            }
        };
        StepSpec {
            options: step.options.iter().map(option).collect(),
            family: step.family.clone(),
            wait: step.wait,
            number: step.number.clone(),
            details: step.details.of_the_part(),
            ..StepSpec::default()
        }
    }

    /// How a repeat order's times came about, and what they may lack.
    pub fn basis_of_repeat(&self, model: JobId, quantity: Option<Quantity>) -> String {
        let job = self.job(model);
        let name = &job.name;
        let mut basis = format!("The routing is that of job {name}");
        let scaling = job.quantity.zip(quantity).filter(|(from, to)| from != to);
        let has_setup = |op: OpId| {
            let step = self.op(op);
            let has_own = step.options.iter().any(|option| option.setup > Time::ZERO);
            has_own || step.family.is_some() || step.done.setup > Time::ZERO
        };
        basis += &match scaling {
            None => ".".to_owned(),
            Some((from, to)) if job.ops.clone().any(has_setup) => {
                format!(", with run times scaled from {from} pieces to {to} and setups unchanged.")
            }
            Some((from, to)) => format!(
                ". It does not tell setups from run times, so all of each time was scaled from {from} pieces to {to}."
            ),
        };
        if self.is_under_way(model) {
            basis += &format!(
                " Job {name} is under way: any steps that its export had dropped are missing."
            );
        }
        let needed = job.ops.clone().flat_map(|op| self.needed_by(op));
        let needed: Vec<_> = needed.map(|op| &self.job_of(op).name).collect();
        if !needed.is_empty() {
            basis += &format!(" What it needs is not included: {}.", named("job", needed, 4));
        }
        basis
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shop::{Edit, Share};
    use crate::testing::{edited, orders, t};

    fn route(shop: &Shop, line: &str) -> String {
        let edit = Edit::parse(line, shop).unwrap();
        assert_eq!(Edit::parse(&edit.line(shop), shop).unwrap(), edit);
        let Edit::Repeat(_, spec) = edit else { panic!("{line} is no repeat") };
        Edit::Add(spec).line(shop)
    }

    #[test]
    fn run_times_scale_and_setups_and_lead_times_do_not() {
        let line = "add R part p-1 quantity 60 due 90";
        let shop = orders();
        assert_eq!(
            route(&shop, line),
            "add R Saw:6 setup 1 Vendor:24 Mill:12 setup 0.5 due 90 quantity 60"
        );
        let edit = Edit::parse(line, &shop).unwrap();
        assert_eq!(edit.line(&shop), "add R like WO-102 due 90 quantity 60");
        let shop = edited(shop, &[line]);
        let details = &shop.job(shop.job_named("R").unwrap()).details;
        assert_eq!(
            Vec::from_iter(details.iter()),
            [("Part No", "P-1"), ("Part Description", "Shaft")]
        );
    }

    #[test]
    fn a_step_that_is_partly_done_counts_in_full() {
        let mut shop = edited(orders(), &["setup WO-103.1 0", "time WO-103.1 1"]);
        let done = Done { share: Share::nearest(0.75), spent: t(2), setup: t(3) };
        shop.set_done(shop.find_op("WO-103.1").unwrap(), done).unwrap();
        assert_eq!(route(&shop, "add R part P-2 quantity 20"), "add R Mill:8 setup 3 quantity 20");
    }

    #[test]
    fn an_unknown_split_is_said() {
        let shop = orders();
        let basis = Edit::parse("add R part P-2 quantity 20", &shop).unwrap().basis(&shop).unwrap();
        assert!(basis.contains("does not tell setups from run times"), "{basis}");
    }

    #[test]
    fn refusals_name_the_cause() {
        for (edit, line, cause) in [
            ("now 0", "add R part P-9 quantity 1", "no order is for part P-9"),
            ("now 0", "add R part Acme quantity 1", "no order is for part Acme"),
            ("now 0", "add R part P-1", "the quantity is missing"),
            ("now 0", "add R part P-1 quantity 1 Saw:1", "steps of its own"),
            ("quantity WO-103 none", "add R part P-2 quantity 1", "no quantity to scale from"),
            (
                "option WO-101.1 Mill 1",
                "add R part P-1 quantity 1",
                "differ in their routes: WO-101 and WO-102",
            ),
            ("split WO-103 50%", "add R like WO-103-2 quantity 1", "split lot"),
        ] {
            let why = edited(orders(), &[edit]).edit(line).unwrap_err().to_string();
            assert!(why.contains(cause), "{line}: {why}");
        }
    }
}
