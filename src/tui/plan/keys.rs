//! The Plan view's part of the command table.

use super::edits::{self, ask};
use super::{Focus, details, freeze, machines, routing, selection};
use crate::solve::Method;
use crate::tui::commands::Command;
use crate::tui::{compare, planner};

const PAGE: isize = 10;

#[rustfmt::skip]
pub const COMMANDS: &[Command] = &[
    Command::new("left", "left h", "Select the machine's previous operation", |app| selection::sideways(app, -1)).hint("select"),
    Command::new("right", "right l", "Select the machine's next operation", |app| selection::sideways(app, 1)).hint("select"),
    Command::new("up-row", "up k", "Up a machine, or up the focused table", |app| selection::vertically(app, -1)).hint("select"),
    Command::new("down-row", "down j", "Down a machine, or down the focused table", |app| selection::vertically(app, 1)).hint("select"),
    Command::new("choose-machine", "C", "Move the operation to another of its machines", machines::choose).hint("machine")
        .when(|app| app.workspace.has_choice()),
    Command::new("edit-due", "d", "Change the job's due date", |app| ask(app, edits::due)).hint("due"),
    Command::new("edit-pin", "p", "Pin the operation's start", |app| ask(app, edits::pin)).hint("pin"),
    Command::new("edit-relax", "g", "Relax the job's goal: accept some lateness", |app| ask(app, edits::relax)).hint("relax"),
    Command::new("add-job", "a", "Add a job, such as a rush order", edits::add).hint("add"),
    Command::new("replan", "r", "Re-plan, starting from this plan", |app| planner::replan(app, app.planner.method)).hint("re-plan"),
    Command::new("edit-down", "D", "Take the machine, or a folded centre, down for a while", |app| ask(app, edits::down)).hint("down"),
    Command::new("freeze-today", "#", "Freeze the lists through today, or thaw them; without dates, until a time", freeze::toggle).hint("freeze"),
    Command::new("move-up", "K shift-up", "Move the operation up its priority list", |app| edits::nudge(app, -1)).hint("move"),
    Command::new("move-down", "J shift-down", "Move the operation down its priority list", |app| edits::nudge(app, 1)).hint("move"),
    Command::new("find", "/", "Find a job, a machine, a centre or an operation", selection::search).hint("find"),
    Command::new("next-panel", "tab", "Focus the next panel", |app| selection::next_focus(app, 1)).hint("panel"),
    Command::new("previous-panel", "backtab", "Focus the previous panel", |app| selection::next_focus(app, -1)),
    Command::new("focus-chart", "esc", "Focus the chart", |app| app.plan.focus = Focus::Chart)
        .when(|app| !app.planner.is_searching()),
    Command::new("previous-step", "[", "Select the job's previous step", |app| selection::along_route(app, -1)),
    Command::new("next-step", "]", "Select the job's next step", |app| selection::along_route(app, 1)),
    Command::new("page-up", "pageup", "Up ten rows", |app| selection::vertically(app, -PAGE)),
    Command::new("page-down", "pagedown", "Down ten rows", |app| selection::vertically(app, PAGE)),
    Command::new("first-row", "home", "To the first row", |app| selection::vertically(app, isize::MIN)),
    Command::new("last-row", "end", "To the last row", |app| selection::vertically(app, isize::MAX)),
    Command::new("sort", "s", "Sort the table by its next column", |app| app.plan.rows.sort_by_next(&app.workspace)).hint("sort"),
    Command::new("late-only", "!", "Show only the late jobs, or all", selection::toggle_late_only).hint("late only"),
    Command::new("machines", "M", "List the machines, busiest first, or the jobs", selection::toggle_machines).hint("machines"),
    Command::new("details", "i", "Show all the details of the operation", details::open),
    Command::new("toggle-firm", "f", "Make the job firm: on time whatever it costs; or lift that", edits::toggle_firm),
    Command::new("edit-buffer", "B", "Aim to have the job done some working hours early", |app| ask(app, edits::buffer)),
    Command::new("edit-overtime", "o", "Give the operation overtime", |app| ask(app, edits::overtime)),
    Command::new("edit-overlap", "O", "Let the operation overlap the step before it", |app| ask(app, edits::overlap)),
    Command::new("edit-shift", "S", "Give the machine, or a folded centre, an extra shift", |app| ask(app, edits::shift)),
    Command::new("edit-time", "t", "Change the operation's expected run time", |app| ask(app, edits::time)),
    Command::new("routing", "R", "Change a setup, family, wait, need, changeover or quantity", routing::choose),
    Command::new("split-job", "|", "Split the job's lot, by quantity or share", routing::split_selected),
    Command::new("edit-release", "e", "Change the job's release: its earliest start", |app| ask(app, edits::release)),
    Command::new("edit-weight", "W", "Change the job's weight", |app| ask(app, edits::weight)),
    Command::new("remove-job", "X", "Remove the job", edits::remove),
    Command::new("imposed", "c", "Go to the constraints and goals that are imposed", selection::focus_imposed),
    Command::new("unimpose", "x delete", "Lift what is imposed on the selection", edits::free),
    Command::new("edit-now", "n", "Set now", |app| ask(app, edits::now)),
    Command::new("edit-started", "b", "Record that the operation has begun", |app| ask(app, edits::started)),
    Command::new("edit-finished", "F", "Record that the operation has finished", |app| ask(app, edits::finished)),
    Command::new("keep", "y", "Keep the plan under a name, to compare", compare::keep),
    Command::new("tidy", "T", "Re-plan, also for less total tardiness, more margin or fewer changeovers", planner::tidy),
    Command::new("plain-hsp", "H", "Plan afresh with plain HSP", |app| planner::replan(app, Method::Hsp)),
    Command::new("method", "m", "Choose the method that plans", edits::choose_method),
    Command::new("choose-objective", "v", "Choose the value to minimise", edits::choose_objective),
    Command::new("priorities", "P", "Count the jobs' priorities: minimise weighted tardiness", edits::count_priorities),
    Command::new("automatic", "A", "Switch re-planning after each edit off or on", edits::toggle_automatic),
];
