//! Keys by name, and which command each one runs.

use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::commands::Command;

const NAMED: [(&str, KeyCode); 15] = [
    ("left", KeyCode::Left),
    ("right", KeyCode::Right),
    ("up", KeyCode::Up),
    ("down", KeyCode::Down),
    ("enter", KeyCode::Enter),
    ("esc", KeyCode::Esc),
    ("space", KeyCode::Char(' ')),
    ("tab", KeyCode::Tab),
    ("backtab", KeyCode::BackTab),
    ("backspace", KeyCode::Backspace),
    ("delete", KeyCode::Delete),
    ("home", KeyCode::Home),
    ("end", KeyCode::End),
    ("pageup", KeyCode::PageUp),
    ("pagedown", KeyCode::PageDown),
];

const MODIFIERS: [(&str, KeyModifiers); 3] = [
    ("ctrl-", KeyModifiers::CONTROL),
    ("alt-", KeyModifiers::ALT),
    ("shift-", KeyModifiers::SHIFT),
];

/// Written like `d`, `D`, `ctrl-s`, `shift-left` or `f1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Key {
    pub code: KeyCode,
    pub modifiers: KeyModifiers,
}

impl From<KeyEvent> for Key {
    fn from(KeyEvent { code, mut modifiers, .. }: KeyEvent) -> Self {
        if matches!(code, KeyCode::Char(_) | KeyCode::BackTab) {
            // The character already shows Shift; Windows reports AltGr as Ctrl with Alt.
            modifiers.remove(KeyModifiers::SHIFT);
            if modifiers == KeyModifiers::CONTROL | KeyModifiers::ALT {
                modifiers = KeyModifiers::NONE;
            }
        }
        Self { code, modifiers }
    }
}

impl From<Key> for KeyEvent {
    fn from(key: Key) -> Self {
        Self::new(key.code, key.modifiers)
    }
}

impl FromStr for Key {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (mut name, mut modifiers) = (text, KeyModifiers::NONE);
        for (prefix, modifier) in MODIFIERS {
            if let Some(rest) = name.strip_prefix(prefix) {
                (name, modifiers) = (rest, modifiers | modifier);
            }
        }
        let named = NAMED.iter().find(|(known, _)| *known == name).map(|&(_, code)| code);
        let letter = name.parse().ok().filter(|_| !modifiers.contains(KeyModifiers::SHIFT));
        let function = name.strip_prefix('f').and_then(|number| number.parse().ok());
        let code = named.or(letter.map(KeyCode::Char)).or(function.map(KeyCode::F));
        let unknown =
            || format!("\"{text}\" is not a key; write one like d, D, ctrl-s, left or f1");
        Ok(Self { code: code.ok_or_else(unknown)?, modifiers })
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for (prefix, _) in MODIFIERS.iter().filter(|(_, m)| self.modifiers.contains(*m)) {
            f.write_str(prefix)?;
        }
        match (self.code, NAMED.iter().find(|(_, code)| *code == self.code)) {
            (KeyCode::Left, _) => f.write_str("←"),
            (KeyCode::Right, _) => f.write_str("→"),
            (KeyCode::Up, _) => f.write_str("↑"),
            (KeyCode::Down, _) => f.write_str("↓"),
            (_, Some((name, _))) => f.write_str(name),
            (code, None) if code.as_char().is_none() => {
                f.write_str(&code.to_string().to_lowercase())
            }
            (code, None) => write!(f, "{code}"),
        }
    }
}

/// The user's own keys by command name. Each replaces that command's usual keys.
#[derive(Clone, Debug, Default)]
pub struct Keymap(pub BTreeMap<&'static str, Vec<Key>>);

impl Keymap {
    pub fn keys(&self, command: &Command) -> Vec<Key> {
        let usual = || command.keys.split(' ').filter_map(|key| key.parse().ok()).collect();
        self.0.get(command.name).cloned().unwrap_or_else(usual)
    }

    /// The first command bound to the key, the user's own bindings before the usual ones.
    pub fn find<'a>(
        &self,
        commands: impl Iterator<Item = &'a Command>,
        key: Key,
    ) -> Option<&'a Command> {
        let bound = commands.filter(|command| self.keys(command).contains(&key));
        bound.min_by_key(|command| !self.0.contains_key(command.name))
    }
}
