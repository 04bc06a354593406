//! What a computation tells its caller while it runs.

use core::ops::ControlFlow;

/// The part of a computation that reports progress. The numbers are part of the C ABI.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(i32)]
#[non_exhaustive]
pub enum Stage {
    /// Finding the nodes and cusps.
    SingularPoints = 1,
    /// Finding the curves through them.
    Adjoints = 2,
    /// Lifting the curve to its linear normalization.
    Normalization = 3,
    /// Finding the Veronese surface.
    VeroneseSurface = 4,
    /// Osculating spaces and the parametrization of the surface.
    Parametrization = 5,
    /// Checking a map against the curve.
    Verification = 6,
    /// The dual cubic and its Hessian pencil, for d = 2.
    HessianPencil = 7,
    /// From a map to its branching curve.
    Branching = 8,
    /// A Gröbner basis.
    GroebnerBasis = 9,
    /// Syzygies and Betti numbers.
    Syzygies = 10,
    /// Looking for points on a surface.
    PointSearch = 11,
    /// From prime fields to the rationals.
    Lifting = 12,
    /// Searching for a map that fits samples, or for the conductor of one that is not generic.
    Search = 13,
    /// Refining a map against samples.
    Refinement = 14,
    /// Reading a text, and multiplying out its polynomials.
    Reading = 15,
    /// Tracing a contour, or finding its cusps, nodes or preimages.
    Tracing = 16,
    /// Factoring the equation of a curve.
    Factoring = 17,
}

impl Stage {
    /// A short name for progress displays.
    pub const fn name(self) -> &'static str {
        match self {
            Self::SingularPoints => "singular points",
            Self::Adjoints => "adjoints",
            Self::Normalization => "normalization",
            Self::VeroneseSurface => "Veronese surface",
            Self::Parametrization => "parametrization",
            Self::Verification => "verification",
            Self::HessianPencil => "Hessian pencil",
            Self::Branching => "branching curve",
            Self::GroebnerBasis => "Gröbner basis",
            Self::Syzygies => "syzygies",
            Self::PointSearch => "point search",
            Self::Lifting => "lifting",
            Self::Search => "search",
            Self::Refinement => "refinement",
            Self::Reading => "reading",
            Self::Tracing => "tracing",
            Self::Factoring => "factoring",
        }
    }
}

/// How far a computation has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The stage now running. A stage can run more than once.
    pub stage: Stage,
    /// Steps of this stage that are done.
    pub done: usize,
    /// Steps in this stage, or 0 when that is not known.
    pub total: usize,
}

/// Receives progress, and cancels by returning [`ControlFlow::Break`].
pub type Observer<'a> = dyn FnMut(Progress) -> ControlFlow<()> + 'a;
