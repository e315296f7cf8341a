//! Files that hold several instances.

use crate::files::import::error::ImportError;
use crate::files::import::question::{Answer, Question};
use crate::files::import::source::Source;
use crate::words::{count, list, suggestion};

const MOST_NAMED: usize = 170;

/// One of a file's instances, as a user chooses among them.
pub struct BundledInstance {
    pub name: String,
    pub about: String,
}

/// The place of the one that `--instance` names, or of the only one.
pub fn choose(source: Source, instances: &[BundledInstance]) -> Result<usize, ImportError> {
    let Some(wanted) = &source.options.instance else {
        if instances.len() == 1 {
            return Ok(0);
        }
        let why = format!("it holds {}.", count(instances.len(), "instance"));
        return Err(ask_which(source, instances, &why));
    };
    let names = instances.iter().map(|instance| instance.name.as_str());
    if let Some(place) = names.clone().position(|name| name.eq_ignore_ascii_case(wanted)) {
        return Ok(place);
    }
    let mut why = format!("it has no instance {wanted}{}", suggestion(wanted, names));
    if !why.ends_with('?') {
        why.push('.');
    }
    Err(ask_which(source, instances, &why))
}

fn ask_which(source: Source, instances: &[BundledInstance], why: &str) -> ImportError {
    let names = list(instances.iter().map(|instance| &instance.name), MOST_NAMED);
    let choice = |it: &BundledInstance| Answer::Instance(it.name.clone()).meaning(it.about.clone());
    source.fault(format!("{why} Add --instance with one of {names}")).asking(Question::Choose {
        prompt: "Which instance?".into(),
        why: format!("{}: {why}", source.path.display()),
        choices: instances.iter().map(choice).collect(),
    })
}
