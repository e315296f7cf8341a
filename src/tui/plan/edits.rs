//! Edits that act on the selection. Each offers an edit line with the likely value filled in.

use super::{Focus, PlanView, gantt, list};
use crate::plan::{Method, Slot};
use crate::shop::edit::{exact_moment, op_word, quote};
use crate::shop::{Constraint, Edit, Job, Objective, OpId, Shop, Time};
use crate::tui::action::Action;
use crate::tui::desk::{Change, Desk};
use crate::tui::dialog::Menu;
use crate::tui::{edit_line, file};

/// The selection, as the words of an edit line.
pub struct Selected<'a> {
    shop: &'a Shop,
    id: OpId,
    job: &'a Job,
    /// At now, if the operation is not planned.
    slot: Slot,
    late: Time,
    op_word: String,
    job_word: String,
    /// The machine or, if that is folded away, its centre.
    row_word: String,
}

impl Selected<'_> {
    fn at(&self, time: Time) -> String {
        exact_moment(self.shop, time)
    }

    fn amount(&self, of: fn(Constraint) -> Option<Time>) -> String {
        let own = self.shop.constraints().iter().filter(|c| c.ops().any(|op| op == self.id));
        own.copied().find_map(of).map(|amount| amount.to_string()).unwrap_or_default()
    }
}

/// An edit line that is begun for the user.
pub struct Offer {
    start: String,
    /// The likely rest of the line.
    value: String,
    hint: &'static str,
}

fn selected<'a>(view: &PlanView, desk: &'a Desk) -> Option<Selected<'a>> {
    let id = desk.selected?;
    let shop = desk.shop();
    let plan = desk.workspace.plan();
    let job = shop.job_of(id);
    let operation = shop.op(id);
    let machine = plan.machine(shop, id);
    let expected = plan.expected(shop, id);
    let unplanned = Slot::new(machine, shop.now(), shop.now() + expected);
    let row = gantt::rows(view, desk).of_machine(machine)?.resource;
    Some(Selected {
        shop,
        id,
        job,
        slot: plan.slot(id).unwrap_or(unplanned),
        late: plan.tardiness(shop, operation.job),
        op_word: op_word(shop, id),
        job_word: quote(&job.name),
        row_word: quote(shop.resource_name(row)),
    })
}

pub fn ask(view: &PlanView, desk: &Desk, offer: fn(&Selected) -> Offer) -> Action {
    let Some(selected) = selected(view, desk) else { return Action::None };
    let Offer { start, value, hint } = offer(&selected);
    let dates =
        if desk.shop().clock().is_some() { " · lengths are hours, moments dates" } else { "" };
    edit_line::ask(start, value, &format!("{hint}{dates}"))
}

fn apply(view: &PlanView, desk: &Desk, line: fn(&Selected) -> String) -> Action {
    selected(view, desk).map_or(Action::None, |selected| Action::edit(line(&selected)))
}

pub fn due(selected: &Selected) -> Offer {
    let value = selected.job.due.map(|due| selected.at(due)).unwrap_or_default();
    let hint = "The new due date; +2 and -2 are relative";
    Offer { start: format!("due {}", selected.job_word), value, hint }
}

pub fn release(selected: &Selected) -> Offer {
    let hint = "When the job can start; +2 and -2 are relative";
    Offer {
        start: format!("release {}", selected.job_word),
        value: selected.at(selected.job.release),
        hint,
    }
}

pub fn weight(selected: &Selected) -> Offer {
    let hint = "What a unit of the job's lateness costs";
    Offer {
        start: format!("weight {}", selected.job_word),
        value: selected.job.weight.to_string(),
        hint,
    }
}

