//! What to fit.

use super::refine::SurfaceFamily;
use crate::error::{Result, error};
use crate::memory::{Buffer, Fallible};
use crate::vision::surface::{Domain, Surface};

/// Whether a Bézier triangle may be rational.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Weights {
    /// Rational only if that fits better than chance allows.
    #[default]
    Choose,
    /// All weights are 1.
    Polynomial,
    /// The weights are fitted too.
    Rational,
}

/// What [`fit_surface`](super::fit_surface) looks for.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct SurfaceOptions<'a> {
    /// The kind of surface.
    pub domain: Domain,
    /// By default it is that of the start, or else it is chosen: 2 or 4 on the plane, 2 to 4 on the
    /// triangle, 2 or 3 on the square, and up to 12 on the sphere.
    pub degree: Option<usize>,
    /// For the triangle.
    pub weights: Weights,
    /// The standard deviation of each coordinate of a point, in pixels. By default it is estimated.
    pub sigma: Option<f64>,
    /// A surface to follow, such as that of the previous frame. If it is lost, the fit starts
    /// afresh.
    pub start: Option<&'a Surface>,
    /// Whether to correct cameras whose poses are up to about a degree off.
    pub refine_cameras: bool,
}

impl<'a> SurfaceOptions<'a> {
    /// A surface on this domain, with no guess.
    pub fn new(domain: Domain) -> Self {
        Self {
            domain,
            degree: None,
            weights: Weights::Choose,
            sigma: None,
            start: None,
            refine_cameras: false,
        }
    }

    /// Follows `start`.
    pub fn tracking(start: &'a Surface) -> Self {
        Self { start: Some(start), ..Self::new(start.domain()) }
    }

    /// The same with a known degree.
    #[must_use]
    pub fn with_degree(self, degree: usize) -> Self {
        Self { degree: Some(degree), ..self }
    }

    /// The same with a known noise level in pixels. Zero has it estimated.
    #[must_use]
    pub fn with_sigma(self, sigma: f64) -> Self {
        Self { sigma: Some(sigma), ..self }
    }

    pub(super) fn check(&self) -> Result<()> {
        self.degree.map_or(Ok(()), |degree| self.domain.check_degree(degree))?;
        let name = self.domain.name();
        check_sigma(self.sigma)?;
        if let Some(other) = self.start.map(Surface::domain).filter(|&other| other != self.domain) {
            Err(error!(
                InvalidInput,
                "the starting surface is on the {}, not the {name}",
                other.name()
            ))
        } else if self.weights == Weights::Rational && self.domain != Domain::Triangle {
            Err(error!(
                InvalidInput,
                "only on the triangle can a rational patch be asked for, not on the {name}"
            ))
        } else {
            Ok(())
        }
    }

    /// The family in which a given start is tracked.
    pub(super) fn family_of(&self, start: &Surface) -> SurfaceFamily {
        let is_rational = match self.weights {
            Weights::Choose => start.is_rational_patch(),
            fixed => fixed == Weights::Rational,
        };
        SurfaceFamily::new(self.domain, self.degree.unwrap_or(start.degree()), is_rational)
    }

    /// The families to search, simplest first. The sphere does not use them: it goes from coarse to
    /// fine.
    pub(super) fn families(&self) -> Fallible<Buffer<SurfaceFamily>> {
        let given = self.degree.or(self.start.map(Surface::degree));
        let degrees = match self.domain {
            _ if given.is_some() => given.as_slice(),
            Domain::Plane => &[2, 4],
            Domain::Triangle => &[2, 3, 4],
            _ => &[2, 3],
        };
        let kinds: &[bool] = match (self.domain, self.weights) {
            (Domain::Triangle, Weights::Choose) => &[false, true],
            (_, Weights::Rational) => &[true],
            _ => &[false],
        };
        let of_degree =
            |&degree| kinds.iter().map(move |&kind| SurfaceFamily::new(self.domain, degree, kind));
        Buffer::collect(degrees.iter().flat_map(of_degree))
    }
}

pub(super) fn check_sigma(sigma: Option<f64>) -> Result<()> {
    match sigma.filter(|sigma| !(0.0..f64::INFINITY).contains(sigma)) {
        Some(sigma) => {
            Err(error!(InvalidInput, "sigma must be finite and not negative, but is {sigma}"))
        }
        None => Ok(()),
    }
}
