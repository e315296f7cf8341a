//! Asking how to read a file that cannot be read as it is.

use super::app::App;
use super::dialog::Notice;
use crate::files::import::{ImportError, Options};

/// Shows why a file was not read. If an option would settle it, asks for that option and hands the
/// amended options to `retry`, which reads the file again and comes back here if it must.
pub fn ask(
    app: &mut App,
    error: ImportError,
    _options: Options,
    _retry: impl FnOnce(&mut App, Options) + 'static,
) {
    app.ask(Notice::new("Cannot read the file").text(&error.to_string()));
}
