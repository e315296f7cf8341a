//! The key that freezes today's lists.

use super::PlanView;
use crate::shop::Time;
use crate::shop::edit::exact_moment;
use crate::tui::action::Action;
use crate::tui::desk::Desk;
use crate::tui::edit_line;
use crate::words::count;

/// Freezes through today, or thaws if that has been done. A shop without dates is asked until when.
pub fn toggle(desk: &Desk) -> Action {
    if desk.workspace.good_plan().is_none() {
        return Action::refuse("Nothing to freeze: the plan does not fit the shop");
    }
    let Some(until) = end_of_today(desk) else { return ask(desk) };
    if desk.shop().frozen_until() >= Some(until) {
        return Action::edit("freeze none");
    }
    let report = move |_: &mut PlanView, desk: &Desk| {
        Action::say(format!(
            "{} frozen through {}; {} again thaws them",
            count(desk.shop().frozen().count(), "operation"),
            desk.shop().due_moment(until),
            desk.key_of("freeze-today")
        ))
    };
    Action::edit(format!("freeze {}", exact_moment(desk.shop(), until)))
        .then(Action::update(report))
}

/// In the evening or on a day off, the next day with work is the one whose lists are at stake.
fn end_of_today(desk: &Desk) -> Option<Time> {
    let shop = desk.shop();
    let clock = shop.clock()?;
    let waiting = desk.workspace.plan().slots().filter(|(op, _)| !shop.progress().contains_key(op));
    let in_house = waiting.filter(|(_, slot)| !shop.machine(slot.machine).is_unlimited);
    let next = in_house.map(|(_, slot)| slot.start).min().unwrap_or(shop.now());
    Some(clock.midnight(clock.at(next).date()) + Time::DAY)
}

fn ask(desk: &Desk) -> Action {
    let slot = desk.selected.and_then(|op| desk.workspace.plan().slot(op));
    let until = slot.map(|slot| exact_moment(desk.shop(), slot.end)).unwrap_or_default();
    let hint = "What starts before then keeps its machine and order; \"none\" thaws it all";
    edit_line::ask("freeze".to_owned(), until, hint)
}
