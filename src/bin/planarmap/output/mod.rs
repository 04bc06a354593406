//! Results and messages. Nothing here panics when a pipe is closed or a disk is full.

mod answer;
mod diagnostics;
mod file;
pub mod json;
mod list;
mod progress;
mod script;

pub use answer::Answer;
pub use diagnostics::PrintedPencil;
pub use file::write;
pub use list::{List, ListKind, Printed};
pub use progress::ProgressLine;

use std::fmt::Display;
use std::io::{self, Write};

/// Says on standard error what was left out or assumed.
pub fn note(message: &dyn Display) {
    print_message("note", message);
}

/// Says on standard error why a result may be unreliable.
pub fn warning(message: &dyn Display) {
    print_message("warning", message);
}

fn print_message(level: &str, message: &dyn Display) {
    // If that fails, there is nowhere left to say so.
    let _ = writeln!(io::stderr(), "planarmap: {level}: {message}");
}