/// Where the options' run times differ, only the planned one is changed.
pub fn time(selected: &Selected) -> Offer {
    let mut options = selected.shop.given_options(selected.id);
    let planned = options.clone().find(|&(machine, _)| machine == selected.slot.machine);
    let run_time = planned.map_or(Time::ZERO, |(_, option)| option.expected);
    let has_setup = planned.is_some_and(|(_, option)| option.setup > Time::ZERO);
    let value = run_time.to_string();
    if options.all(|(_, option)| option.expected == run_time) {
        let hint = if has_setup {
            "The run time, without the setup; +2 and -2 are relative"
        } else {
            "The expected time; +2 and -2 are relative"
        };
        return Offer { start: format!("time {}", selected.op_word), value, hint };
    }
    let machine = quote(&selected.shop.machine(selected.slot.machine).name);
    let hint = if has_setup {
        "The run time on this machine, without the setup; +2 and -2 are relative"
    } else {
        "The expected time on this machine; +2 and -2 are relative"
    };
    Offer { start: format!("option {} {machine}", selected.op_word), value, hint }
}

pub fn pin(selected: &Selected) -> Offer {
    let hint = "The operation starts exactly then";
    Offer {
        start: format!("pin {}", selected.op_word),
        value: selected.at(selected.slot.start),
        hint,
    }
}

pub fn relax(selected: &Selected) -> Offer {
    let hint = "This much lateness is acceptable; the due date stays";
    Offer { start: format!("relax {}", selected.job_word), value: selected.late.to_string(), hint }
}

pub fn buffer(selected: &Selected) -> Offer {
    let hint = "Be done this many working hours before the due date, which stays";
    Offer { start: format!("buffer {}", selected.job_word), value: String::new(), hint }
}

pub fn overtime(selected: &Selected) -> Offer {
    let value =
        selected.amount(|c| if let Constraint::Overtime(_, time) = c { Some(time) } else { None });
    let hint = "How much of the operation is done outside regular time";
    Offer { start: format!("overtime {}", selected.op_word), value, hint }
}

pub fn overlap(selected: &Selected) -> Offer {
    let value =
        selected.amount(|c| if let Constraint::Overlap(_, time) = c { Some(time) } else { None });
    let hint = "How long before the previous step ends this one may start";
    Offer { start: format!("overlap {}", selected.op_word), value, hint }
}

pub fn down(selected: &Selected) -> Offer {
    let value = format!("{} {}", selected.at(selected.slot.start), selected.at(selected.slot.end));
    let hint = "Closed from when to when; +4 as the end counts from the start";
    Offer { start: format!("down {}", selected.row_word), value, hint }
}

pub fn shift(selected: &Selected) -> Offer {
    let closure = selected
        .shop
        .calendar(selected.slot.machine)
        .closures(selected.slot.start..selected.slot.end + Time::WEEK)
        .max_by_key(|closed| ((closed.end - closed.start).min(Time::units(4)), -closed.start));
    let value =
        closure.map(|closed| format!("{} +4", selected.at(closed.start))).unwrap_or_default();
    let hint = "An extra shift from when to when";
    Offer { start: format!("shift {}", selected.row_word), value, hint }
}

pub fn now(selected: &Selected) -> Offer {
    let hint = "The present; +8 is relative. Nothing new starts before it";
    Offer { start: "now".to_owned(), value: selected.at(selected.shop.now()), hint }
}

pub fn started(selected: &Selected) -> Offer {
    let hint = match selected.shop.sole_machine(selected.id) {
        Some(_) => "When it started; \"none\" takes that back",
        None => "When it started; add \"on MACHINE\" if not as planned; \"none\" takes that back",
    };
    Offer {
        start: format!("started {}", selected.op_word),
        value: selected.at(selected.slot.start),
        hint,
    }
}

pub fn finished(selected: &Selected) -> Offer {
    let value = format!("{} {}", selected.at(selected.slot.start), selected.at(selected.slot.end));
    let hint = match selected.shop.sole_machine(selected.id) {
        Some(_) => "When it started and when it ended",
        None => "When it started and when it ended; add \"on MACHINE\" if not as planned",
    };
    Offer { start: format!("finished {}", selected.op_word), value, hint }
}

