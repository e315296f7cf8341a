//! Writing the plan out for other people and programs.

use std::path::{Path, PathBuf};

use super::File;
use crate::files::export::{Content, ExportError, Schedule, asks_for_lists, check_target, export};
use crate::plan::{ChangeList, NamedPlan};
use crate::tui::action::Action;
use crate::tui::desk::{Change, Desk};
use crate::tui::dialog::{Menu, Prompt};
use crate::tui::paths;

/// A key, what is written, and the end of the name that asks for it.
const KINDS: [(char, &str, &str); 8] = [
    ('d', "Dispatch lists to print, a page a machine", "lists.html"),
    ('t', "Dispatch lists as plain text", "lists.txt"),
    ('l', "Dispatch lists as a workbook", "lists.xlsx"),
    ('r', "Report: chart, late jobs, lists and risk", "report.html"),
    ('g', "Gantt chart", "chart.svg"),
    ('x', "Schedule as a workbook", "schedule.xlsx"),
    ('c', "Schedule as CSV", "schedule.csv"),
    ('s', "Schedule as JSON, for scripts", "schedule.json"),
];

/// What to do with the name that is typed, and the hint for it.
#[derive(Clone, Copy)]
struct Writer {
    write: fn(&mut File, &Desk, PathBuf) -> Action,
    hint: &'static str,
}

const SCHEDULE: Writer = Writer {
    write: write_schedule,
    hint: "The extension sets the format; a name that ends in \"lists\" gives dispatch lists",
};
const CHANGE_LIST: Writer = Writer {
    write: write_change_list,
    hint: "The extension sets the format: .txt, .html, .csv, .tsv or .xlsx",
};

pub fn choose(desk: &Desk) -> Action {
    if let Some(trouble) = desk.workspace.trouble() {
        return Action::refuse(format!("Nothing to export: {}", trouble.headline()));
    }
    let menu = KINDS.into_iter().fold(Menu::new("Export"), |menu, (key, what, ending)| {
        menu.item(key, what, ask_name(SCHEDULE, ending))
    });
    let change_list = export_change_list(desk);
    Action::ask(menu.item('h', "Change list: what each machine must be told", change_list))
}

pub fn export_change_list(desk: &Desk) -> Action {
    match desk.workspace.trouble() {
        Some(trouble) => Action::refuse(format!("Nothing to export: {}", trouble.headline())),
        None => ask_name(CHANGE_LIST, "changes.html"),
    }
}

fn ask_name(writer: Writer, ending: &'static str) -> Action {
    Action::update(move |file: &mut File, desk| {
        let stem = file.home.suggested_path(desk.shop()).with_extension("");
        let suggested = format!("{}-{ending}", stem.display());
        let inputs = file.home.inputs().to_vec();
        let prompt = Prompt::new("Export to ", move |_, typed| {
            let path = paths::expand(typed);
            check_target(&path, &inputs).map_err(|error| error.to_string())?;
            Ok(write_or_ask(writer, path))
        });
        Action::ask(prompt.value(&suggested).hint(writer.hint).completer(paths::complete))
    })
}

fn write_or_ask(writer: Writer, path: PathBuf) -> Action {
    let exists = path.exists();
    let question = Menu::new("Export").text(&format!("{} already exists.", path.display()));
    let write = Action::update(move |file, desk| (writer.write)(file, desk, path));
    if !exists {
        return write;
    }
    Action::ask(question.item('r', "Replace it", write).item('c', "Cancel", Action::None))
}

fn write_schedule(file: &mut File, desk: &Desk, path: PathBuf) -> Action {
    let workspace = &desk.workspace;
    let scenario = workspace.scenario();
    let plan = workspace.plan().clone();
    let method = workspace.method().to_owned();
    let bound = workspace.bound();
    let seed = desk.settings.seed;
    let issued = asks_for_lists(&path).then(|| workspace.current());
    start_writing(file, desk, path, issued, move |path, inputs| {
        let schedule = Schedule { bound, seed, ..Schedule::new(&scenario, &plan, &method) };
        export(path, Content::Schedule(schedule), inputs)
    })
}

fn write_change_list(file: &mut File, desk: &Desk, path: PathBuf) -> Action {
    let shop = desk.shop().clone();
    let list = ChangeList::of(&shop, &desk.workspace.superseded_lists(), desk.workspace.plan());
    start_writing(file, desk, path, None, move |path, inputs| {
        export(path, Content::ChangeList(&shop, &list), inputs)
    })
}

/// A report simulates the plan, which can take a while. `issued` is marked so once it is written.
fn start_writing(
    file: &mut File,
    desk: &Desk,
    path: PathBuf,
    issued: Option<NamedPlan>,
    write: impl FnOnce(&Path, &[PathBuf]) -> Result<&'static str, ExportError> + Send + 'static,
) -> Action {
    let inputs = file.home.inputs().to_vec();
    let document = desk.workspace.identity();
    let writing = Action::say(format!("Writing {}…", path.display()));
    let target = path.clone();
    let write = move || write(&target, &inputs);
    file.write_in_background(desk, write, move |_, desk, outcome| {
        let done = match outcome {
            Ok(what) => format!("Wrote {what} to {}", path.display()),
            Err(error) => return Action::refuse(error),
        };
        match issued {
            Some(plan) if desk.workspace.identity() == document => {
                let done = format!("{done}; changes are now counted against them");
                Action::from(Change::Issue(plan)).then(Action::Say(done))
            }
            _ => Action::Say(done),
        }
    });
    writing
}
