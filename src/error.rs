//! Statuses, and errors that carry their message without allocating.

use core::fmt::{self, Write};

/// The result of a call that can fail for any reason.
pub type Result<T> = core::result::Result<T, Error>;

/// How a call ended. The numbers are part of the C ABI.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(i32)]
#[non_exhaustive]
pub enum Status {
    /// Success. No [`Error`] has this status.
    Ok = 0,
    /// No generic planar map, over any extension of the field, branches along the curve.
    NoMap = 1,
    /// An argument is not what the function takes.
    InvalidInput = 2,
    /// A pointer was NULL.
    NullPointer = 3,
    /// The modulus is not a prime from 5 to below 2^63.
    InvalidModulus = 4,
    /// A text could not be read.
    Syntax = 5,
    /// An allocation failed, or would have passed the memory limit.
    OutOfMemory = 6,
    /// The progress callback asked to stop.
    Cancelled = 7,
    /// Neither an answer nor a proof that there is none was found within the limits.
    Undecided = 8,
    /// The input is larger than a stated limit.
    LimitExceeded = 9,
    /// The field has too few elements for this input.
    FieldTooSmall = 10,
    /// A map exists over an extension of the rationals, but none over the rationals.
    NoRationalMap = 11,
    /// No map fits the samples to within their noise.
    NoFit = 12,
    /// Fitting at this degree needs a starting map.
    GuessNeeded = 13,
    /// A fault in the library.
    Internal = 14,
    /// The input does not determine the answer: quite different ones fit it equally well.
    Ambiguous = 15,
}

/// Why no generic planar map branches along a curve. The numbers are part of the C ABI.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(i32)]
#[non_exhaustive]
pub enum Reason {
    /// The degree is not 3d(d-1) for any d >= 2.
    Degree = 1,
    /// The equation has a repeated factor.
    NotReduced = 2,
    /// A singular point is neither a node nor an ordinary cusp.
    WorseSingularity = 3,
    /// The numbers of nodes and cusps are not those of a branching curve.
    SingularityCounts = 4,
    /// The curve has several components, perhaps only over an extension field.
    Reducible = 5,
    /// The dual of the sextic is not a smooth cubic.
    DualNotCubic = 6,
    /// The linear normalization does not lie on a Veronese surface.
    NoVeroneseSurface = 7,
    /// The only candidate map branches along another curve.
    OtherBranchingCurve = 8,
}

impl Reason {
    /// A stable name in lower case, for programs that read diagnostics.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Degree => "degree",
            Self::NotReduced => "not-reduced",
            Self::WorseSingularity => "worse-singularity",
            Self::SingularityCounts => "singularity-counts",
            Self::Reducible => "reducible",
            Self::DualNotCubic => "dual-not-cubic",
            Self::NoVeroneseSurface => "no-veronese-surface",
            Self::OtherBranchingCurve => "other-branching-curve",
        }
    }
}

/// The longest message of an [`Error`], in bytes. Longer ones are cut.
pub const MESSAGE_CAPACITY: usize = 248;

/// A failure: its status and a sentence that names the cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    status: Status,
    reason: Option<Reason>,
    message: heapless::String<MESSAGE_CAPACITY, u8>,
}

impl Error {
    /// An error with the given status and message.
    #[cold]
    pub fn new(status: Status, message: fmt::Arguments<'_>) -> Self {
        let mut error = Self { status, reason: None, message: heapless::String::new() };
        // The only failure is a full buffer, which leaves the start of the message.
        let _ = CharByChar(&mut error.message).write_fmt(message);
        error
    }

    /// The verdict that no map branches along a curve.
    #[cold]
    pub fn no_map(reason: Reason, message: fmt::Arguments<'_>) -> Self {
        Self { reason: Some(reason), ..Self::new(Status::NoMap, message) }
    }

    pub(crate) fn with_reason(self, reason: Option<Reason>) -> Self {
        Self { reason, ..self }
    }

    /// The kind of failure.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The reason for a [`Status::NoMap`] verdict. [`Status::FieldTooSmall`] has
    /// [`Reason::NotReduced`] where that holds, since no field excuses it.
    pub fn reason(&self) -> Option<Reason> {
        self.reason
    }

    /// What went wrong, for people.
    pub fn message(&self) -> &str {
        &self.message
    }
}

struct CharByChar<'a>(&'a mut dyn Write);

impl Write for CharByChar<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        text.chars().try_for_each(|c| self.0.write_char(c))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.message)
    }
}

impl core::error::Error for Error {}

/// `error!(InvalidInput, "degree {n} is too low")` makes an [`Error`] with that [`Status`].
macro_rules! error {
    ($status:ident, $($message:tt)+) => {
        $crate::error::Error::new($crate::error::Status::$status, format_args!($($message)+))
    };
}
pub(crate) use error;

/// `no_map!(Degree, "...")` makes the verdict with that [`Reason`].
macro_rules! no_map {
    ($reason:ident, $($message:tt)+) => {
        $crate::error::Error::no_map($crate::error::Reason::$reason, format_args!($($message)+))
    };
}
pub(crate) use no_map;
