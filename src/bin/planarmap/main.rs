//! The `planarmap` command: reads files, calls the library, and prints what it gives.
//!
//! | Module | Job |
//! |---|---|
//! | `commands` | One file or folder for each command, with its own options |
//! | `options` | The options that commands share |
//! | `input` | Reading curves, maps, points, cameras and views from files |
//! | `output` | A result as text, JSON or a script, and writing it |
//! | `pictures` | Decoding, edge detection, masks and drawing |
//! | `failure`, `allocator` | Messages and exit codes; the limit on memory |

mod allocator;
mod commands;
mod failure;
mod input;
mod options;
mod output;
mod pictures;

use clap::{CommandFactory, FromArgMatches, Parser};
use commands::Command;
use options::{Options, scope};
use output::{ProgressLine, json};
use planarmap::Control;
use std::process::ExitCode;

/// Reconstructs a planar map from its branching curve.
#[derive(Parser)]
#[command(name = "planarmap", version, after_help = EXIT_CODES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    options: Options,
}

const EXIT_CODES: &str = "A file named - is standard input.\n\
    Exit codes: 0 an answer; 1 no generic map, or no acceptable fit; 2 bad input or usage; \
    3 a limit reached, or undecided.";

fn main() -> ExitCode {
    let matches = scope::show_in_help(Arguments::command()).get_matches();
    let Arguments { command, options } =
        Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    scope::note_unused(&matches, &options);
    let (limit, json) = (options.memory_limit_in_bytes(), options.json);
    let outcome = allocator::with_limit(limit, json, || {
        let mut line = ProgressLine::new();
        let mut observer = |progress| line.show(progress);
        command.run(&options, &mut Control::new(options.seed).with_observer(&mut observer))
    });
    match outcome.and_then(|answer| answer.write(&options)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            if options.json {
                // Not to the output file, which a failure leaves as it was. If this cannot be
                // written either, the first failure is still the one to report.
                let _ = output::write(None, &json::line(&failure.to_json()));
            }
            // What a reader assumed may be why nothing fits.
            input::notes().iter().for_each(|note| output::note(note));
            failure.report()
        }
    }
}
