//! Time as the solver has it: whole grains, on the clock or in a machine's working time.

use std::sync::Arc;

use aries_solver::core::state::{Cause, DomainsSnapshot, Explanation};
use aries_solver::prelude::{Dom, Domains, IntCst, Lit, Solution, VarCst};
use aries_solver::reasoners::Contradiction;
use aries_solver::reasoners::cp::{
    DynPropagator, Propagator, PropagatorId, UserPropagator, Watches,
};

use crate::shop::{Calendar, Time};

/// The problem's resolution.
#[derive(Clone, Copy, Debug)]
pub struct Grain(pub Time);

impl Grain {
    /// Rounded down.
    pub fn count(self, time: Time) -> IntCst {
        time.ticks().div_euclid(self.0.ticks())
    }

    pub fn time(self, grains: IntCst) -> Time {
        self.0 * grains
    }
}

/// A machine's calendar, in grains.
#[derive(Clone, Debug)]
pub struct GrainCalendar {
    calendar: Arc<Calendar>,
    grain: Grain,
}

impl GrainCalendar {
    pub fn new(calendar: &Calendar, grain: Grain) -> Self {
        Self { calendar: Arc::new(calendar.clone()), grain }
    }

    pub fn is_always_open(&self) -> bool {
        self.calendar.is_always_open()
    }

    pub fn worked(&self, moment: IntCst) -> IntCst {
        self.grain.count(self.calendar.worked(self.grain.time(moment)))
    }

    fn resumes_at(&self, worked: IntCst) -> IntCst {
        self.grain.count(self.calendar.resumes_at(self.grain.time(worked)))
    }

    fn reaches_at(&self, worked: IntCst) -> IntCst {
        self.grain.count(self.calendar.reaches_at(self.grain.time(worked)))
    }
}

/// One of a calendar's maps. None of them ever falls.
#[derive(Clone, Copy, Debug)]
pub enum Map {
    /// From the working time at which work starts to the clock.
    Start,
    /// From the working time at which work ends to the clock.
    End,
    /// From the clock to working time.
    Worked,
}

/// The constraint that `image` is `source` under a map. Both exist under the same condition.
#[derive(Clone, Debug)]
pub struct Conversion {
    pub hours: GrainCalendar,
    pub map: Map,
    pub source: VarCst,
    pub image: VarCst,
}

impl Conversion {
    fn image_of(&self, source: IntCst) -> IntCst {
        match self.map {
            Map::Start => self.hours.resumes_at(source),
            Map::End => self.hours.reaches_at(source),
            Map::Worked => self.hours.worked(source),
        }
    }

    /// The least source whose image is at least this.
    fn first_source(&self, image: IntCst) -> IntCst {
        match self.map {
            Map::Start => self.hours.worked(image),
            Map::End => self.hours.worked(image - 1) + 1,
            Map::Worked => self.hours.reaches_at(image),
        }
    }

    /// The weakest bound on the other variable that implies this bound on one.
    fn reason(&self, bound: Lit) -> Lit {
        let Self { source, image, .. } = *self;
        let is_upper = bound.svar().is_plus();
        // The nearest value that an upper bound rules out, and the least that a lower one allows.
        let beyond = |variable: VarCst| bound.ub_value() + variable.shift + 1;
        let least = |variable: VarCst| variable.shift - bound.ub_value();
        if bound.variable() == image.var {
            if is_upper {
                source.lt_lit(self.first_source(beyond(image)))
            } else {
                source.ge_lit(self.first_source(least(image)))
            }
        } else if is_upper {
            image.lt_lit(self.image_of(beyond(source)))
        } else {
            image.gt_lit(self.image_of(least(source) - 1))
        }
    }
}

impl Propagator for Conversion {
    fn setup(&self, id: PropagatorId, watches: &mut Watches) {
        watches.add_watch(self.source.var, id);
        watches.add_watch(self.image.var, id);
    }

    fn propagate(&mut self, domains: &mut Domains, cause: Cause) -> Result<(), Contradiction> {
        let Self { source, image, .. } = *self;
        domains.set_lb(source, self.first_source(domains.lb(image)), cause)?;
        domains.set_ub(source, self.first_source(domains.ub(image) + 1) - 1, cause)?;
        domains.set_lb(image, self.image_of(domains.lb(source)), cause)?;
        domains.set_ub(image, self.image_of(domains.ub(source)), cause)?;
        Ok(())
    }

    fn explain(&self, bound: Lit, _: &DomainsSnapshot, explanation: &mut Explanation) {
        explanation.push(self.reason(bound));
    }

    fn clone_box(&self) -> Box<dyn Propagator> {
        Box::new(self.clone())
    }
}

impl UserPropagator for Conversion {
    fn get_propagators(&self) -> Vec<DynPropagator> {
        vec![self.clone().into()]
    }

    fn satisfied(&self, solution: &Solution) -> bool {
        solution.present(self.source.var) == Some(false)
            || solution.lb(self.image) == self.image_of(solution.lb(self.source))
    }
}
