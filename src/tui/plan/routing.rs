//! Prompts for what a routing holds beside machines and run times, and for splitting a lot.

use crate::shop::edit::{op_word, quote};
use crate::shop::{OpId, Time};
use crate::tui::app::App;
use crate::tui::dialog::Menu;
use crate::tui::{editing, phrases};
use crate::words::capitalised;

type Ask = fn(&mut App, OpId);

/// Each part of the selected operation's routing as it is, to choose one to change.
pub fn choose(app: &mut App) {
    let Some(op) = app.selected else { return };
    let (shop, plan) = (app.shop().clone(), app.workspace.plan().clone());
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
    app.ask(
        items
            .into_iter()
            .fold(menu, |menu, (key, label, ask)| menu.item(key, &label, move |app| ask(app, op))),
    );
}

pub fn split_selected(app: &mut App) {
    if let Some(op) = app.selected {
        split(app, op);
    }
}

fn or_none(text: Option<&str>) -> &str {
    text.unwrap_or("none")
}

fn split(app: &mut App, op: OpId) {
    let shop = app.shop();
    let job = shop.job_of(op);
    let part = shop.part_name(shop.op(op).job);
    let hint = match job.quantity {
        Some(pieces) => {
            format!("How many of its {pieces} become job {part}, or a share such as 25%")
        }
        None => format!("The share that becomes job {part}; the job has no quantity to count in"),
    };
    editing::prompt(app, format!("split {}", quote(&job.name)), "50%".to_owned(), &hint);
}

fn setup(app: &mut App, op: OpId) {
    let shop = app.shop();
    let time = shop.setup_on(op, app.workspace.plan().machine(shop, op));
    let hint = match shop.op(op).family {
        Some(_) => "The changeover to it where no rule gives one",
        None => "The first part of the operation, done with the job present",
    };
    ask_length(app, format!("setup {}", op_word(shop, op)), time, hint);
}

fn wait(app: &mut App, op: OpId) {
    let shop = app.shop();
    let hint = "How long the job then cools, dries or travels, by the clock";
    ask_length(app, format!("wait {}", op_word(shop, op)), shop.op(op).wait, hint);
}

fn ask_length(app: &mut App, start: String, time: Time, hint: &str) {
    let unit = if app.shop().clock().is_some() { " · hours, or h:mm" } else { "" };
    editing::prompt(app, start, time.to_string(), &format!("{hint}{unit}"));
}

/// With nothing offered, Tab goes through all the names.
fn ask_name(app: &mut App, start: String, hint: &str) {
    editing::prompt_after(app, start, "", &format!("{hint} · tab completes"));
}

fn family(app: &mut App, op: OpId) {
    let start = format!("family {}", op_word(app.shop(), op));
    ask_name(app, start, "What the machine must be set up for, or \"none\"");
}

fn job_family(app: &mut App, op: OpId) {
    let start = format!("family {}", quote(&app.shop().job_of(op).name));
    ask_name(app, start, "The family of every step, or \"none\"");
}

fn need(app: &mut App, op: OpId) {
    let start = format!("needs {}", op_word(app.shop(), op));
    ask_name(app, start, "Another job or step to wait for; \"none\" drops them all");
}

fn mounted(app: &mut App, op: OpId) {
    let start = format!("mounted {}", machine_word(app, op));
    ask_name(app, start, "The family that it is set up for now, or \"none\"");
}

/// Offers the changeover that the plan has before the operation, so that only a time is needed.
fn changeover(app: &mut App, op: OpId) {
    let shop = app.shop();
    let from = app.workspace.plan().family_before(shop, op);
    let from = from.map_or_else(|| "none".to_owned(), |from| quote(&from));
    let families = shop.op(op).family.as_ref().map(|to| format!("{from} {} ", quote(to)));
    let start = format!("changeover {}", machine_word(app, op));
    let hint = "From, to and the time, such as: red white 2 · * is any · tab completes";
    editing::prompt_after(app, start, &families.unwrap_or_default(), hint);
}

fn quantity(app: &mut App, op: OpId) {
    let job = app.shop().job_of(op);
    let value = job.quantity.map(|pieces| pieces.to_string()).unwrap_or_default();
    let hint = "The pieces in the lot, or \"none\"; the times stay as they are";
    editing::prompt(app, format!("quantity {}", quote(&job.name)), value, hint);
}

fn machine_word(app: &App, op: OpId) -> String {
    let shop = app.shop();
    quote(&shop.machine(app.workspace.plan().machine(shop, op)).name)
}
