//! Small failures of the inner loops, which become errors once their place is known.

use super::limits::{BASE_STEPS, MAX_DIGITS, MAX_NAME, MAX_NESTING, STEPS_PER_BYTE};
use crate::control::Interrupt;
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

impl From<Interrupt> for Fault {
    fn from(interrupt: Interrupt) -> Self {
        match interrupt {
            Interrupt::OutOfMemory => Self::OutOfMemory,
            Interrupt::Cancelled(_) => Self::Cancelled,
        }
    }
}
