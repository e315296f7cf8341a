//! Means with their 95% intervals.

use std::fmt;

use serde::Serialize;

/// A running mean and spread (Welford's method), which keeps no values.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Moments {
    count: f64,
    mean: f64,
    /// The sum of squared distances from the mean.
    squares: f64,
}

impl Moments {
    pub fn add(&mut self, value: f64) {
        self.count += 1.0;
        let distance = value - self.mean;
        self.mean += distance / self.count;
        self.squares += distance * (value - self.mean);
    }

    pub fn merge(&mut self, other: Self) {
        let count = self.count + other.count;
        let distance = other.mean - self.mean;
        if other.count > 0.0 {
            self.squares += other.squares + distance * distance * self.count * other.count / count;
            self.mean += distance * (other.count / count);
            self.count = count;
        }
    }

    pub fn add_each<const N: usize>(all: &mut [Self; N], values: [f64; N]) {
        for (moments, value) in all.iter_mut().zip(values) {
            moments.add(value);
        }
    }

    pub fn merge_each(all: &mut [Self], others: &[Self]) {
        for (moments, &other) in all.iter_mut().zip(others) {
            moments.merge(other);
        }
    }

    pub fn estimate(self) -> Estimate {
        let freedom = self.count - 1.0;
        if freedom <= 0.0 {
            return Estimate { mean: self.mean, ci95: None };
        }
        let standard_error = (self.squares / freedom / self.count).sqrt();
        Estimate { mean: self.mean, ci95: Some(student(freedom) * standard_error) }
    }
}

/// The 97.5% point of Student's t: tabled, then by its Cornish–Fisher expansion.
fn student(freedom: f64) -> f64 {
    const FIRST: [f64; 5] = [12.706, 4.303, 3.182, 2.776, 2.571];
    let expansion = || 1.959_964 + (2.372_27 + (2.822_5 + 2.555_8 / freedom) / freedom) / freedom;
    FIRST.get(freedom as usize - 1).copied().unwrap_or_else(expansion)
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct Estimate {
    pub mean: f64,
    /// Half the width of the 95% interval. One replication gives none.
    pub ci95: Option<f64>,
}

impl Estimate {
    /// Whether the interval leaves out zero, by more than sums of floats can be off.
    pub fn is_clear(self) -> bool {
        const ROUNDING: f64 = 1e-9;
        self.ci95.is_some_and(|half_width| self.mean.abs() > half_width + ROUNDING)
    }

    pub fn is_clearly_negative(self) -> bool {
        self.mean < 0.0 && self.is_clear()
    }

    /// Without its sign.
    pub fn size(self) -> Self {
        Self { mean: self.mean.abs(), ..self }
    }

    /// The top of the interval.
    pub fn high(self) -> f64 {
        self.mean + self.ci95.unwrap_or_default()
    }

    /// The mean alone.
    pub fn short(self) -> String {
        format!("{:.*}", self.places(), self.mean)
    }

    /// Decimals enough for about three figures.
    fn places(self) -> usize {
        match self.mean.abs() {
            ..10.0 => 2,
            ..100.0 => 1,
            _ => 0,
        }
    }
}

/// `4.34 ±0.06`, and with `{:+}` a sign as well.
impl fmt::Display for Estimate {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let places = self.places();
        if f.sign_plus() {
            write!(f, "{:+.places$}", self.mean)?;
        } else {
            write!(f, "{:.places$}", self.mean)?;
        }
        self.ci95.map_or(Ok(()), |half_width| write!(f, " ±{half_width:.places$}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn moments(values: &[f64]) -> Moments {
        let mut moments = Moments::default();
        for &value in values {
            moments.add(value);
        }
        moments
    }

    #[test]
    fn merged_halves_give_the_textbook_interval() {
        let mut all = moments(&[2.0, 4.0, 4.0]);
        all.merge(moments(&[4.0, 5.0, 5.0, 7.0, 9.0]));
        // The standard deviation is 2.138, and t with 7 degrees of freedom is 2.365.
        assert_eq!(all.estimate().to_string(), "5.00 ±1.79");
    }

    #[test]
    fn one_value_has_no_interval() {
        assert_eq!(moments(&[3.0]).estimate(), Estimate { mean: 3.0, ci95: None });
    }
}
