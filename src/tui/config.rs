//! The config file: a theme, a few switches, and the user's own keys.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::{env, fs, io};

use anyhow::{Context, anyhow, bail};
use serde::Deserialize;
use toml::Spanned;

use super::commands;
use super::keys::{Key, Keymap};
use super::theme::ThemeName;
use crate::words::suggestion;

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Config {
    pub theme: ThemeName,
    pub ascii: bool,
    pub mouse: Option<bool>,
    /// Command names, each with its keys separated by spaces.
    keys: BTreeMap<String, Spanned<String>>,
    #[serde(skip)]
    pub keymap: Keymap,
}

impl Config {
    /// The file that `ISP_CONFIG` names, which must exist, or else the usual one, which need not.
    pub fn load() -> anyhow::Result<Self> {
        let named = env::var_os("ISP_CONFIG").map(PathBuf::from);
        let usual = directories::ProjectDirs::from("", "", "isp");
        let usual = usual.map(|folders| folders.config_dir().join("config.toml"));
        let Some(path) = named.as_ref().or(usual.as_ref()) else { return Self::parse("") };
        match fs::read_to_string(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound && named.is_none() => {
                Self::parse("")
            }
            text => text.map_err(Into::into).and_then(|text| Self::parse(&text)),
        }
        .with_context(|| path.display().to_string())
    }

    pub fn parse(text: &str) -> anyhow::Result<Self> {
        let text = text.trim_start_matches('\u{feff}');
        let line = |at: usize| format!("line {}", text[..at].matches('\n').count() + 1);
        let mut config: Self = toml::from_str(text).map_err(|error| {
            anyhow!("{}: {}", line(error.span().map_or(0, |span| span.start)), error.message())
        })?;
        config.keymap = commands::keymap();
        for (name, keys) in &config.keys {
            bind(&mut config.keymap, name, keys.get_ref())
                .with_context(|| line(keys.span().start))?;
        }
        Ok(config)
    }
}

fn bind(keymap: &mut Keymap, name: &str, keys: &str) -> anyhow::Result<()> {
    let found = commands::sections().into_iter().find_map(|section| {
        let command = *section.bindings.iter().find(|command| command.name == name)?;
        Some((section.bindings, command))
    });
    let Some((section, command)) = found else {
        bail!("there is no command {name}{}", suggestion(name, commands::all().map(|c| c.name)));
    };
    let keys: Result<Vec<Key>, _> = keys.split_whitespace().map(str::parse).collect();
    let keys = keys.map_err(anyhow::Error::msg)?;
    for other in section {
        let taken =
            keymap.own_keys(other.name).into_iter().flatten().find(|key| keys.contains(key));
        if let Some(key) = taken {
            bail!("{key} is given to both {} and {name}", other.name);
        }
    }
    keymap.rebind(command.name, keys);
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tui::harness::Harness;

    #[test]
    fn a_rebound_key_replaces_the_usual_one_on_the_screen_too() {
        let mut screen = Harness::open("paper");
        screen.app.desk.settings.keymap =
            Config::parse("[keys]\nquit = 'u ctrl-q'").unwrap().keymap;
        assert!(!screen.shows("u quit").keys("q").app.is_done);
        assert!(screen.keys("u").app.is_done);
    }

    #[test]
    fn each_fault_names_its_line() {
        for (text, why) in [
            ("ascii = true\ntheme = 'pink'", "line 2: unknown variant `pink`"),
            ("colour = 1", "line 1: unknown field `colour`"),
            ("[keys]\n\nundoo = 'z'", "line 3: there is no command undoo; did you mean undo?"),
            ("[keys]\nundo = 'hyper-z'", "line 2: \"hyper-z\" is not a key"),
            ("[keys]\nredo = 'z'\nundo = 'z'", "line 3: z is given to both redo and undo"),
        ] {
            let error = format!("{:#}", Config::parse(text).unwrap_err());
            assert!(error.starts_with(why), "{error}");
        }
    }
}
