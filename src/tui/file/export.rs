//! Writing the plan out for other people and programs.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::File;
use crate::files::export::{
    Content, Excerpt, ExportError, Made, ScheduleExport, asks_for_lists, check_target, export,
    figures,
};
use crate::plan::{ChangeList, NamedPlan};
use crate::shop::{Invalid, Resource, Shop};
use crate::study::chance::Experiment;
use crate::tui::action::Action;
use crate::tui::desk::{Change, Desk};
use crate::tui::dialog::{Menu, Prompt};
use crate::tui::edit_line::MOST_COMPLETIONS;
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

/// What is written, once it has a name.
#[derive(Clone)]
enum Output {
    Schedule(Excerpt),
    ChangeList,
    Experiment { title: String, result: Arc<Experiment> },
}

impl Output {
    fn hint(&self) -> &'static str {
        match self {
            Self::Schedule(_) => {
                "The extension sets the format; a name that ends in \"lists\" gives dispatch lists"
            }
            Self::ChangeList => "The extension sets the format: .txt, .html, .csv, .tsv or .xlsx",
            Self::Experiment { .. } => "The charts as .svg, or the cells as .csv, .xlsx or .json",
        }
    }

    /// Whether it can be written under this name.
    fn check(&self, path: &Path, inputs: &[PathBuf]) -> Result<(), ExportError> {
        if let Self::Experiment { .. } = self {
            figures::format_of(path)?;
        }
        check_target(path, inputs)?;
        Ok(())
    }
}

pub fn choose(desk: &Desk) -> Action {
    if let Some(trouble) = desk.workspace.trouble() {
        return Action::refuse(format!("Nothing to export: {}", trouble.headline()));
    }
    let menu = KINDS.into_iter().fold(Menu::new("Export"), |menu, (key, what, ending)| {
        menu.item(key, what, ask_name(Output::Schedule(Excerpt::default()), ending))
    });
    let menu = menu
        .item('h', "Change list: what each machine must be told", export_change_list(desk))
        .item('o', "Dispatch lists of only some days and machines", ask_days(desk));
    Action::ask(menu)
}

fn ask_days(desk: &Desk) -> Action {
    if desk.shop().clock().is_none() {
        return ask_machines(None);
    }
    let prompt = Prompt::new("Days ", |_, typed| match typed.trim() {
        "" => Ok(ask_machines(None)),
        number => match number.parse() {
            Ok(days @ 1..) => Ok(ask_machines(Some(days))),
            _ => Err("write a whole number of days, such as 2".to_owned()),
        },
    });
    Action::ask(prompt.value("2").hint("How many working days, from today; empty is all"))
}

fn ask_machines(days: Option<u32>) -> Action {
    let submit = move |desk: &Desk, typed: &str| {
        let machines = resources(desk.shop(), typed).map_err(|why| why.to_string())?;
        let excerpt = Excerpt { machines, days, ..Excerpt::default() };
        Ok(ask_name(Output::Schedule(excerpt), "lists.html"))
    };
    let complete = |desk: &Desk, typed: &str| {
        let last = typed.rsplit(',').next().unwrap_or_default().trim_start();
        let names = desk.shop().resource_names();
        let begun = names.filter(|name| name.to_lowercase().starts_with(&last.to_lowercase()));
        (typed.len() - last.len(), begun.take(MOST_COMPLETIONS).map(String::from).collect())
    };
    let hint = "Machines or centres, with commas between them; empty is all · tab completes";
    Action::ask(Prompt::new("Machines ", submit).hint(hint).completer(complete))
}

/// A name may have a comma of its own.
fn resources(shop: &Shop, typed: &str) -> Result<Vec<Resource>, Invalid> {
    if let Ok(whole) = shop.find_resource(typed.trim()) {
        return Ok(vec![whole]);
    }
    let names = typed.split(',').map(str::trim).filter(|name| !name.is_empty());
    names.map(|name| shop.find_resource(name)).collect()
}

pub fn export_change_list(desk: &Desk) -> Action {
    match desk.workspace.trouble() {
        Some(trouble) => Action::refuse(format!("Nothing to export: {}", trouble.headline())),
        None => ask_name(Output::ChangeList, "changes.html"),
    }
}

pub fn export_experiment(title: String, result: Arc<Experiment>) -> Action {
    ask_name(Output::Experiment { title, result }, "experiment.svg")
}

fn ask_name(output: Output, ending: &'static str) -> Action {
    Action::update(move |file: &mut File, desk| {
        let stem = file.home.suggested_path(desk.shop()).with_extension("");
        let suggested = format!("{}-{ending}", stem.display());
        let inputs = file.home.inputs().to_vec();
        let hint = output.hint();
        let prompt = Prompt::new("Export to ", move |_, typed| {
            let path = paths::expand(typed);
            output.check(&path, &inputs).map_err(|error| error.to_string())?;
            Ok(write_or_ask(output.clone(), path))
        });
        Action::ask(prompt.value(&suggested).hint(hint).completer(paths::complete))
    })
}

fn write_or_ask(output: Output, path: PathBuf) -> Action {
    let exists = path.exists();
    let question = Menu::new("Export").text(&format!("{} already exists.", path.display()));
    let write = Action::update(move |file, desk| match output {
        Output::Schedule(excerpt) => write_schedule(file, desk, path, excerpt),
        Output::ChangeList => write_change_list(file, desk, path),
        Output::Experiment { title, result } => {
            start_writing(file, desk, path, None, move |path, inputs| {
                figures::export(path, &title, &result, inputs)
            })
        }
    });
    if !exists {
        return write;
    }
    Action::ask(question.item('r', "Replace it", write).item('c', "Cancel", Action::None))
}

fn write_schedule(file: &mut File, desk: &Desk, path: PathBuf, excerpt: Excerpt) -> Action {
    let workspace = &desk.workspace;
    let snapshot = workspace.snapshot();
    let plan = workspace.plan().clone();
    let origin = workspace.origin().clone();
    let bound = workspace.bound();
    let seed = desk.settings.seed;
    let issues_lists = asks_for_lists(&path) && excerpt.issues_lists();
    let issued = issues_lists.then(|| workspace.current());
    start_writing(file, desk, path, issued, move |path, inputs| {
        let scenario = snapshot.scenario();
        let schedule = ScheduleExport {
            bound,
            seed,
            excerpt: &excerpt,
            ..ScheduleExport::new(&scenario, &plan, Made::Planned(&origin))
        };
        export(path, Content::Schedule(schedule), inputs)
    })
}

fn write_change_list(file: &mut File, desk: &Desk, path: PathBuf) -> Action {
    let shop = desk.shop().clone();
    let plan = desk.workspace.plan().clone();
    let superseded = desk.workspace.superseded_lists();
    start_writing(file, desk, path, None, move |path, inputs| {
        let list = ChangeList::of(&shop, &superseded, &plan);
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
