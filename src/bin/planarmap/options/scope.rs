//! Which commands use which of the shared options.
//!
//! Released versions took every shared option with every command, before or after its name, so all
//! still parse. One that a command does not use is hidden from its help, and gets a note.

use super::Options;
use crate::output;
use clap::parser::ValueSource;
use clap::{ArgMatches, Command};

/// Each option that only some commands use, with those commands.
const SCOPES: [(&str, &[&str]); 4] = [
    ("variables", &["reconstruct", "branch", "fit", "plot", "stages"]),
    ("columns", &["fit", "surface", "plot"]),
    ("format", &["reconstruct", "branch", "fit", "surface", "query", "groebner", "stages"]),
    ("seed", &["reconstruct", "branch", "fit", "surface", "groebner", "stages"]),
];

/// Hides each of those options, except in the help of the commands that use it.
pub fn show_in_help(mut program: Command) -> Command {
    for (option, commands) in SCOPES {
        let shown = program.get_arguments().find(|arg| arg.get_id() == option).cloned();
        let shown = shown.expect("the table names fields of Options");
        program = program.mut_arg(option, |arg| arg.hide(true));
        for name in commands {
            // A command's own copy of a global option takes the place of the inherited one.
            let command = program.find_subcommand_mut(name).expect("the table names commands");
            *command = std::mem::take(command).arg(shown.clone());
        }
    }
    program
}

/// Prints a note for each option that was given to a command that does not use it.
pub fn note_unused(matches: &ArgMatches, options: &Options) {
    let command = matches.subcommand_name().unwrap_or_default();
    for (option, commands) in SCOPES {
        let is_given = matches.value_source(option) == Some(ValueSource::CommandLine);
        let is_refused = match (command, option) {
            ("groebner", "variables") => true,
            ("plot", "format") => options.script().is_some(),
            _ => false,
        };
        if is_given && !is_refused && !commands.contains(&command) {
            note_no_effect(option, &format!("on {command}"));
        }
    }
}

/// Says that an option has no effect in some circumstances, as in "without --start".
pub fn note_no_effect(option: &str, circumstances: &str) {
    output::note(&format!("--{option} has no effect {circumstances}"));
}
