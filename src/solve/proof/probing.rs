//! Which cost to refute next, and how far off the top is.
//!
//! The effort of a refutation grows about exponentially with its target. So the bound climbs in
//! strides that each double the effort so far, and their trend forecasts the whole proof.

use aries_solver::prelude::IntCst;

// These are judgements, as are the changes of stride below. No tuning of them is on record.
/// A refutation that takes fewer conflicts than this tells nothing about the next.
const SLIGHT: u64 = 100;
/// The first stride is this part of the gap. Under a sum, even a tenth can be out of reach.
const FIRST_STRIDES: IntCst = 16;
/// While refutations come cheap the stride doubles, up to this part of the gap that is left.
const FEWEST_STRIDES: IntCst = 4;
/// A target is given up for a lower one once it has taken this many times the effort before it.
const PATIENCE: u64 = 2;
/// The trend is taken over the last growth of the effort by this factor.
const TREND: u64 = 4;

/// A bound, and the effort by which it was reached.
#[derive(Clone, Copy)]
struct Milestone {
    bound: IntCst,
    effort: u64,
}

/// The refutation in hand: that no plan costs at most `target`.
#[derive(Clone, Copy)]
struct Probe {
    target: IntCst,
    /// The effort before it.
    began: u64,
}

impl Probe {
    fn given_up_after(self) -> u64 {
        self.began + PATIENCE * self.began.max(SLIGHT)
    }
}

/// A cost to refute, and the conflicts to give that.
pub struct Attempt {
    pub target: IntCst,
    pub conflicts: u64,
}

#[derive(Default)]
pub struct Probing {
    /// The conflicts that climbing has taken.
    effort: u64,
    stride: IntCst,
    probe: Option<Probe>,
    milestones: Vec<Milestone>,
}

impl Probing {
    /// What to try if no plan costs less than `floor` and one costs `ceiling`.
    pub fn next(&mut self, floor: IntCst, ceiling: IntCst) -> Attempt {
        if self.milestones.is_empty() {
            self.milestones.push(Milestone { bound: floor, effort: 0 });
            self.stride = (ceiling - floor) / FIRST_STRIDES;
        }
        self.stride = self.stride.clamp(1, ceiling - floor);
        self.probe.take_if(|probe| !(floor..ceiling).contains(&probe.target));
        if self.probe.take_if(|probe| self.effort > probe.given_up_after()).is_some() {
            self.stride = (self.stride / 3).max(1);
        }
        let fresh = Probe { target: floor + self.stride - 1, began: self.effort };
        let probe = *self.probe.get_or_insert(fresh);
        Attempt { target: probe.target, conflicts: probe.given_up_after() - self.effort }
    }

    /// The bound has risen by so much by other means, which says nothing of the trend here.
    pub fn lift(&mut self, rise: IntCst) {
        self.milestones.iter_mut().for_each(|milestone| milestone.bound += rise);
        self.probe = None;
    }

    pub fn spend(&mut self, conflicts: u64) {
        self.effort += conflicts;
    }

    pub fn effort(&self) -> u64 {
        self.effort
    }

    /// The last target has been refuted. The stride grows if that was cheap, and shrinks if it was dear.
    pub fn climb(&mut self, ceiling: IntCst) {
        let Some(Probe { target, began }) = self.probe.take() else { return };
        let took = self.effort - began;
        if took <= SLIGHT.max(began) / 4 {
            let longest = (ceiling - target) / FEWEST_STRIDES;
            self.stride = self.stride.max(longest.min(self.stride * 2));
        } else if took < began * 2 / 3 {
            self.stride += self.stride / 3 + 1;
        } else if took > SLIGHT.max(began * 3 / 2) {
            self.stride -= self.stride / 4;
        }
        self.milestones.push(Milestone { bound: target + 1, effort: self.effort });
    }

    /// The conflicts that it would take to refute every cost below `ceiling`, if the trend holds.
    pub fn forecast(&self, ceiling: IntCst) -> f64 {
        let Some(&last) = self.milestones.last() else { return 0.0 };
        let earlier =
            self.milestones.iter().rfind(|milestone| milestone.effort <= last.effort / TREND);
        let steepness = |from: Milestone, to: Milestone| {
            let growth = to.effort.max(SLIGHT) as f64 / from.effort.max(SLIGHT) as f64;
            growth.ln() / (to.bound - from.bound).max(1) as f64
        };
        let so_far = earlier.map_or(0.0, |&earlier| steepness(earlier, last));
        // The probe in hand is at least as steep as if it were refuted now.
        let in_hand =
            self.probe.map(|probe| Milestone { bound: probe.target + 1, effort: self.effort });
        let steepness = in_hand.map_or(so_far, |in_hand| steepness(last, in_hand).max(so_far));
        last.effort.max(SLIGHT) as f64 * (steepness * (ceiling - last.bound) as f64).exp()
    }
}
