//! Prompts for what a routing holds beside machines and run times, and for splitting a lot.

use crate::shop::edit::{op_word, quote};
use crate::shop::{OpId, Time};
use crate::tui::action::Action;
use crate::tui::desk::Desk;
use crate::tui::dialog::Menu;
use crate::tui::{edit_line, phrases};
use crate::words::capitalised;

type Ask = fn(&Desk, OpId) -> Action;

/// Each part of the selected operation's routing as it is, to choose one to change.
pub fn choose(desk: &Desk) -> Action {
    let Some(op) = desk.selected else { return Action::None };
    let shop = desk.shop().clone();
    let plan = desk.workspace.plan().clone();
    let operation = shop.op(op);
    let machine = plan.machine(&shop, op);
    let place = &shop.machine(machine).name;
    let length = |time| shop.short_length(time);
    let needs = phrases::needs(&shop, &plan, op).unwrap_or_else(|| "needs nothing".to_owned());
    let pieces = shop.job_of(op).quantity.map(|pieces| pieces.to_string());
    let items: [(char, String, Ask); 9] = [
        ('s', format!("Setup: {}", length(shop.setup_on(op, machine))), setup),
        ('f', format!("Family: {}", or_none(operation.family.as_deref())), family),
        ('F', "Family of the whole job".to_owned(), job_family),
        ('w', format!("Wait after it: {}", length(operation.wait)), wait),
        ('n', capitalised(&needs), need),
        ('c', format!("A changeover time on {place}"), changeover),
        (
            'm',
            format!("Mounted on {place}: {}", or_none(shop.mounted()[machine].as_deref())),
            mounted,
        ),
        ('q', format!("Quantity: {}", or_none(pieces.as_deref())), quantity),
        ('x', "Split the lot".to_owned(), split),
    ];
    let menu = Menu::new(&format!("Routing of {}", shop.op_name(op)));
    Action::ask(
        items
            .into_iter()
            .fold(menu, |menu, (key, label, ask)| menu.item(key, &label, ask(desk, op))),
    )
}

pub fn split_selected(desk: &Desk) -> Action {
    desk.selected.map_or(Action::None, |op| split(desk, op))
}

fn or_none(text: Option<&str>) -> &str {
    text.unwrap_or("none")
}

fn split(desk: &Desk, op: OpId) -> Action {
    let shop = desk.shop();
    let job = shop.job_of(op);
    let part = shop.part_name(shop.op(op).job);
    let hint = match job.quantity {
        Some(pieces) => {
            format!("How many of its {pieces} become job {part}, or a share such as 25%")
        }
        None => format!("The share that becomes job {part}; the job has no quantity to count in"),
    };
    edit_line::ask(format!("split {}", quote(&job.name)), "50%".to_owned(), &hint)
}

fn setup(desk: &Desk, op: OpId) -> Action {
    let shop = desk.shop();
    let time = shop.setup_on(op, desk.workspace.plan().machine(shop, op));
    let hint = match shop.op(op).family {
        Some(_) => "The changeover to it where no rule gives one",
        None => "The first part of the operation, done with the job present",
    };
    ask_length(desk, format!("setup {}", op_word(shop, op)), time, hint)
}

fn wait(desk: &Desk, op: OpId) -> Action {
    let shop = desk.shop();
    let hint = "How long the job then cools, dries or travels, by the clock";
    ask_length(desk, format!("wait {}", op_word(shop, op)), shop.op(op).wait, hint)
}

fn ask_length(desk: &Desk, start: String, time: Time, hint: &str) -> Action {
    let unit = if desk.shop().clock().is_some() { " · hours, or h:mm" } else { "" };
    edit_line::ask(start, time.to_string(), &format!("{hint}{unit}"))
}

/// With nothing offered, Tab goes through all the names.
fn ask_name(start: String, hint: &str) -> Action {
    edit_line::ask_after(start, "", &format!("{hint} · tab completes"))
}

fn family(desk: &Desk, op: OpId) -> Action {
    let start = format!("family {}", op_word(desk.shop(), op));
    ask_name(start, "What the machine must be set up for, or \"none\"")
}

fn job_family(desk: &Desk, op: OpId) -> Action {
    let start = format!("family {}", quote(&desk.shop().job_of(op).name));
    ask_name(start, "The family of every step, or \"none\"")
}

fn need(desk: &Desk, op: OpId) -> Action {
    let start = format!("needs {}", op_word(desk.shop(), op));
    ask_name(start, "Another job or step to wait for; \"none\" drops them all")
}

fn mounted(desk: &Desk, op: OpId) -> Action {
    let start = format!("mounted {}", machine_word(desk, op));
    ask_name(start, "The family that it is set up for now, or \"none\"")
}

/// Offers the changeover that the plan has before the operation, so that only a time is needed.
fn changeover(desk: &Desk, op: OpId) -> Action {
    let shop = desk.shop();
    let from = desk.workspace.plan().family_before(shop, op);
    let from = from.map_or_else(|| "none".to_owned(), |from| quote(&from));
    let families = shop.op(op).family.as_ref().map(|to| format!("{from} {} ", quote(to)));
    let start = format!("changeover {}", machine_word(desk, op));
    let hint = "From, to and the time, such as: red white 2 · * is any · tab completes";
    edit_line::ask_after(start, &families.unwrap_or_default(), hint)
}

fn quantity(desk: &Desk, op: OpId) -> Action {
    let job = desk.shop().job_of(op);
    let value = job.quantity.map(|pieces| pieces.to_string()).unwrap_or_default();
    let hint = "The pieces in the lot, or \"none\"; the times stay as they are";
    edit_line::ask(format!("quantity {}", quote(&job.name)), value, hint)
}

fn machine_word(desk: &Desk, op: OpId) -> String {
    let shop = desk.shop();
    quote(&shop.machine(desk.workspace.plan().machine(shop, op)).name)
}
