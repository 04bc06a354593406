//! Writes a result to a stream, or to a file that changes whole or not at all.

use crate::failure::Failure;
use crate::input::is_standard;
use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, ErrorKind, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

/// As many links as Linux follows.
const MAX_LINKS: usize = 40;
/// Names to try for a temporary file. One is taken only where a process with the same number was killed.
const MAX_TEMP_NAMES: usize = 100;
/// As much as a pipe holds.
const BUFFER_BYTES: usize = 1 << 16;

/// Writes a result, and the same one each time.
pub type Content<'a> = &'a dyn Fn(&mut dyn Write) -> io::Result<()>;

/// Writes a whole result to `path`, or to standard output for `None` and `-`.
///
/// A file changes only once its new content is known to fit, and keeps its owner and its links.
pub fn write(path: Option<&Path>, content: &[u8]) -> Result<(), Failure> {
    write_with(path, &|out| out.write_all(content))
}

/// The same for a result that is made as it is written.
pub fn write_with(path: Option<&Path>, content: Content<'_>) -> Result<(), Failure> {
    let (name, written) = match path.filter(|path| !is_standard(path)) {
        Some(path) => (path.to_string_lossy(), write_file(path, content)),
        None => ("standard output".into(), write_stream(&mut io::stdout(), content)),
    };
    written.map_err(|error| Failure::usage(format_args!("cannot write: {error}")).context(name))
}

fn write_stream(stream: &mut dyn Write, content: Content<'_>) -> io::Result<()> {
    let mut stream = BufWriter::with_capacity(BUFFER_BYTES, stream);
    content(&mut stream).and_then(|()| stream.flush())
}

fn write_file(path: &Path, content: Content<'_>) -> io::Result<()> {
    // A descriptor is the shell's: what it leads to is never replaced. Opening it anew would give
    // another position in the file, and so only those that Rust does not offer are appended to.
    match symlink_chain(path).find_map(|link| descriptor(&link)) {
        Some(Descriptor::Own(1)) => return write_stream(&mut io::stdout(), content),
        Some(Descriptor::Own(2)) => return write_stream(&mut io::stderr(), content),
        Some(_) => return write_stream(&mut File::options().append(true).open(path)?, content),
        None => {}
    }
    let target = symlink_chain(path).last().unwrap_or_default();
    // Opening what exists checks that it may be written, and changes nothing.
    let mut file = match File::options().write(true).open(path) {
        Ok(file) => file,
        Err(error) if error.kind() == ErrorKind::NotFound => {
            let mut temp = TempFile::beside(&target)?;
            return temp.write_and_sync(content).and_then(|()| fs::rename(&temp.path, &target));
        }
        Err(error) => return Err(error),
    };
    let old = file.metadata()?;
    if !old.is_file() {
        return write_stream(&mut file, content);
    }
    match TempFile::beside(&target) {
        Ok(mut temp) => {
            let can_replace = temp.copy_metadata(&old).is_ok();
            // Even one that cannot replace the file shows that the content fits.
            temp.write_and_sync(content)?;
            if can_replace && fs::rename(&temp.path, &target).is_ok() {
                return Ok(());
            }
        }
        Err(error) if error.kind() == ErrorKind::PermissionDenied => {}
        Err(error) => return Err(error),
    }
    let mut bytes = Vec::new();
    content(&mut bytes)?;
    overwrite(&mut file, old.len(), &bytes)
}

/// Writes in place. What needs new room comes first, so that a full disk leaves the old content.
fn overwrite(file: &mut File, old_len: u64, content: &[u8]) -> io::Result<()> {
    let shared = content.len().min(old_len.try_into().unwrap_or(usize::MAX));
    let (head, tail) = content.split_at(shared);
    file.seek(SeekFrom::Start(old_len))?;
    file.write_all(tail).and_then(|()| file.sync_all()).inspect_err(|_| {
        // The first error is the one to report.
        let _ = file.set_len(old_len);
    })?;
    file.rewind()?;
    file.write_all(head)?;
    file.set_len(content.len() as u64)?;
    file.sync_all()
}

/// A path and what its symbolic links lead to in turn, even if no file is at the end yet.
fn symlink_chain(path: &Path) -> impl Iterator<Item = PathBuf> {
    let next = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), next).take(MAX_LINKS + 1)
}

enum Descriptor {
    Own(u32),
    Foreign,
}

/// The open file that a path such as /dev/fd/1 or /proc/self/fd/1 names.
fn descriptor(path: &Path) -> Option<Descriptor> {
    let number = path.file_name()?.to_str()?.parse().ok()?;
    let folder = std::path::absolute(path).ok()?.parent()?.canonicalize().ok()?;
    let own = Path::new("/proc/self").canonicalize().is_ok_and(|own| folder.starts_with(own));
    match folder.ends_with("fd") {
        true if own || folder == Path::new("/dev/fd") => Some(Descriptor::Own(number)),
        true if folder.starts_with("/proc") => Some(Descriptor::Foreign),
        _ => None,
    }
}

/// A new file, which is removed again unless it has been renamed.
struct TempFile {
    path: PathBuf,
    file: File,
}

impl TempFile {
    /// In the directory of `target`, from where renaming is atomic.
    fn beside(target: &Path) -> io::Result<Self> {
        let mut attempt = 0;
        loop {
            let path =
                target.with_file_name(format!(".planarmap-{}-{attempt}.tmp", std::process::id()));
            match File::create_new(&path) {
                Err(error)
                    if error.kind() == ErrorKind::AlreadyExists && attempt < MAX_TEMP_NAMES =>
                {
                    attempt += 1;
                }
                created => return Ok(Self { path, file: created? }),
            }
        }
    }

    /// Copies the permissions and the owner of a file, and fails if it cannot take its place.
    fn copy_metadata(&self, old: &Metadata) -> io::Result<()> {
        self.file.set_permissions(old.permissions())?;
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            if old.nlink() > 1 {
                return Err(ErrorKind::TooManyLinks.into());
            }
            fchown(&self.file, Some(old.uid()), Some(old.gid()))?;
            // A change of owner clears the set-user and set-group bits.
            self.file.set_permissions(old.permissions())?;
        }
        Ok(())
    }

    fn write_and_sync(&mut self, content: Content<'_>) -> io::Result<()> {
        write_stream(&mut self.file, content).and_then(|()| self.file.sync_all())
    }
}

impl Drop for TempFile {
    fn drop(&mut self) {
        // After a rename there is nothing to remove.
        let _ = fs::remove_file(&self.path);
    }
}
