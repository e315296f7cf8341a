//! The least working time between two tasks of a machine, whatever goes between them.
//!
//! A direct changeover need not be the quickest: a short task of a third family may save time.

use crate::shop::{FamilyId, MachineId, MachineOption, Problem, Time};

/// Shortest paths take the cube of this: a few milliseconds. A judgement.
const MOST_FAMILIES: usize = 128;

pub struct LeastGaps {
    /// Sorted. Empty if there are too many.
    families: Vec<FamilyId>,
    /// From being set up for one family to having done a task of another.
    detours: Vec<Vec<Time>>,
    /// No detour is quicker than this.
    shortest_task: Time,
}

impl LeastGaps {
    pub fn of(problem: &Problem, machine: MachineId) -> Self {
        if !problem.has_changeovers() {
            return Self { families: Vec::new(), detours: Vec::new(), shortest_task: Time::ZERO };
        }
        let options = problem.options.iter().filter(|option| option.machine == machine);
        let options: Vec<_> = options.collect();
        let shortest_task = options.iter().map(|option| option.duration).min().unwrap_or_default();
        let mut families: Vec<_> = options.iter().map(|option| option.family).collect();
        families.push(problem.mounted(machine));
        families.sort_unstable();
        families.dedup();
        if families.len() > MOST_FAMILIES {
            return Self { families: Vec::new(), detours: Vec::new(), shortest_task };
        }

        let mut detours = vec![vec![Time::NEVER; families.len()]; families.len()];
        for option in options {
            let to = families.partition_point(|&family| family < option.family);
            for (row, &from) in detours.iter_mut().zip(&families) {
                row[to] = row[to].min(problem.changeover(from, option) + option.duration);
            }
        }
        for via in 0..families.len() {
            let onward = detours[via].clone();
            for row in &mut detours {
                let first_leg = row[via];
                for (detour, &second_leg) in row.iter_mut().zip(&onward) {
                    *detour = (first_leg + second_leg).min(*detour);
                }
            }
        }
        Self { families, detours, shortest_task }
    }

    pub fn least(&self, problem: &Problem, from: FamilyId, to: &MachineOption) -> Time {
        let direct = problem.changeover(from, to);
        if direct <= self.shortest_task {
            return direct;
        }
        let Ok(from) = self.families.binary_search(&from) else { return self.shortest_task };
        let detours = self.detours[from].iter().zip(&self.families);
        detours.map(|(&detour, &via)| detour + problem.changeover(via, to)).fold(direct, Time::min)
    }
}