pub fn add(desk: &Desk) -> Action {
    let shop = desk.shop();
    let stem = if shop.jobs().is_empty() || shop.name == file::UNTITLED { "" } else { "rush" };
    let name = (1..).map(|n| format!("{stem}{n}")).find(|name| shop.job_named(name).is_none());
    let places: Vec<_> = shop.resources().map(|resource| shop.resource_name(resource)).collect();
    let example = match places[..] {
        [first, .., last] => format!("{}:2 {}:3", quote(first), quote(last)),
        _ => "Saw:2 Mill:3".to_owned(),
    };
    let due = exact_moment(shop, shop.now() + Time::DAY);
    let hint = format!("A name and a route, like {example} due {due} · +Drill:2 adds a machine");
    edit_line::ask_after("add".to_owned(), &format!("{} ", name.unwrap_or_default()), &hint)
}

pub fn remove(view: &mut PlanView, desk: &Desk) -> Action {
    apply(view, desk, |selected| format!("remove {}", selected.job_word))
}

pub fn toggle_firm(view: &mut PlanView, desk: &Desk) -> Action {
    apply(view, desk, |selected| {
        let is_firm = selected
            .shop
            .constraints()
            .contains(&Constraint::Firm(selected.shop.op(selected.id).job));
        format!("{}firm {}", if is_firm { "lift " } else { "" }, selected.job_word)
    })
}

/// Lifts the constraint under the cursor; on the chart, those of the operation or else its job.
pub fn free(view: &mut PlanView, desk: &Desk) -> Action {
    let Some(op) = desk.selected else { return Action::None };
    let shop = desk.shop();
    if view.focus == Focus::Imposed
        && let Some(&chosen) = shop.constraints().get(view.imposed)
    {
        return Action::edit(Edit::Lift(chosen).line(shop));
    }
    if shop.is_frozen(op) || shop.constraints().iter().any(|c| c.ops().any(|it| it == op)) {
        return Action::edit(format!("free {}", op_word(shop, op)));
    }
    match shop.constraints().iter().find(|goal| goal.job() == Some(shop.op(op).job)) {
        Some(&goal) => Action::edit(Edit::Lift(goal).line(shop)),
        None => Action::say(format!("Nothing is imposed on {}", shop.op_name(op))),
    }
}

/// Moves the selection one place up or down its priority list.
pub fn nudge(desk: &Desk, by: isize) -> Action {
    let unlisted = || Action::say("That operation is not on a priority list");
    let Some(machine) = desk.selected_machine() else { return unlisted() };
    let machine = desk.shop().machine(machine);
    if machine.is_unlimited {
        return Action::say(format!("{} has no queue, so its work has no order", machine.name));
    }
    let (entries, table) = list::entries(desk);
    let Some(index) = table.cursor else { return unlisted() };
    match index.checked_add_signed(by).and_then(|index| entries.get(index)) {
        Some(neighbour) => move_past(desk, entries[index].op, neighbour.op),
        None => {
            let end = if by < 0 { "first" } else { "last" };
            Action::say(format!("It is already {end} on its list"))
        }
    }
}

pub fn move_past(desk: &Desk, op: OpId, other: OpId) -> Action {
    let name = desk.shop().op_name(op);
    Action::from(Change::MovePast(op, other))
        .or_else(move |why| Action::refuse(format!("Cannot move {name}: {why}")))
}

pub fn choose_objective(desk: &Desk) -> Action {
    let menu = Objective::ALL.into_iter().fold(Menu::new("Minimise"), |menu, objective| {
        let line = Edit::Objective(objective).line(desk.shop());
        menu.item(None, &objective.label(), Action::edit(line))
    });
    Action::ask(menu.cursor(desk.shop().objective as usize))
}

pub fn count_priorities(desk: &Desk) -> Action {
    Action::edit(Edit::Objective(Objective::WeightedTardiness).line(desk.shop()))
}

pub fn choose_method(desk: &Desk) -> Action {
    let menu = Menu::new("Plan with").text("Later re-plans use the same method.");
    let menu = Method::all()
        .fold(menu, |menu, method| menu.item(None, method.name(), Change::ChooseMethod(method)));
    let present = Method::all().position(|method| method == desk.planner.method);
    Action::ask(menu.cursor(present.unwrap_or(0)))
}
