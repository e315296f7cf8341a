//! Writing the plan out for other people and programs.

use std::path::PathBuf;

use super::paths;
use crate::files::export::{Content, Schedule, check_target, export};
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

pub fn choose(app: &mut App) {
    if let Some(trouble) = app.workspace.trouble() {
        return app.complain(format!("Nothing to export: {}", trouble.headline()));
    }
    let stem = app.file.home.suggested_path(app.shop()).with_extension("");
    let menu = KINDS.into_iter().fold(Menu::new("Export"), |menu, (key, what, ending)| {
        let name = format!("{}-{ending}", stem.display());
        menu.item(key, what, move |app| ask_name(app, &name))
    });
    app.ask(menu);
}

fn ask_name(app: &mut App, suggested: &str) {
    let prompt = Prompt::new("Export to ", |app, typed| {
        let path = paths::expand(typed);
        check_target(&path, app.file.home.inputs()).map_err(|error| error.to_string())?;
        if path.exists() {
            let menu = Menu::new("Export").text(&format!("{} already exists.", path.display()));
            app.ask(menu.item('r', "Replace it", |app| write(app, path)).item(
                'c',
                "Cancel",
                |_| {},
            ));
        } else {
            write(app, path);
        }
        Ok(())
    });
    let hint = "The extension sets the format; a name that ends in \"lists\" gives dispatch lists";
    app.ask(prompt.value(suggested).hint(hint).completer(paths::complete));
}

/// A report simulates the plan, which can take a while.
fn write(app: &mut App, path: PathBuf) {
    let workspace = &app.workspace;
    let (scenario, plan, method) =
        (workspace.scenario(), workspace.plan().clone(), workspace.method().to_owned());
    let (bound, seed, inputs) =
        (workspace.bound(), app.settings.seed, app.file.home.inputs().to_vec());
    app.say(format!("Writing {}…", path.display()));
    app.file.writing += 1;
    app.workers.detach(move |link| {
        let schedule = Schedule { bound, seed, ..Schedule::new(&scenario, &plan, &method) };
        let outcome = export(&path, Content::Schedule(schedule), &inputs);
        link.send(move |app| {
            app.file.writing -= 1;
            match outcome {
                Ok(what) => app.say(format!("Wrote {what} to {}", path.display())),
                Err(error) => app.complain(error),
            }
        });
    });
}
