//! The different calendars that a problem's machines keep. Each is a clock of working time.

use std::collections::HashMap;

use crate::shop::{Calendar, PerMachine, Problem};

/// The clock that never stops. Work of zero length goes by it, on any machine.
pub const WALL: usize = 0;

pub struct Clocks {
    /// No two are equal.
    pub calendars: Vec<Calendar>,
    /// An index into them.
    pub of_machine: PerMachine<usize>,
}

impl Clocks {
    pub fn of(problem: &Problem) -> Self {
        let mut calendars = vec![Calendar::default()];
        let mut known = HashMap::new();
        let mut of_machine = PerMachine::new();
        for calendar in &problem.calendars {
            if calendar.is_always_open() {
                of_machine.push(WALL);
                continue;
            }
            let clock = *known.entry(calendar).or_insert(calendars.len());
            if clock == calendars.len() {
                calendars.push(calendar.clone());
            }
            of_machine.push(clock);
        }
        Self { calendars, of_machine }
    }
}
