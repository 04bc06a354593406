//! Small failures of the inner loops, which become errors once their place is known.

use super::limits::{BASE_STEPS, MAX_DIGITS, MAX_NAME, MAX_NESTING, STEPS_PER_BYTE};
use super::pace::Pace;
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
    Cancelled,
    OutOfMemory,
}

/// The result of an inner step.
pub type Step<T> = Result<T, Fault>;

impl Fault {
    pub(super) fn status(self) -> Status {
        match self {
            Self::Syntax(_) => Status::Syntax,
            Self::DivisionByZero { .. } => Status::InvalidInput,
            Self::Cancelled => Status::Cancelled,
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
            Self::Cancelled => out.write_str("cancelled"),
            Self::OutOfMemory => OutOfMemory.fmt(out),
        }
    }
}

/// The steps that are left. It keeps time and memory in proportion to the text.
pub struct Budget<'a> {
    left: u64,
    pace: &'a Pace<'a>,
}

impl<'a> Budget<'a> {
    pub(super) fn for_text(bytes: usize, pace: &'a Pace<'a>) -> Self {
        Self { left: BASE_STEPS + STEPS_PER_BYTE * bytes as u64, pace }
    }

    /// Fails unless that many steps are left.
    #[inline]
    pub(super) fn afford(&self, steps: u64) -> Step<()> {
        if steps > self.left { Err(Fault::Steps) } else { Ok(()) }
    }

    #[inline]
    pub(super) fn spend(&mut self, steps: u64) -> Step<()> {
        self.afford(steps)?;
        self.left -= steps;
        self.pass(usize::try_from(steps).unwrap_or(usize::MAX))
    }

    /// Counts work that takes time, but that earlier steps have paid for.
    #[inline]
    pub(super) fn pass(&self, work: usize) -> Step<()> {
        if self.pace.spend(work) { Ok(()) } else { Err(Fault::Cancelled) }
    }
}
