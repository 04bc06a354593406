//! Writes results and messages. Nothing here panics when a pipe is closed or a disk is full.

use crate::failure::Failure;
use crate::input::is_standard;
use std::fmt::Display;
use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

/// As many links as Linux follows.
const MAX_LINKS: usize = 40;

/// Writes a whole result to `path`, or to standard output for `None` and `-`.
///
/// A file is replaced only once all of its new content is on the disk.
pub fn write(path: Option<&Path>, content: impl AsRef<[u8]>) -> Result<(), Failure> {
    let content = content.as_ref();
    let (name, written) = match path.filter(|path| !is_standard(path)) {
        Some(path) => (path.to_string_lossy(), write_file(path, content)),
        None => {
            let mut out = io::stdout().lock();
            ("standard output".into(), out.write_all(content).and_then(|()| out.flush()))
        }
    };
    written.map_err(|error| Failure::usage(format_args!("cannot write: {error}")).about(name))
}

/// Writes a line to standard error.
pub fn note(message: impl Display) {
    // If that fails, there is nowhere left to say so.
    let _ = writeln!(io::stderr(), "{message}");
}

fn write_file(path: &Path, content: &[u8]) -> io::Result<()> {
    // Opening what exists checks that it may be written, and changes nothing.
    let mut file = match File::options().append(true).open(path) {
        Ok(file) => file,
        Err(error) if error.kind() == ErrorKind::NotFound => return replace(path, content, None),
        Err(error) => return Err(error),
    };
    let old = file.metadata()?;
    // A device, a pipe or a descriptor of the shell cannot be replaced.
    let is_descriptor = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"]
        .iter()
        .any(|start| path.starts_with(start));
    if !old.is_file() || is_descriptor {
        return file.write_all(content);
    }
    drop(file);
    replace(path, content, Some(old))
}

fn replace(path: &Path, content: &[u8], old: Option<Metadata>) -> io::Result<()> {
    let target = follow_links(path);
    let (draft, mut file) = create_beside(&target)?;
    let written = old
        .map_or(Ok(()), |old| file.set_permissions(old.permissions()))
        .and_then(|()| file.write_all(content))
        .and_then(|()| file.sync_all());
    drop(file);
    written.and_then(|()| fs::rename(&draft, &target)).inspect_err(|_| {
        // The first error is the one to report.
        let _ = fs::remove_file(&draft);
    })
}

/// Where a chain of symbolic links ends, even if no file is there yet.
fn follow_links(path: &Path) -> PathBuf {
    let next = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), next)
        .take(MAX_LINKS + 1)
        .last()
        .unwrap_or_default()
}

/// A new file in the directory of `target`, from where renaming is atomic.
fn create_beside(target: &Path) -> io::Result<(PathBuf, File)> {
    let mut attempt = 0;
    loop {
        let draft =
            target.with_file_name(format!(".planarmap-{}-{attempt}.tmp", std::process::id()));
        match File::create_new(&draft) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists && attempt < 100 => attempt += 1,
            created => return Ok((draft, created?)),
        }
    }
}
