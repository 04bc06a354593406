//! Small failures of the inner loops, which become errors once their place is known.

use super::limits::{BASE_STEPS, MAX_DIGITS, MAX_NAME, MAX_NESTING, STEPS_PER_BYTE};
use crate::error::Status;
use crate::memory::OutOfMemory;
use core::fmt;

/// What went wrong, without where.
#[derive(Clone, Copy, Debug)]
pub enum Fault {
    Syntax(&'static str),
    DivisionByZero { characteristic: u64 },
    Degree(usize),
    Digits,
    Name,
    Nesting,
    Steps,
    OutOfMemory,
}

/// The result of an inner step.
pub type Step<T> = Result<T, Fault>;

impl Fault {
    pub(super) fn status(self) -> Status {
        match self {
            Self::Syntax(_) => Status::Syntax,
            Self::DivisionByZero { .. } => Status::InvalidInput,
            Self::OutOfMemory => Status::OutOfMemory,
            _ => Status::LimitExceeded,
        }
    }
}

impl From<OutOfMemory> for Fault {
    fn from(_: OutOfMemory) -> Self {
        Self::OutOfMemory
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Syntax(message) => out.write_str(message),
            Self::DivisionByZero { characteristic: 0 } => out.write_str("division by zero"),
            Self::DivisionByZero { characteristic } => {
                write!(out, "division by zero: the denominator is 0 modulo {characteristic}")
            }
            Self::Degree(limit) => {
                write!(out, "the exponent is too large: the limit on the degree is {limit}")
            }
            Self::Digits => write!(out, "a number passes the limit of {MAX_DIGITS} digits"),
            Self::Name => write!(out, "a variable's name passes the limit of {MAX_NAME} bytes"),
            Self::Nesting => {
                write!(out, "parentheses pass the limit on nesting, {MAX_NESTING} deep")
            }
            Self::Steps => write!(
                out,
                "multiplying out passes the limit on work, {BASE_STEPS} steps and \
                 {STEPS_PER_BYTE} more for each byte; expand the polynomial first"
            ),
            Self::OutOfMemory => OutOfMemory.fmt(out),
        }
    }
}

/// The steps that are left. It keeps time and memory in proportion to the text.
#[derive(Debug)]
pub struct Budget(u64);

impl Budget {
    pub(super) fn for_text(bytes: usize) -> Self {
        Self(BASE_STEPS + STEPS_PER_BYTE * bytes as u64)
    }

    /// Fails unless that many steps are left.
    #[inline]
    pub(super) fn afford(&self, steps: u64) -> Step<()> {
        if steps > self.0 { Err(Fault::Steps) } else { Ok(()) }
    }

    #[inline]
    pub(super) fn spend(&mut self, steps: u64) -> Step<()> {
        self.afford(steps)?;
        self.0 -= steps;
        Ok(())
    }
}
