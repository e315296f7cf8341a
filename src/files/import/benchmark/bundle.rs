//! Files that hold several instances.

use crate::files::import::error::ImportError;
use crate::files::import::question::{Answer, Question};
use crate::files::import::source::Source;
use crate::words::{count, list, suggestion};

/// Picks one of a file's instances, each of which has a name and a description.
pub fn choose<'a>(
    source: Source,
    instances: impl Iterator<Item = (&'a str, String)> + Clone,
) -> Result<usize, ImportError> {
    let names = instances.clone().map(|(name, _)| name);
    let why = match (&source.options.instance, names.clone().count()) {
        (None, 1) => return Ok(0),
        (None, all) => format!("it holds {}", count(all, "instance")),
        (Some(wanted), _) => match names.clone().position(|n| n.eq_ignore_ascii_case(wanted)) {
            Some(place) => return Ok(place),
            None => format!("it has no instance {wanted}{}", suggestion(wanted, names.clone())),
        },
    };
    let stop = if why.ends_with('?') { "" } else { "." };
    let why = format!("{why}{stop}");
    let error = source.fault(format!("{why} Add --instance with one of {}", list(names, 170)));
    let choices = instances.map(|(name, about)| Answer::Instance(name.into()).meaning(about));
    let prompt = "Which instance?".into();
    let why = format!("{}: {why}", source.path.display());
    Err(error.asking(Question::Choose { prompt, why, choices: choices.collect() }))
}
