//! Replacing a file so that a crash or a full disk leaves the old one or the new, never a part.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::paths::folder_of;

/// What a file is called until it is renamed, around some random letters.
const PREFIX: &str = ".isp-";
const SUFFIX: &str = ".unsaved";

/// Writes beside the file, syncs, and renames over it. Its permissions stay, a symbolic link still
/// points at it, and a file marked read-only is refused.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = behind_links(path)?;
    let old = fs::metadata(&path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return Err(io::Error::other("it is not an ordinary file"));
    }
    if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
    }
    let folder = folder_of(&path);
    remove_abandoned(folder);
    // Opened as any new file is, since tempfile's own would be private to their owner.
    let create = |path: &Path| File::create_new(path);
    let mut new = tempfile::Builder::new().prefix(PREFIX).suffix(SUFFIX).make_in(folder, create)?;
    // Where files cannot be locked, no other save will take this one for abandoned either.
    _ = new.as_file().lock();
    if let Some(old) = old {
        new.as_file().set_permissions(old.permissions())?;
    }
    new.as_file_mut().write_all(bytes)?;
    new.as_file().sync_all()?;
    new.persist(&path).map_err(|failed| failed.error)?;
    sync_folder(folder);
    Ok(())
}

/// Removes what saves that were killed have left. A save that is under way holds a lock on its
/// file, from before it writes anything.
fn remove_abandoned(folder: &Path) {
    let is_abandoned = |file: File| file.try_lock().is_ok();
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = entry.file_name();
        if name.to_str().is_some_and(|name| name.starts_with(PREFIX) && name.ends_with(SUFFIX))
            && entry.metadata().is_ok_and(|it| it.is_file() && it.len() > 0)
            && File::open(entry.path()).is_ok_and(is_abandoned)
        {
            _ = fs::remove_file(entry.path());
        }
    }
}

/// Makes a new name last through a power cut, on the systems that let a folder be opened.
fn sync_folder(folder: &Path) {
    _ = File::open(folder).and_then(|folder| folder.sync_all());
}

/// Where a chain of symbolic links ends, even if nothing is there yet.
fn behind_links(path: &Path) -> io::Result<PathBuf> {
    const LONGEST_CHAIN: usize = 40;
    let mut path = path.to_owned();
    for _ in 0..LONGEST_CHAIN {
        let Ok(target) = fs::read_link(&path) else { return Ok(path) };
        path.pop();
        path.push(target);
    }
    Err(io::Error::other("its symbolic links go round in a circle"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_save_removes_what_a_killed_one_left_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let at = |name: &str| folder.path().join(name);
        let names = [".isp-killed.unsaved", ".isp-active.unsaved", ".isp-config"];
        for name in &names {
            fs::write(at(name), "(version").unwrap();
        }
        let active = File::open(at(names[1])).unwrap();
        active.lock().unwrap();
        write_atomically(&at("shop.ron"), b"()").unwrap();
        assert_eq!(names.map(|name| at(name).exists()), [false, true, true]);
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 3);
    }
}
