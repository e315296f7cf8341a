//! The key that freezes today's lists.

use crate::shop::Time;
use crate::shop::edit::exact_moment;
use crate::tui::app::App;
use crate::tui::editing;
use crate::words::count;

/// Freezes through today, or thaws if that has been done. A shop without dates is asked until when.
pub fn toggle(app: &mut App) {
    if app.workspace.good_plan().is_none() {
        return app.complain("Nothing to freeze: the plan does not fit the shop");
    }
    let shop = app.shop().clone();
    let Some(until) = end_of_today(app) else { return ask(app) };
    if shop.frozen_until() >= Some(until) {
        return editing::apply_or_complain(app, "freeze none");
    }
    if let Err(why) = editing::apply(app, &format!("freeze {}", exact_moment(&shop, until))) {
        return app.complain(why);
    }
    app.say(format!(
        "{} frozen through {}; {} again thaws them",
        count(app.shop().frozen().count(), "operation"),
        shop.due_moment(until),
        app.key_of("freeze-today")
    ));
}

/// In the evening or on a day off, the next day with work is the one whose lists are at stake.
fn end_of_today(app: &App) -> Option<Time> {
    let shop = app.shop();
    let clock = shop.clock()?;
    let waiting = app.workspace.plan().slots().filter(|(op, _)| !shop.progress().contains_key(op));
    let in_house = waiting.filter(|(_, slot)| !shop.machine(slot.machine).is_unlimited);
    let next = in_house.map(|(_, slot)| slot.start).min().unwrap_or(shop.now());
    Some(clock.midnight(clock.at(next).date()) + Time::DAY)
}

fn ask(app: &mut App) {
    let slot = app.selected.and_then(|op| app.workspace.plan().slot(op));
    let until = slot.map(|slot| exact_moment(app.shop(), slot.end)).unwrap_or_default();
    let hint = "What starts before then keeps its machine and order; \"none\" thaws it all";
    editing::prompt(app, "freeze".to_owned(), until, hint);
}
