//! A shop's operations, moments and lengths, as people read them.

use super::{Clock, OpId, Shop, Time};

impl Shop {
    /// `6.1`, for people.
    pub fn op_name(&self, op: OpId) -> String {
        format!("{}.{}", self.job_of(op).name, self.step(op))
    }

    /// The name of the step before, for an operation that has one.
    pub fn previous_name(&self, op: OpId) -> String {
        format!("{}.{}", self.job_of(op).name, self.step(op) - 1)
    }

    /// What a step needs: `job 7` for a last step, and `7.1` for any other.
    pub fn awaited_name(&self, needed: OpId) -> String {
        match self.next(needed) {
            Some(_) => self.op_name(needed),
            None => format!("job {}", self.job_of(needed).name),
        }
    }

    /// A moment, for people: `34`, or `Tue 5 Jan 16:30` in a dated shop.
    pub fn moment(&self, time: Time) -> String {
        match self.clock() {
            Some(clock) if !time.is_never() => clock.short(time),
            _ => time.short(),
        }
    }

    /// The same for a table's column: `5 Jan 16:30`.
    pub fn brief_moment(&self, time: Time) -> String {
        match self.clock() {
            Some(clock) if !time.is_never() => clock.brief(time),
            _ => time.short(),
        }
    }

    /// [`Shop::moment`] for a due date.
    pub fn due_moment(&self, due: Time) -> String {
        self.clock().map_or_else(|| due.short(), |clock| clock.as_due(due, Clock::short))
    }

    /// [`Shop::brief_moment`] for a due date.
    pub fn brief_due_moment(&self, due: Time) -> String {
        self.clock().map_or_else(|| due.short(), |clock| clock.as_due(due, Clock::brief))
    }

    /// A length of time, for people: `2.5`, or `2.5 h` in a dated shop.
    pub fn length(&self, time: Time) -> String {
        time.short() + if self.clock().is_some() { " h" } else { "" }
    }

    /// The same for a setup or a changeover, which the floor counts in minutes: `1 h 30 min`.
    pub fn short_length(&self, time: Time) -> String {
        if self.clock().is_none() || time <= Time::ZERO {
            return self.length(time);
        }
        let seconds = (time.to_f64() * 3600.0).round().max(1.0) as u64;
        let parts = [(seconds / 3600, "h"), (seconds / 60 % 60, "min"), (seconds % 60, "s")];
        let used = parts.into_iter().filter(|&(count, _)| count > 0);
        used.map(|(count, unit)| format!("{count} {unit}")).collect::<Vec<_>>().join(" ")
    }
}
