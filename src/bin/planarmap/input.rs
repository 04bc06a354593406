//! Reads a file, or standard input for `-`.

use crate::failure::Failure;
use planarmap::Status;
use planarmap::memory::OutOfMemory;
use planarmap::text::limits::MAX_BYTES;
use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

/// Reads the input at `path` with `reader`. A failure names the input.
pub fn parse<T>(
    path: &Path,
    reader: impl FnOnce(&[u8]) -> planarmap::Result<T>,
) -> Result<T, Failure> {
    let name = if is_standard(path) { "standard input".into() } else { path.to_string_lossy() };
    read(path).and_then(|bytes| Ok(reader(&bytes)?)).map_err(|failure| failure.about(name))
}

/// Whether `path` stands for standard input or output.
pub fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

fn read(path: &Path) -> Result<Vec<u8>, Failure> {
    static STANDARD_INPUT_IS_READ: AtomicBool = AtomicBool::new(false);
    // One byte more than the limit shows that an endless input is too long.
    let most = MAX_BYTES as u64 + 1;
    let mut bytes = Vec::new();
    let size = if !is_standard(path) {
        File::open(path).and_then(|file| match file.metadata()?.len() {
            size if size >= most => Ok(MAX_BYTES + 1),
            _ => file.take(most).read_to_end(&mut bytes),
        })
    } else if STANDARD_INPUT_IS_READ.swap(true, Ordering::Relaxed) {
        return Err(Failure::usage("only one input can be `-`"));
    } else {
        io::stdin().lock().take(most).read_to_end(&mut bytes)
    };
    match size {
        Ok(..=MAX_BYTES) => Ok(bytes),
        Ok(_) => {
            let message =
                format!("the input passes the limit on file size, {} MiB", MAX_BYTES >> 20);
            Err(Failure::new(Status::LimitExceeded, message))
        }
        Err(error) if error.kind() == ErrorKind::OutOfMemory => Err(OutOfMemory.into()),
        Err(error) => Err(Failure::usage(format_args!("cannot read: {error}"))),
    }
}
