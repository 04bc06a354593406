//! The limits of the readers. Past one, reading ends with
//! [`Status::LimitExceeded`](crate::Status::LimitExceeded) and a message that names it.

/// The size of a text, in bytes.
pub const MAX_BYTES: usize = 256 << 20;
/// How deep parentheses may nest.
pub const MAX_NESTING: usize = 2_000;
/// The degree of a curve or a map, and of each term on the way to it.
pub const MAX_DEGREE: usize = 1_200;
/// The degree of a polynomial in a system.
pub const MAX_SYSTEM_DEGREE: usize = 65_535;
/// The decimal digits of a number, as written or as computed.
pub const MAX_DIGITS: usize = 100_000;
/// The variables of a system.
pub const MAX_VARIABLES: usize = 1_024;
/// The bytes of a variable's name.
pub const MAX_NAME: usize = 64;
/// The polynomials in a text. A line that starts with a sign counts as one.
pub const MAX_POLYNOMIALS: usize = 1_000_000;
/// The points in a table.
pub const MAX_POINTS: usize = 2_000_000;
/// The bytes of a table up to the end of its first row of numbers.
pub const MAX_PREAMBLE: usize = 1 << 20;
/// The bytes of a row of a table.
pub const MAX_ROW: usize = 1 << 20;
/// The steps that multiplying out may take in any text. A step is about one product of two terms.
pub const BASE_STEPS: u64 = 1 << 25;
/// The further steps that each byte of the text allows.
pub const STEPS_PER_BYTE: u64 = 64;
