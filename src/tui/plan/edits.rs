//! Edits that act on the selection. Each offers an edit line with the likely value filled in.

use super::{Focus, gantt, tables};
use crate::plan::Slot;
use crate::shop::edit::{exact_moment, op_word, quote};
use crate::shop::{Constraint, Edit, Job, Objective, OpId, Shop, Time};
use crate::solve::Method;
use crate::tui::app::App;
use crate::tui::dialog::Menu;
use crate::tui::{editing, file, planner};

/// The selection, as the words of an edit line.
pub struct Selected<'a> {
    shop: &'a Shop,
    id: OpId,
    data: &'a Job,
    /// At now, if the operation is not planned.
    slot: Slot,
    late: Time,
    op: String,
    job: String,
    /// The machine or, if that is folded away, its centre.
    row: String,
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

/// The start of a line, the value to offer for the rest, and a hint.
type Offer = (String, String, &'static str);

fn selected(app: &App) -> Option<Selected<'_>> {
    let (shop, plan, id) = (&**app.shop(), app.workspace.plan(), app.selected?);
    let (data, operation) = (shop.job_of(id), shop.op(id));
    let machine = plan.machine(shop, id);
    let expected = plan.expected(shop, id);
    let unplanned = Slot::new(machine, shop.now(), shop.now() + expected);
    let row = gantt::rows(app).of_machine(machine)?.resource;
    Some(Selected {
        shop,
        id,
        data,
        slot: plan.slot(id).unwrap_or(unplanned),
        late: plan.tardiness(shop, operation.job),
        op: op_word(shop, id),
        job: quote(&data.name),
        row: quote(shop.resource_name(row)),
    })
}

pub fn ask(app: &mut App, offer: fn(&Selected) -> Offer) {
    if let Some((start, value, hint)) = selected(app).as_ref().map(offer) {
        let dates =
            if app.shop().clock().is_some() { " · lengths are hours, moments dates" } else { "" };
        editing::prompt(app, start, value, &format!("{hint}{dates}"));
    }
}

fn apply(app: &mut App, line: fn(&Selected) -> String) {
    if let Some(line) = selected(app).as_ref().map(line) {
        editing::apply_or_complain(app, &line);
    }
}

pub fn due(s: &Selected) -> Offer {
    let value = s.data.due.map(|due| s.at(due)).unwrap_or_default();
    (format!("due {}", s.job), value, "The new due date; +2 and -2 are relative")
}

pub fn release(s: &Selected) -> Offer {
    (
        format!("release {}", s.job),
        s.at(s.data.release),
        "When the job can start; +2 and -2 are relative",
    )
}

pub fn weight(s: &Selected) -> Offer {
    (
        format!("weight {}", s.job),
        s.data.weight.to_string(),
        "What a unit of the job's lateness costs",
    )
}

/// Where the options' run times differ, only the planned one is changed.
pub fn time(s: &Selected) -> Offer {
    let mut options = s.shop.given_options(s.id);
    let planned = options.clone().find(|&(machine, _)| machine == s.slot.machine);
    let run_time = planned.map_or(Time::ZERO, |(_, option)| option.expected);
    let has_setup = planned.is_some_and(|(_, option)| option.setup > Time::ZERO);
    let value = run_time.to_string();
    if options.all(|(_, option)| option.expected == run_time) {
        let hint = match has_setup {
            true => "The run time, without the setup; +2 and -2 are relative",
            false => "The expected time; +2 and -2 are relative",
        };
        return (format!("time {}", s.op), value, hint);
    }
    let machine = quote(&s.shop.machine(s.slot.machine).name);
    let hint = match has_setup {
        true => "The run time on this machine, without the setup; +2 and -2 are relative",
        false => "The expected time on this machine; +2 and -2 are relative",
    };
    (format!("option {} {machine}", s.op), value, hint)
}

pub fn pin(s: &Selected) -> Offer {
    (format!("pin {}", s.op), s.at(s.slot.start), "The operation starts exactly then")
}

pub fn relax(s: &Selected) -> Offer {
    (
        format!("relax {}", s.job),
        s.late.to_string(),
        "This much lateness is acceptable; the due date stays",
    )
}

pub fn buffer(s: &Selected) -> Offer {
    let hint = "Be done this many working hours before the due date, which stays";
    (format!("buffer {}", s.job), String::new(), hint)
}

pub fn overtime(s: &Selected) -> Offer {
    let value = s.amount(|c| if let Constraint::Overtime(_, time) = c { Some(time) } else { None });
    (format!("overtime {}", s.op), value, "How much of the operation is done outside regular time")
}

pub fn overlap(s: &Selected) -> Offer {
    let value = s.amount(|c| if let Constraint::Overlap(_, time) = c { Some(time) } else { None });
    (
        format!("overlap {}", s.op),
        value,
        "How long before the previous step ends this one may start",
    )
}

pub fn down(s: &Selected) -> Offer {
    let value = format!("{} {}", s.at(s.slot.start), s.at(s.slot.end));
    (
        format!("down {}", s.row),
        value,
        "Closed from when to when; +4 as the end counts from the start",
    )
}

pub fn shift(s: &Selected) -> Offer {
    let closure = s
        .shop
        .calendar(s.slot.machine)
        .closures(s.slot.start..s.slot.end + Time::WEEK)
        .max_by_key(|closed| ((closed.end - closed.start).min(Time::units(4)), -closed.start));
    let value = closure.map(|closed| format!("{} +4", s.at(closed.start))).unwrap_or_default();
    (format!("shift {}", s.row), value, "An extra shift from when to when")
}

