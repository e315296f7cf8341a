//! Keys by name, and which command each one runs.

use std::collections::{BTreeMap, HashMap};
use std::fmt;
use std::str::FromStr;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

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
        let mut name = text;
        let mut modifiers = KeyModifiers::NONE;
        for (prefix, modifier) in MODIFIERS {
            if let Some(rest) = name.strip_prefix(prefix) {
                name = rest;
                modifiers |= modifier;
            }
        }
        let named = NAMED.iter().find(|(known, _)| *known == name).map(|&(_, code)| code);
        // A shifted letter is written as its capital.
        let letter = if modifiers.contains(KeyModifiers::SHIFT) { None } else { name.parse().ok() };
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

/// A command as the user meets it.
pub struct Binding {
    /// Unique; the config file and the `:` line use it.
    pub name: &'static str,
    /// Separated by spaces. The first is the one shown.
    pub keys: &'static str,
    pub help: &'static str,
    /// A word for the footer. Neighbours with the same word share one entry.
    pub hint: &'static str,
}

/// Keys by command name.
#[derive(Clone, Debug, Default)]
pub struct Keymap {
    usual: BTreeMap<&'static str, Vec<Key>>,
    /// The user's, each in place of a command's usual keys.
    own: BTreeMap<&'static str, Vec<Key>>,
}

impl Keymap {
    pub fn new(bindings: impl Iterator<Item = &'static Binding>) -> Self {
        let parse = |keys: &str| keys.split(' ').filter_map(|key| key.parse().ok()).collect();
        let usual = bindings.map(|binding| (binding.name, parse(binding.keys))).collect();
        Self { usual, own: BTreeMap::new() }
    }

    pub fn rebind(&mut self, name: &'static str, keys: Vec<Key>) {
        self.own.insert(name, keys);
    }

    pub fn own_keys(&self, name: &str) -> Option<&[Key]> {
        self.own.get(name).map(Vec::as_slice)
    }

    pub fn keys(&self, name: &str) -> &[Key] {
        self.own.get(name).or(self.usual.get(name)).map_or(&[], Vec::as_slice)
    }

    /// A command without keys goes by its name on the `:` line.
    pub fn key_names(&self, name: &str) -> Vec<String> {
        match self.keys(name) {
            [] => vec![format!(":{name}")],
            keys => keys.iter().map(ToString::to_string).collect(),
        }
    }

    /// The command that each key runs: the first that has it, the user's own bindings before the usual ones.
    pub fn winners<'a>(&self, bindings: &[&'a Binding]) -> HashMap<Key, &'a Binding> {
        let mut winners = HashMap::new();
        let (own, usual): (Vec<&Binding>, _) =
            bindings.iter().partition(|it| self.own.contains_key(it.name));
        for binding in own.into_iter().chain(usual) {
            for &key in self.keys(binding.name) {
                winners.entry(key).or_insert(binding);
            }
        }
        winners
    }
}
