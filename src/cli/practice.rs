//! `isp practice`: questions on the screen, or a sheet of them.

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::SystemTime;

use anyhow::{Result, bail};

use super::exit::Usage;
use super::flags::one_of;
use super::input::{Input, Loaded};
use super::workbench::{Screen, Workbench};
use super::{Outcome, output, progress};
use crate::files::export::{self, ExportError, Format};
use crate::files::{self, ExerciseSheet};
use crate::stop::Stop;
use crate::study::Activity;
use crate::study::practice::{Bank, Practice, Topic};
use crate::words;

const EXAMPLES: &str = "\
Examples:
  isp practice                              Small shops, drawn for every topic
  isp practice --topic class --topic force
  isp practice paper                        The steps of one shop
  isp practice --seed 7 -o sheet.html       An exercise sheet, with worked answers";

/// Short enough to write on a sheet.
const FRESH_SEEDS: u128 = 10_000;

/// Predict the next step of HSP or IP2, or print an exercise sheet
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A file, or the name of a built-in scenario [default: small shops drawn from the seed]
    #[arg(value_hint = clap::ValueHint::FilePath)]
    shop: Option<String>,
    /// Ask only about this (repeatable) [default: all]
    #[arg(long = "topic", value_name = "TOPIC", value_delimiter = ',', ignore_case = true)]
    #[arg(value_parser = one_of::<Topic>(Topic::ALL.map(Topic::name)))]
    topics: Vec<Topic>,
    /// Fixes the shops and the questions [default: a new one, which is shown]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Write an exercise sheet to this .html file, in place of asking
    #[arg(short = 'o', long = "output", value_name = "FILE")]
    sheet: Option<PathBuf>,
    /// How many questions the sheet has
    #[arg(long, value_name = "N", default_value_t = 10, requires = "sheet")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=200))]
    questions: u16,
    #[command(flatten)]
    screen: Screen,
    #[command(flatten)]
    input: Input,
}

impl Args {
    fn topics(&self) -> Vec<Topic> {
        if self.topics.is_empty() { Topic::ALL.to_vec() } else { self.topics.clone() }
    }

    fn seed(&self) -> u64 {
        let fresh =
            || SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_micros() % FRESH_SEEDS;
        self.seed.unwrap_or_else(|| fresh() as u64)
    }

    /// The shop, if one is named.
    fn load(&self) -> Result<Option<Loaded>> {
        if let Some(shop) = &self.shop {
            return self.input.load(shop, None).map(Some);
        }
        let Input { edits, merge, import } = &self.input;
        if !edits.is_empty() || merge.is_some() || *import != Default::default() {
            bail!(Usage::new("the options for input need a SHOP to act on"));
        }
        Ok(None)
    }

    fn practice(&self, loaded: Option<&Loaded>) -> Result<Practice> {
        let topics = self.topics();
        let Some(loaded) = loaded else { return Ok(Practice::drawn(&topics, self.seed())) };
        let shop = loaded.shop();
        let plan = loaded.plan(None)?.map(|current| current.plan(shop));
        let _spinner = progress::spinner("Looking for questions");
        let bank = Bank::of_shop(shop, plan.as_ref(), &topics, &Stop::default());
        if bank.is_empty() {
            let names = words::list(self.topics.iter().map(|topic| topic.name()), usize::MAX);
            bail!(
                "{} gives no question{}: its steps are too plain, or too large to work by hand. \
                 Without a shop, isp practice draws small ones that do",
                shop.name,
                if names.is_empty() { names } else { format!(" on {names}") }
            );
        }
        Ok(Practice::on(&shop.name, bank, self.seed()))
    }
}

pub fn run(args: Args) -> Result<Outcome> {
    if let Some(path) = &args.sheet {
        write_sheet(&args, path)?;
        return Ok(Outcome::Exit(ExitCode::SUCCESS));
    }
    let practice = args.practice(args.load()?.as_ref())?;
    let activity = Activity::Practise(Box::new(practice));
    Ok(Outcome::Workbench(Box::new(Workbench { activity, ..args.screen.into() })))
}

fn write_sheet(args: &Args, path: &Path) -> Result<()> {
    Format::of(path, &[Format::Html]).map_err(Usage::new)?;
    let loaded = args.load()?;
    export::check_target(path, loaded.as_ref().map_or(&[], |loaded| &loaded.inputs))?;
    let mut practice = args.practice(loaded.as_ref())?;
    let wanted = usize::from(args.questions);
    let questions = practice.exercises(wanted);
    let seed = practice.seed;
    let html = ExerciseSheet { shop: practice.shop.as_deref(), seed, questions: &questions }.html();
    files::write_atomically(path, html.as_bytes()).map_err(|why| ExportError::new(path, why))?;
    let count = words::count(questions.len(), "question");
    let shortfall = if questions.len() < wanted { ", all that the shop gives," } else { "" };
    output::note_written(&format!("sheet {seed} with {count}{shortfall}"), path);
    Ok(())
}
