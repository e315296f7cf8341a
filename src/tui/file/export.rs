//! Writing the plan out for other people and programs.

use std::path::{Path, PathBuf};

use super::paths;
use crate::files::export::{Content, ExportError, Schedule, asks_for_lists, check_target, export};
use crate::plan::{ChangeList, NamedPlan};
use crate::tui::app::App;
use crate::tui::dialog::{Menu, Prompt};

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
    write: fn(&mut App, PathBuf),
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

pub fn choose(app: &mut App) {
    if let Some(trouble) = app.workspace.trouble() {
        return app.complain(format!("Nothing to export: {}", trouble.headline()));
    }
    let menu = KINDS.into_iter().fold(Menu::new("Export"), |menu, (key, what, ending)| {
        menu.item(key, what, move |app| ask_name(app, SCHEDULE, ending))
    });
    app.ask(menu.item('h', "Change list: what each machine must be told", export_change_list));
}

pub fn export_change_list(app: &mut App) {
    match app.workspace.trouble() {
        Some(trouble) => app.complain(format!("Nothing to export: {}", trouble.headline())),
        None => ask_name(app, CHANGE_LIST, "changes.html"),
    }
}

fn ask_name(app: &mut App, Writer { write, hint }: Writer, ending: &str) {
    let stem = app.file.home.suggested_path(app.shop()).with_extension("");
    let suggested = format!("{}-{ending}", stem.display());
    let prompt = Prompt::new("Export to ", move |app, typed| {
        let path = paths::expand(typed);
        check_target(&path, app.file.home.inputs()).map_err(|error| error.to_string())?;
        if path.exists() {
            let menu = Menu::new("Export").text(&format!("{} already exists.", path.display()));
            let menu = menu.item('r', "Replace it", move |app| write(app, path));
            app.ask(menu.item('c', "Cancel", |_| {}));
        } else {
            write(app, path);
        }
        Ok(())
    });
    app.ask(prompt.value(&suggested).hint(hint).completer(paths::complete));
}

fn write_schedule(app: &mut App, path: PathBuf) {
    let workspace = &app.workspace;
    let scenario = workspace.scenario();
    let plan = workspace.plan().clone();
    let method = workspace.method().to_owned();
    let bound = workspace.bound();
    let seed = app.settings.seed;
    let issued = asks_for_lists(&path).then(|| workspace.current());
    write_in_background(app, path, issued, move |path, inputs| {
        let schedule = Schedule { bound, seed, ..Schedule::new(&scenario, &plan, &method) };
        export(path, Content::Schedule(schedule), inputs)
    });
}

fn write_change_list(app: &mut App, path: PathBuf) {
    let shop = app.shop().clone();
    let list = ChangeList::of(&shop, &app.workspace.superseded_lists(), app.workspace.plan());
    write_in_background(app, path, None, move |path, inputs| {
        export(path, Content::ChangeList(&shop, &list), inputs)
    });
}

/// A report simulates the plan, which can take a while. `issued` is marked so once it is written.
fn write_in_background(
    app: &mut App,
    path: PathBuf,
    issued: Option<NamedPlan>,
    write: impl FnOnce(&Path, &[PathBuf]) -> Result<&'static str, ExportError> + Send + 'static,
) {
    let inputs = app.file.home.inputs().to_vec();
    let document = app.workspace.identity();
    app.say(format!("Writing {}…", path.display()));
    app.file.writing += 1;
    app.workers.detach(move |link| {
        let outcome = write(&path, &inputs);
        link.send(move |app| {
            app.file.writing -= 1;
            let mut done = match outcome {
                Ok(what) => format!("Wrote {what} to {}", path.display()),
                Err(error) => return app.complain(error),
            };
            if let Some(plan) = issued
                && app.workspace.identity() == document
            {
                app.workspace.issue(&plan);
                done += "; changes are now counted against them";
            }
            app.say(done);
        });
    });
}
