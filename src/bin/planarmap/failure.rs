//! How the program fails: a message for standard error, and an exit code.

use planarmap::memory::OutOfMemory;
use planarmap::{Error, Status};
use serde_json::{Value, json};
use std::fmt::{self, Display};
use std::io::{self, Write};
use std::process::ExitCode;

/// There is no generic map, or no acceptable fit.
const NO_ANSWER: u8 = 1;
/// The input or the usage is bad, or a file cannot be read or written.
const BAD_INPUT: u8 = 2;
/// A limit was reached, or the question is undecided.
const UNDECIDED: u8 = 3;

/// Why a command gave no answer.
#[derive(Debug)]
pub struct Failure {
    status: Status,
    reason: Option<&'static str>,
    message: String,
    /// The primes that prove that there is no rational map.
    primes: Vec<u64>,
}

impl Failure {
    /// A failure with the exit code of `status`.
    pub fn new(status: Status, message: impl Display) -> Self {
        Self { status, reason: None, message: message.to_string(), primes: Vec::new() }
    }

    /// Bad input or usage.
    pub fn usage(message: impl Display) -> Self {
        Self::new(Status::InvalidInput, message)
    }

    /// This failure, after the name of the file or option that it concerns.
    pub fn context(self, subject: impl Display) -> Self {
        Self { message: format!("{subject}: {}", self.message), ..self }
    }

    /// This failure, followed by advice.
    pub fn hint(self, hint: impl Display) -> Self {
        Self { message: format!("{} ({hint})", self.message), ..self }
    }

    /// This failure, followed by a command that would avoid it.
    pub fn suggest(self, command: &str) -> Self {
        Self { message: format!("{}: try {command}", self.message), ..self }
    }

    /// This failure, with the primes that prove it.
    pub fn with_primes(self, primes: &[u64]) -> Self {
        Self { primes: primes.to_vec(), ..self }
    }

    /// The exit code.
    pub fn code(&self) -> u8 {
        match self.status {
            Status::NoMap | Status::NoRationalMap | Status::NoFit => NO_ANSWER,
            Status::InvalidInput
            | Status::NullPointer
            | Status::InvalidModulus
            | Status::Syntax
            | Status::GuessNeeded => BAD_INPUT,
            _ => UNDECIDED,
        }
    }

    /// The failure for `--json`: its status, any reason for "no map", and its message.
    pub fn to_json(&self) -> Value {
        let status = match self.status {
            Status::NoMap => "no-map",
            Status::InvalidInput | Status::NullPointer => "invalid-input",
            Status::InvalidModulus => "invalid-modulus",
            Status::Syntax => "syntax",
            Status::OutOfMemory => "out-of-memory",
            Status::Cancelled => "cancelled",
            Status::Undecided => "undecided",
            Status::LimitExceeded => "limit-exceeded",
            Status::FieldTooSmall => "field-too-small",
            Status::NoRationalMap => "no-rational-map",
            Status::NoFit => "no-fit",
            Status::GuessNeeded => "guess-needed",
            Status::Ambiguous => "ambiguous",
            _ => "internal",
        };
        let mut json = json!({"status": status, "reason": self.reason, "message": self.message});
        if !self.primes.is_empty() {
            json["primes"] = self.primes.as_slice().into();
        }
        json
    }

    /// Prints the message to standard error, and gives the exit code.
    pub fn report(&self) -> ExitCode {
        // If that fails, there is nowhere left to say so.
        let _ = writeln!(io::stderr(), "planarmap: {self}");
        ExitCode::from(self.code())
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let Some(reason) = error.reason() else { return Self::new(error.status(), error) };
        let cause = match error.status() {
            Status::FieldTooSmall => "the equation has a repeated factor",
            _ => error.message(),
        };
        let message = format!(
            "no generic map: {cause}; one that is not generic may exist: try reconstruct --general"
        );
        Self { reason: Some(reason.name()), ..Self::new(Status::NoMap, message) }
    }
}

impl From<OutOfMemory> for Failure {
    fn from(error: OutOfMemory) -> Self {
        Error::from(error).into()
    }
}

impl Display for Failure {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.message)
    }
}
