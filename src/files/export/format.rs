//! What a file's name asks for.

use std::path::Path;

use super::ExportError;
use crate::words;

/// What there is to write.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ContentKind {
    Shop,
    Schedule,
    ChangeList,
    Load,
    Table,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Csv,
    Tsv,
    Xlsx,
    Json,
    Ron,
    Svg,
    Html,
    Txt,
}

impl Format {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Csv => ".csv",
            Self::Tsv => ".tsv",
            Self::Xlsx => ".xlsx",
            Self::Json => ".json",
            Self::Ron => ".ron",
            Self::Svg => ".svg",
            Self::Html => ".html",
            Self::Txt => ".txt",
        }
    }

    /// The one of `offered` that the path's extension names.
    pub fn of(path: &Path, offered: &[Self]) -> Result<Self, ExportError> {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        if let Some(&format) = offered.iter().find(|format| format.extension()[1..] == extension) {
            return Ok(format);
        }
        let offered = words::list(offered.iter().map(|format| format.extension()), usize::MAX);
        let why = format!("the extension sets the format; here they are {offered}");
        Err(ExportError::new(path, why))
    }
}

impl ContentKind {
    pub fn formats(self) -> &'static [Format] {
        use Format::*;
        match self {
            Self::Shop => &[Ron, Csv, Tsv, Xlsx],
            Self::Schedule => &[Csv, Tsv, Xlsx, Json, Svg, Html, Txt, Ron],
            Self::ChangeList => &[Txt, Html, Csv, Tsv, Xlsx],
            Self::Load => &[Csv, Tsv, Xlsx, Html],
            Self::Table => &[Csv, Tsv, Xlsx],
        }
    }
}

/// `monday.txt`, `lists.csv` and `monday-lists.html` ask for the dispatch lists in place of the
/// schedule.
pub fn asks_for_lists(path: &Path) -> bool {
    use Format::*;
    let stem = path.file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
    let names_lists = stem.rsplit(|c: char| !c.is_alphabetic()).next() == Some("lists");
    let formats: &[_] = if names_lists { &[Txt, Html, Csv, Tsv, Xlsx] } else { &[Txt] };
    Format::of(path, formats).is_ok()
}
