//! The options that commands share. [`scope`] says which of them each command uses.

pub mod scope;

use crate::failure::Failure;
use planarmap::text::ReadOptions;
use planarmap::{Field, Status};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(next_help_heading = "Common options")]
pub struct Options {
    /// Write the result to FILE, whole or not at all
    #[arg(short, long, global = true, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Print the result and its diagnostics as JSON
    #[arg(long, global = true)]
    pub json: bool,
    /// The input's variables, in the order of the coordinates
    #[arg(long, global = true, value_name = "A,B,C")]
    pub variables: Option<String>,
    /// The columns of a table of points: each in turn, as in _,y,x or piece,x,y; or by name or
    /// number from 1, as in x=East,y=3
    #[arg(long, global = true, value_name = "LIST", allow_hyphen_values = true)]
    pub columns: Option<String>,
    /// Print the result as a script that runs in another program
    #[arg(long, global = true, value_enum, ignore_case = true, default_value_t = Format::Plain, conflicts_with = "json")]
    format: Format,
    /// The seed of all random choices
    #[arg(long, global = true, default_value_t = 0)]
    pub seed: u64,
    /// Stop with exit code 3 rather than compute with more memory than this
    #[arg(long, global = true, value_name = "MIB")]
    memory_limit: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Plain,
    #[value(alias = "m2")]
    Macaulay2,
    Singular,
    #[value(aliases = ["gp", "pari-gp", "pari/gp"])]
    Pari,
    Sympy,
}

impl Options {
    /// The program that the result is for, if any.
    pub fn script(&self) -> Option<Format> {
        Some(self.format).filter(|&format| format != Format::Plain)
    }

    pub fn memory_limit_in_bytes(&self) -> usize {
        self.memory_limit.map_or(usize::MAX, |mebibytes| mebibytes.saturating_mul(1 << 20))
    }

    pub fn read_options(&self) -> ReadOptions<'_> {
        ReadOptions::default()
            .with_variables(self.variables.as_deref())
            .with_columns(self.columns.as_deref())
    }
}

/// The field named by `--prime`.
pub fn field(prime: &str) -> Result<Field, Failure> {
    let is_number = !prime.is_empty() && prime.bytes().all(|byte| byte.is_ascii_digit());
    let problem = match prime.parse() {
        Ok(prime) => return Ok(Field::new(prime)?),
        Err(_) if is_number => "is too large: it must be below 2^63",
        Err(_) => "is not a prime written in decimal digits",
    };
    Err(Failure::new(Status::InvalidModulus, format_args!("the modulus {prime} {problem}")))
}
