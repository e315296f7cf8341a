//! Moving an operation in its machine's priority list.

use super::Workspace;
use crate::plan::{Cycle, Origin, Sequences};
use crate::shop::{Constraint, Edit, Invalid, OpId, Problem};

impl Workspace {
    /// Moves `op` just past `other` on their machine, with everything that depends on it.
    /// The move is imposed as an order, or the next re-plan would take it back.
    pub fn move_past(&mut self, op: OpId, other: OpId) -> Result<(), Invalid> {
        let shop = self.shop();
        let plan = self.good_plan().ok_or(Invalid::new("the plan does not fit; re-plan first"))?;
        let machine = plan.machine(shop, op);
        let name = &shop.machine(machine).name;
        if shop.machine(machine).is_unlimited {
            return Err(Invalid::new(format!("{name} has no queue, so its work has no order")));
        }
        if plan.machine(shop, other) != machine {
            return Err(Invalid::new(format!("{} is not on {name}", shop.op_name(other))));
        }
        let problem = Problem::new(shop);
        let cycle = |cycle: Cycle| {
            Invalid::new(format!("that would make a cycle: {}", cycle.describe(shop)))
        };
        let mut sequences = Sequences::of(&problem, plan).map_err(cycle)?;
        let list = &mut sequences.0[machine];
        let place = |op| {
            let place = list.iter().position(|&task| problem.tasks[task].op == op);
            place.ok_or_else(|| Invalid::new(format!("{} has started", shop.op_name(op))))
        };
        let from = place(op)?;
        let to = place(other)?;
        let task = list.remove(from);
        list.insert(to, task);

        let order =
            if to < from { Constraint::Order(op, other) } else { Constraint::Order(other, op) };
        let lines = [Edit::Impose(order).line(shop)];
        let ordered = self.edited(&lines)?.shop;
        let moved = sequences.plan(&ordered, &Problem::new(&ordered)).map_err(cycle)?;
        self.edit_with_plan(&lines, moved, Origin::Hand)
    }
}
