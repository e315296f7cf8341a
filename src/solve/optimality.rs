//! How a plan's value stands to its bound, in the words of every screen and report.

use crate::shop::Value;

#[derive(Clone, Copy, Debug)]
pub struct Optimality {
    pub value: Value,
    /// No plan has a lower value.
    pub bound: Value,
}

impl Optimality {
    pub fn is_proved(self) -> bool {
        self.value <= self.bound
    }

    /// "optimal" or "bound 4", where room is short.
    pub fn brief(self) -> String {
        if self.is_proved() { "optimal".to_owned() } else { format!("bound {}", self.bound) }
    }

    /// "optimal" or "lower bound 4", for a report.
    pub fn in_full(self) -> String {
        if self.is_proved() { self.brief() } else { format!("lower {}", self.brief()) }
    }

    /// "proved optimal" or "bound 4, gap 20.0%". A gap is never rounded down to nothing.
    pub fn with_gap(self) -> String {
        if self.is_proved() {
            return format!("proved {}", self.brief());
        }
        let percent = 100.0 * (self.value - self.bound).to_f64() / self.value.to_f64();
        format!("{}, gap {:.1}%", self.brief(), percent.max(0.1))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::t;

    #[test]
    fn only_a_value_that_meets_its_bound_is_called_optimal_or_shown_without_a_gap() {
        let wordings = |value, bound| {
            let it = Optimality { value: t(value).into(), bound: t(bound).into() };
            [it.brief(), it.in_full(), it.with_gap()]
        };
        assert_eq!(wordings(4, 4), ["optimal", "optimal", "proved optimal"]);
        assert_eq!(wordings(5, 4), ["bound 4", "lower bound 4", "bound 4, gap 20.0%"]);
        assert_eq!(wordings(9000, 8999)[2], "bound 8999, gap 0.1%");
    }
}
