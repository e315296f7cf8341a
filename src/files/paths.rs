//! Questions about paths that reading and writing share.

use std::path::Path;

/// The folder that a path leads through, unless it is a bare name.
pub fn named_folder(path: &Path) -> Option<&Path> {
    path.parent().filter(|folder| !folder.as_os_str().is_empty())
}

/// That of a bare name is the working folder.
pub fn folder_of(path: &Path) -> &Path {
    named_folder(path).unwrap_or(Path::new("."))
}

/// Whether two paths lead to one existing file.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    matches!((a.canonicalize(), b.canonicalize()), (Ok(a), Ok(b)) if a == b)
}
