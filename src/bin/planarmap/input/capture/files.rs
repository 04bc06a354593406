//! Lists a capture's files, and reads their names.

use crate::failure::Failure;
use std::path::{Path, PathBuf};

pub const PICTURES: &[&str] = &["png", "jpg", "jpeg", "tif", "tiff", "webp", "bmp", "pgm", "ppm"];
/// Where programs keep the photographs.
pub const IMAGE_FOLDERS: [&str; 2] = ["images", "image"];
pub const MASK_FOLDERS: [&str; 2] = ["masks", "mask"];

/// Links may lead in a circle.
const MAX_DEPTH: usize = 4;

/// What a folder holds, in natural order and without hidden files. Nothing if there is no such folder.
pub fn list(folder: &Path) -> Result<Vec<PathBuf>, Failure> {
    let listed = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
    if !listed.is_dir() {
        return Ok(Vec::new());
    }
    let failure =
        |why| Failure::usage(format_args!("cannot read: {why}")).context(listed.display());
    let mut paths = Vec::new();
    for entry in listed.read_dir().map_err(failure)? {
        paths.push(folder.join(entry.map_err(failure)?.file_name()));
    }
    paths.retain(|path| !name(path).starts_with('.'));
    paths.sort_by_cached_key(|path| natural_key(path));
    Ok(paths)
}

/// The same with all that its folders hold.
pub fn list_deep(folder: &Path) -> Result<Vec<PathBuf>, Failure> {
    let (mut paths, mut done) = (list(folder)?, 0);
    for _ in 0..MAX_DEPTH {
        for index in std::mem::replace(&mut done, paths.len())..done {
            paths.extend(list(&paths[index])?);
        }
    }
    Ok(paths)
}

/// The files with one of these endings.
pub fn with_ending(paths: &[PathBuf], endings: &[&str]) -> Vec<PathBuf> {
    paths.iter().filter(|path| has_ending(path, endings) && !path.is_dir()).cloned().collect()
}

pub fn has_ending(path: &Path, endings: &[&str]) -> bool {
    path.extension()
        .is_some_and(|own| endings.iter().any(|ending| own.eq_ignore_ascii_case(ending)))
}

pub fn name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into()
}

pub fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into()
}

pub fn parent(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

/// The last number in a file's name.
pub fn number(path: &Path) -> Option<i64> {
    stem(path).rsplit(|c: char| !c.is_ascii_digit()).find(|digits| !digits.is_empty())?.parse().ok()
}

/// Sorts `view2` before `view10`: each run of digits follows its length.
pub fn natural_key(path: &Path) -> (Vec<u8>, PathBuf) {
    let mut key = Vec::new();
    for run in name(path).as_bytes().chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit()) {
        let digits = &run[run.iter().take_while(|&&byte| byte == b'0').count()..];
        if run[0].is_ascii_digit() {
            key.extend([b'0', digits.len() as u8]);
        }
        key.extend(digits);
    }
    (key, path.into())
}

/// The first few names for a message, on one line.
pub fn enumerate<P: AsRef<Path>>(paths: &[P]) -> String {
    const MOST: usize = 8;
    let shown = paths.iter().take(MOST).map(|path| path.as_ref().to_string_lossy());
    let shown = Vec::from_iter(shown).join(", ").replace(char::is_control, "?");
    match paths.len().saturating_sub(MOST) {
        0 => shown,
        rest => format!("{shown} and {rest} more"),
    }
}
