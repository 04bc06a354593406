//! Reads a file, or standard input for `-`, and keeps the readers' notes for the answer.

pub mod cameras;
pub mod capture;
pub mod pieces;

use crate::failure::Failure;
use crate::options::Options;
use planarmap::contour::RealMap;
use planarmap::memory::{Buffer, OutOfMemory};
use planarmap::text::limits::MAX_BYTES;
use planarmap::text::{self, Domain, Parsed, Points, Reals};
use planarmap::{Control, Form, Status};
use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

/// The name of each input so far, with its notes.
static NOTES: Mutex<Vec<(String, Vec<String>)>> = Mutex::new(Vec::new());

/// Reads a curve.
pub fn curve<D: Domain>(
    path: &Path,
    domain: D,
    options: &Options,
    control: &mut Control<'_>,
) -> Result<Parsed<Form<D::Coefficient>>, Failure> {
    let parsed = parse(path, |bytes| {
        text::read_curve_with(bytes, domain, &options.read_options(), control)
    })?;
    record(path, &parsed.notes);
    Ok(parsed)
}

/// The three forms of each map in a file.
type Maps<C> = Buffer<[Form<C>; 3]>;

/// Reads one or more maps.
pub fn maps<D: Domain>(
    path: &Path,
    domain: D,
    options: &Options,
    control: &mut Control<'_>,
) -> Result<Parsed<Maps<D::Coefficient>>, Failure> {
    let parsed =
        parse(path, |bytes| text::read_maps_with(bytes, domain, &options.read_options(), control))?;
    record(path, &parsed.notes);
    Ok(parsed)
}

/// Reads one or more real maps.
pub fn real_maps(path: &Path, options: &Options) -> Result<Vec<RealMap>, Failure> {
    parse(path, |bytes| {
        let parsed = text::read_maps(bytes, Reals, &options.read_options())?;
        record(path, &parsed.notes);
        parsed.value.into_iter().map(RealMap::new).collect()
    })
}

/// Reads points, with `--columns`.
pub fn points(
    path: &Path,
    options: &Options,
    control: &mut Control<'_>,
) -> Result<Points, Failure> {
    let points =
        parse(path, |bytes| text::read_points_with(bytes, &options.read_options(), control))?;
    record(path, &points.notes);
    Ok(points)
}

/// Keeps what was left out of an input or assumed about it, for the answer to say.
pub fn record(path: &Path, notes: &[impl ToString]) {
    let (name, notes) = (name(path), notes.iter().map(ToString::to_string));
    let mut all = NOTES.lock().unwrap_or_else(PoisonError::into_inner);
    match all.iter_mut().find(|input| input.0 == name) {
        Some(input) => input.1.extend(notes),
        None => all.push((name, notes.collect())),
    }
}

/// All notes, a line each. They name their input if there are several.
pub fn notes() -> Vec<String> {
    let all = NOTES.lock().unwrap_or_else(PoisonError::into_inner);
    let line = |name: &str, note: &String| match all.len() {
        1 => note.clone(),
        _ => format!("{}: {note}", name.replace(char::is_control, "?")),
    };
    all.iter().flat_map(|(name, notes)| notes.iter().map(|note| line(name, note))).collect()
}

fn name(path: &Path) -> String {
    if is_standard(path) { "standard input".into() } else { path.to_string_lossy().into() }
}

/// Reads the input at `path` with `reader`. A failure names the input.
pub fn parse<T>(
    path: &Path,
    reader: impl FnOnce(&[u8]) -> planarmap::Result<T>,
) -> Result<T, Failure> {
    reader(&bytes(path)?).map_err(|error| Failure::from(error).context(name(path)))
}

/// The whole input at `path`. A failure names the input.
pub fn bytes(path: &Path) -> Result<Vec<u8>, Failure> {
    read(path).map_err(|failure| failure.context(name(path)))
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