pub fn now(s: &Selected) -> Offer {
    (
        "now".to_owned(),
        s.at(s.shop.now()),
        "The present; +8 is relative. Nothing new starts before it",
    )
}

pub fn started(s: &Selected) -> Offer {
    let hint = match s.shop.sole_machine(s.id) {
        Some(_) => "When it started; \"none\" takes that back",
        None => "When it started; add \"on MACHINE\" if not as planned; \"none\" takes that back",
    };
    (format!("started {}", s.op), s.at(s.slot.start), hint)
}

pub fn finished(s: &Selected) -> Offer {
    let value = format!("{} {}", s.at(s.slot.start), s.at(s.slot.end));
    let hint = match s.shop.sole_machine(s.id) {
        Some(_) => "When it started and when it ended",
        None => "When it started and when it ended; add \"on MACHINE\" if not as planned",
    };
    (format!("finished {}", s.op), value, hint)
}

pub fn add(app: &mut App) {
    let shop = app.shop();
    let stem = if shop.jobs().is_empty() || shop.name == file::UNTITLED { "" } else { "rush" };
    let name = (1..).map(|n| format!("{stem}{n}")).find(|name| shop.job_named(name).is_none());
    let places: Vec<_> = shop.resources().map(|resource| shop.resource_name(resource)).collect();
    let example = match places[..] {
        [first, .., last] => format!("{}:2 {}:3", quote(first), quote(last)),
        _ => "Saw:2 Mill:3".to_owned(),
    };
    let due = exact_moment(shop, shop.now() + Time::DAY);
    let hint = format!("A name and a route, like {example} due {due} · +Drill:2 adds a machine");
    editing::prompt_after(app, "add".to_owned(), &format!("{} ", name.unwrap_or_default()), &hint);
}

pub fn remove(app: &mut App) {
    apply(app, |s| format!("remove {}", s.job));
}

pub fn toggle_firm(app: &mut App) {
    apply(app, |s| {
        let is_firm = s.shop.constraints().contains(&Constraint::Firm(s.shop.op(s.id).job));
        format!("{}firm {}", if is_firm { "lift " } else { "" }, s.job)
    });
}

/// Lifts the constraint under the cursor; on the chart, those of the operation or else its job.
pub fn free(app: &mut App) {
    let (shop, Some(op)) = (app.shop().clone(), app.selected) else { return };
    let constraints = shop.constraints().iter();
    let line = match shop.constraints().get(app.plan.imposed) {
        Some(&chosen) if app.plan.focus == Focus::Imposed => Edit::Lift(chosen).line(&shop),
        _ if shop.is_frozen(op) || constraints.clone().any(|c| c.ops().any(|it| it == op)) => {
            format!("free {}", op_word(&shop, op))
        }
        _ => match constraints.copied().find(|goal| goal.job() == Some(shop.op(op).job)) {
            Some(goal) => Edit::Lift(goal).line(&shop),
            None => return app.say(format!("Nothing is imposed on {}", shop.op_name(op))),
        },
    };
    editing::apply_or_complain(app, &line);
}

/// Moves the selection one place up or down its priority list.
pub fn nudge(app: &mut App, by: isize) {
    let Some(machine) = app.selected_machine() else {
        return app.say("That operation is not on a priority list");
    };
    if app.shop().machine(machine).is_unlimited {
        let name = &app.shop().machine(machine).name;
        return app.say(format!("{name} has no queue, so its work has no order"));
    }
    let (entries, table) = tables::list(app);
    let neighbour = table.cursor.and_then(|place| entries.get(place.checked_add_signed(by)?));
    match app.selected.zip(neighbour.map(|entry| entry.op)) {
        Some((op, other)) => move_past(app, op, other),
        None if table.cursor.is_none() => app.say("That operation is not on a priority list"),
        None => {
            app.say(format!("It is already {} on its list", if by < 0 { "first" } else { "last" }))
        }
    }
}

pub fn move_past(app: &mut App, op: OpId, other: OpId) {
    match app.workspace.move_past(op, other) {
        Ok(()) => planner::after_edit(app),
        Err(why) => app.complain(format!("Cannot move {}: {why}", app.shop().op_name(op))),
    }
}

pub fn choose_objective(app: &mut App) {
    let all = Objective::ALL;
    let menu = all.into_iter().fold(Menu::new("Minimise"), |menu, objective| {
        let line = Edit::Objective(objective).line(app.shop());
        menu.item(None, &objective.label(), move |app| editing::apply_or_complain(app, &line))
    });
    app.ask(menu.cursor(app.shop().objective as usize));
}

pub fn count_priorities(app: &mut App) {
    let line = Edit::Objective(Objective::WeightedTardiness).line(app.shop());
    editing::apply_or_complain(app, &line);
}

pub fn choose_method(app: &mut App) {
    let menu = Menu::new("Plan with").text("Later re-plans use the same method.");
    let menu = Method::all().fold(menu, |menu, method| {
        menu.item(None, method.name(), move |app| {
            app.planner.method = method;
            planner::replan(app, method);
        })
    });
    app.ask(
        menu.cursor(Method::all().position(|method| method == app.planner.method).unwrap_or(0)),
    );
}

pub fn toggle_automatic(app: &mut App) {
    app.planner.is_automatic ^= true;
    app.say(match app.planner.is_automatic {
        true => "Each edit is now followed by a re-plan".to_owned(),
        false => format!("Edits now leave the plan alone; {} re-plans", app.key_of("replan")),
    });
}
