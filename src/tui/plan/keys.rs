//! The Plan view's part of the command table.

use super::edits::{self, ask};
use super::{
    PlanView, colouring, details, freeze, machines, routing, search, selection, turn_chart,
};
use crate::plan::Method;
use crate::tui::command::Command;
use crate::tui::compare;
use crate::tui::desk::Change;

const PAGE: isize = 10;

#[rustfmt::skip]
pub const COMMANDS: &[Command<PlanView>] = &[
    Command::new("next-hit", "n", "Select the next job that matches the filter", |view, desk| search::step(view, desk, 1))
        .hint("hits").when(search::has_hits),
    Command::new("previous-hit", "N", "Select the one before", |view, desk| search::step(view, desk, -1))
        .hint("hits").when(search::has_hits),
    Command::new("left", "left h", "Select the machine's previous operation", |view, desk| selection::sideways(view, desk, -1)).hint("select"),
    Command::new("right", "right l", "Select the machine's next operation", |view, desk| selection::sideways(view, desk, 1)).hint("select"),
    Command::new("up-row", "up k", "Up a machine, or up the focused table", |view, desk| selection::vertically(view, desk, -1)).hint("select"),
    Command::new("down-row", "down j", "Down a machine, or down the focused table", |view, desk| selection::vertically(view, desk, 1)).hint("select"),
    Command::new("choose-machine", "C", "Move the operation to another of its machines", |_, desk| machines::choose(desk)).hint("machine")
        .when(|_, desk| desk.derived().has_choice()),
    Command::new("edit-due", "d", "Change the job's due date", |view, desk| ask(view, desk, edits::due)).hint("due"),
    Command::new("edit-pin", "p", "Pin the operation's start", |view, desk| ask(view, desk, edits::pin)).hint("pin"),
    Command::new("edit-relax", "g", "Relax the job's goal: accept some lateness", |view, desk| ask(view, desk, edits::relax)).hint("relax"),
    Command::new("add-job", "a", "Add a job, such as a rush order", |_, desk| edits::add(desk)).hint("add"),
    Command::new("replan", "r", "Re-plan, starting from this plan", |_, desk| Change::Replan(desk.planner.method).into()).hint("re-plan"),
    Command::new("edit-down", "D", "Take the machine, or a folded centre, down for a while", |view, desk| ask(view, desk, edits::down)).hint("down"),
    Command::new("freeze-today", "#", "Freeze the lists through today, or thaw them; without dates, until a time", |_, desk| freeze::toggle(desk)).hint("freeze"),
    Command::new("move-up", "K shift-up", "Move the operation up its priority list", |_, desk| edits::nudge(desk, -1)).hint("move"),
    Command::new("move-down", "J shift-down", "Move the operation down its priority list", |_, desk| edits::nudge(desk, 1)).hint("move"),
    Command::new("find", "/", "Filter the jobs by any detail, or find a job, a machine, a centre or an operation", search::ask).hint("find"),
    Command::new("job-chart", "space", "Chart the jobs with their due dates, or the machines", turn_chart).hint("jobs"),
    Command::new("colour", "V", "Choose what the colours show", colouring::choose).hint("colour"),
    Command::new("next-panel", "tab", "Focus the next panel", |view, desk| selection::next_focus(view, desk, 1)).hint("panel"),
    Command::new("previous-panel", "backtab", "Focus the previous panel", |view, desk| selection::next_focus(view, desk, -1)),
    Command::new("clear-filter", "esc", "Show all jobs again", search::clear).when(|view, _| view.rows.is_filtered()),
    Command::new("focus-chart", "esc", "Focus the chart", selection::focus_chart)
        .when(|_, desk| !desk.is_searching()),
    Command::new("previous-step", "[", "Select the job's previous step", |_, desk| selection::along_route(desk, -1)),
    Command::new("next-step", "]", "Select the job's next step", |_, desk| selection::along_route(desk, 1)),
    Command::new("page-up", "pageup", "Up ten rows", |view, desk| selection::vertically(view, desk, -PAGE)),
    Command::new("page-down", "pagedown", "Down ten rows", |view, desk| selection::vertically(view, desk, PAGE)),
    Command::new("first-row", "home", "To the first row", |view, desk| selection::vertically(view, desk, isize::MIN)),
    Command::new("last-row", "end", "To the last row", |view, desk| selection::vertically(view, desk, isize::MAX)),
    Command::new("sort", "s", "Sort the table by its next column", selection::sort).hint("sort"),
    Command::new("late-only", "!", "Filter by late, or show all jobs", search::toggle_late_only).hint("late only"),
    Command::new("machines", "M", "List the machines, busiest first, or the jobs", selection::toggle_machines).hint("machines"),
    Command::new("details", "i", "Show all the details of the operation", |_, desk| details::open(desk)),
    Command::new("toggle-firm", "f", "Make the job firm: on time whatever it costs; or lift that", edits::toggle_firm),
    Command::new("edit-buffer", "B", "Aim to have the job done some working hours early", |view, desk| ask(view, desk, edits::buffer)),
    Command::new("edit-overtime", "o", "Give the operation overtime", |view, desk| ask(view, desk, edits::overtime)),
    Command::new("edit-overlap", "O", "Let the operation overlap the step before it", |view, desk| ask(view, desk, edits::overlap)),
    Command::new("edit-shift", "S", "Give the machine, or a folded centre, an extra shift", |view, desk| ask(view, desk, edits::shift)),
    Command::new("edit-time", "t", "Change the operation's expected run time", |view, desk| ask(view, desk, edits::time)),
    Command::new("routing", "R", "Change a setup, family, wait, need, changeover or quantity", |_, desk| routing::choose(desk)),
    Command::new("split-job", "|", "Split the job's lot, by quantity or share", |_, desk| routing::split_selected(desk)),
    Command::new("edit-release", "e", "Change the job's release: its earliest start", |view, desk| ask(view, desk, edits::release)),
    Command::new("edit-weight", "W", "Change the job's weight", |view, desk| ask(view, desk, edits::weight)),
    Command::new("remove-job", "X", "Remove the job", edits::remove),
    Command::new("imposed", "c", "Go to the constraints and goals that are imposed", selection::focus_imposed),
    Command::new("unimpose", "x delete", "Lift what is imposed on the selection", edits::free),
    Command::new("edit-now", "n", "Set now", |view, desk| ask(view, desk, edits::now)),
    Command::new("edit-started", "b", "Record that the operation has begun", |view, desk| ask(view, desk, edits::started)),
    Command::new("edit-finished", "F", "Record that the operation has finished", |view, desk| ask(view, desk, edits::finished)),
    Command::new("keep", "y", "Keep the plan under a name, to compare", |_, desk| compare::keep(desk)),
    Command::new("tidy", "T", "Re-plan, also for less total tardiness, more margin or fewer changeovers", |_, _| Change::Tidy.into()),
    Command::new("plain-hsp", "H", "Plan afresh with plain HSP", |_, _| Change::Replan(Method::Hsp).into()),
    Command::new("method", "m", "Choose the method that plans", |_, desk| edits::choose_method(desk)),
    Command::new("choose-objective", "v", "Choose the value to minimise", |_, desk| edits::choose_objective(desk)),
    Command::new("priorities", "P", "Count the jobs' priorities: minimise weighted tardiness", |_, desk| edits::count_priorities(desk)),
    Command::new("automatic", "A", "Switch re-planning after each edit off or on", |_, _| Change::ToggleAutomatic.into()),
];
