//! What a caller controls in a long computation: the seed, progress and cancellation.

use crate::error::{Error, Result, error};
use crate::memory::{Fallible, OutOfMemory, reserve};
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

/// The random source and progress callback of a call.
///
/// The same input and seed give the same output. For a memory limit see
/// `memory::with_limit`.
pub struct Control<'a> {
    random: Random,
    observer: Option<&'a mut Observer<'a>>,
    /// The last report, and the work since then.
    last: Option<Progress>,
    work: usize,
}

impl Default for Control<'_> {
    fn default() -> Self {
        Self::new(0)
    }
}

impl<'a> Control<'a> {
    /// Takes all random choices from `seed`, and reports to no one.
    pub fn new(seed: u64) -> Self {
        Self { random: Random::new(seed), observer: None, last: None, work: 0 }
    }

    /// Reports progress to `observer`, on the calling thread.
    #[must_use]
    pub fn with_observer(self, observer: &'a mut Observer<'a>) -> Self {
        Self { observer: Some(observer), ..self }
    }

    /// The source of random choices.
    pub fn random(&mut self) -> &mut Random {
        &mut self.random
    }

    /// Tells the observer how far `stage` has come, and fails if it cancels.
    pub fn report(&mut self, stage: Stage, done: usize, total: usize) -> Result<()> {
        reserve::check()?;
        let progress = Progress { stage, done, total };
        (self.last, self.work) = (Some(progress), 0);
        if self.observer.as_mut().is_some_and(|observer| observer(progress).is_break()) {
            return Err(error!(Cancelled, "cancelled at the stage \"{}\"", stage.name()));
        }
        Ok(())
    }

    /// Counts `work` as [`Pulse::beat`] does.
    pub(crate) fn beat(&mut self, stage: Stage, work: usize) -> Result<()> {
        self.pulsing(stage, |pulse| pulse.beat(work))
    }

    /// Runs arithmetic that knows no stages. Its pulse repeats the last report of `stage`.
    pub(crate) fn pulsing<T, E: Into<Error>>(
        &mut self,
        stage: Stage,
        arithmetic: impl FnOnce(&mut Pulse<'_>) -> core::result::Result<T, E>,
    ) -> Result<T> {
        let last = self.last.filter(|last| last.stage == stage);
        let (done, total) = last.map_or((0, 0), |last| (last.done, last.total));
        let (work, mut stop) = (self.work, None);
        let mut report = || {
            stop = self.report(stage, done, total).err();
            stop.is_none()
        };
        let mut pulse = Pulse { report: Some(&mut report), work };
        let (outcome, work) = (arithmetic(&mut pulse), pulse.work);
        self.work = work;
        stop.map_or_else(|| outcome.map_err(Into::into), Err)
    }
}

/// Lets long arithmetic be cancelled, at no cost to short arithmetic.
///
/// Arithmetic can already fail for lack of memory, so a cancellation leaves it by the same way, and
/// [`Control::pulsing`] puts the true cause back.
pub(crate) struct Pulse<'a> {
    /// Tells whether to go on.
    report: Option<&'a mut dyn FnMut() -> bool>,
    work: usize,
}

impl Pulse<'_> {
    /// The work between two reports: at most about 10 ms on a desktop processor.
    pub const PERIOD: usize = 1 << 23;

    /// A pulse that reports to no one.
    pub fn none() -> Self {
        Self { report: None, work: 0 }
    }

    /// Counts work, in scalar multiplications or nanoseconds, and reports if there has been enough.
    #[inline]
    pub fn beat(&mut self, work: usize) -> Fallible<()> {
        self.work = self.work.saturating_add(work);
        if self.work < Self::PERIOD {
            return Ok(());
        }
        self.work = 0;
        if self.report.as_mut().is_none_or(|report| report()) { Ok(()) } else { Err(OutOfMemory) }
    }
}

/// A seeded generator (SplitMix64) that gives the same numbers on every machine.
#[derive(Clone, Debug)]
pub struct Random {
    state: u64,
}

impl Random {
    /// The sequence of `seed`.
    pub fn new(seed: u64) -> Self {
        Self { state: seed }
    }

    /// 64 uniform bits.
    pub fn bits(&mut self) -> u64 {
        self.state = self.state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mut z = self.state;
        z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        z ^ (z >> 31)
    }

    /// A uniform integer below `bound`, or 0 if that is 0.
    pub fn below(&mut self, bound: u64) -> u64 {
        // Rejection keeps it exactly uniform, which the error bounds of verification assume.
        let mask = u64::MAX.checked_shr(bound.saturating_sub(1).leading_zeros()).unwrap_or(0);
        loop {
            let candidate = self.bits() & mask;
            if candidate < bound.max(1) {
                return candidate;
            }
        }
    }

    /// A uniform number in [0, 1).
    pub fn unit(&mut self) -> f64 {
        (self.bits() >> 11) as f64 / (1u64 << 53) as f64
    }
}
