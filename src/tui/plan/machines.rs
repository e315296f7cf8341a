//! An operation's choice of machines: shown, offered, and made by hand.

use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use crate::shop::{Constraint, Edit, MachineId, OpId, Resource, Time};
use crate::tui::action::Action;
use crate::tui::desk::Desk;
use crate::tui::dialog::Menu;

/// The details panel counts the options beyond these.
const MOST_LISTED: usize = 6;

/// A machine that can do an operation.
struct MachineChoice {
    machine: MachineId,
    expected: Time,
    is_planned: bool,
    is_forbidden: bool,
}

fn choices(desk: &Desk, op: OpId) -> Vec<MachineChoice> {
    let shop = desk.shop();
    let planned = desk.workspace.plan().slot(op).map(|slot| slot.machine);
    let mut forbidden = Vec::new();
    for &constraint in shop.constraints() {
        if let Constraint::Forbid(named, resource) = constraint
            && named == op
        {
            forbidden.extend(shop.members(resource));
        }
    }
    let choice = |(machine, expected)| MachineChoice {
        machine,
        expected,
        is_planned: planned == Some(machine),
        is_forbidden: forbidden.contains(&machine),
    };
    shop.options(op).map(choice).collect()
}

/// "Options ▸Mill-1:3 Mill-2:3 ✗Mill-3:3", if there are several.
pub fn options_line(desk: &Desk, op: OpId) -> Option<Line<'static>> {
    let theme = desk.theme();
    let mut choices = choices(desk, op);
    let all = choices.len();
    if all < 2 {
        return None;
    }
    if all > MOST_LISTED {
        choices.sort_by_key(|choice| (!choice.is_planned, !choice.is_forbidden));
        choices.truncate(MOST_LISTED);
    }
    let mut line = Line::from(Span::styled("Options", theme.muted()));
    for MachineChoice { machine, expected, is_planned, is_forbidden } in choices {
        let (sign, style) = match (is_planned, is_forbidden) {
            (_, true) => ("✗", theme.warning()),
            (true, false) => ("▸", theme.accent()),
            (false, false) => ("", Style::new()),
        };
        let name = &desk.shop().machine(machine).name;
        line.push_span(Span::styled(format!(" {sign}{name}:{}", expected.short()), style));
    }
    if all > MOST_LISTED {
        line.push_span(Span::styled(format!(" and {} more", all - MOST_LISTED), theme.muted()));
    }
    Some(line)
}

/// Offers the selected operation's machines, with the cursor on the next that is not forbidden.
pub fn choose(desk: &Desk) -> Action {
    let Some(op) = desk.selected else { return Action::None };
    let shop = desk.shop();
    let name = shop.op_name(op);
    if let Some(machine) = shop.sole_machine(op) {
        let machine = &shop.machine(machine).name;
        return Action::say(format!("Only {machine} can do {name}; an option line adds another"));
    }
    if let Some(refusal) = refusal_if_started(desk, op) {
        return refusal;
    }
    let choices = choices(desk, op);
    let names = choices.iter().map(|choice| shop.machine(choice.machine).name.width());
    let widest = names.max().unwrap_or(0);
    let text = format!("It stays there until {} lifts that.", desk.key_of("unimpose"));
    let mut menu = Menu::new(&format!("Run {name} on")).text(&text);
    for (index, choice) in choices.iter().enumerate() {
        let machine = choice.machine;
        let key = char::from_digit(index as u32 + 1, 10);
        menu = menu.item(
            key,
            &label(desk, choice, widest),
            assign(desk, op, Resource::Machine(machine)),
        );
    }
    let after = choices.iter().position(|choice| choice.is_planned).map_or(0, |index| index + 1);
    let next = (after..choices.len()).chain(0..after).find(|&index| !choices[index].is_forbidden);
    Action::ask(menu.cursor(next.unwrap_or(0)))
}

fn label(desk: &Desk, choice: &MachineChoice, widest: usize) -> String {
    let shop = desk.shop();
    let name = &shop.machine(choice.machine).name;
    let padding = " ".repeat(widest - name.width());
    let mut label = format!("{name}{padding}  takes {}", shop.length(choice.expected));
    match desk.derived().usage()[choice.machine].utilisation() {
        Some(busy) => label += &format!(" · {busy:.0}% busy"),
        None => label += " · no queue",
    }
    if choice.is_planned {
        label += " · planned";
    }
    if choice.is_forbidden {
        label += " · forbidden";
    }
    label
}

pub fn assign(desk: &Desk, op: OpId, resource: Resource) -> Action {
    let line = Edit::Impose(Constraint::Assign(op, resource)).line(desk.shop());
    refusal_if_started(desk, op).unwrap_or(Action::edit(line))
}

pub fn refusal_if_started(desk: &Desk, op: OpId) -> Option<Action> {
    desk.shop().progress().get(&op)?;
    Some(Action::refuse(format!("{} has started, so it cannot move", desk.shop().op_name(op))))
}
