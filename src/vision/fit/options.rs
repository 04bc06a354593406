//! What a caller asks of a fit.

use crate::contour::MAX_DEGREE;
use crate::error::{Result, error};
use crate::vision::camera::Camera;
use crate::vision::real_map::RealMap;
use crate::vision::surface::Domain;

/// The default limits of effort: for a search in degree 3, for a search among the edges of a
/// picture, and for everything else.
const SEARCH_EFFORT: u64 = 7000;
const OPAQUE_EFFORT: u64 = 2000;
const SHORT_EFFORT: u64 = 400;

/// What to fit, and how hard to try.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct FitOptions<'a> {
    /// The degree of the map.
    pub degree: usize,
    /// The standard deviation of each coordinate of a sample, in pixels. By default it is estimated.
    pub sigma: Option<f64>,
    /// A map to track from, such as that of the previous frame. Degrees above 3 need one.
    pub start: Option<&'a RealMap>,
    /// The effort after which no new attempt begins. A unit is about a millisecond of a desktop
    /// processor. The default is 7000 for degree 3 without a start, 2000 for an opaque surface,
    /// and else 400.
    pub max_effort: Option<u64>,
    /// For an opaque surface, its domain: the plane or the triangle. The samples are then all the
    /// edge points of a picture, about a pixel apart, and most of them may be clutter.
    pub opaque: Option<Domain>,
    /// A camera whose lens distortion is undone first. The maps then go to undistorted pixels.
    pub camera: Option<&'a Camera>,
}

impl<'a> FitOptions<'a> {
    /// Fits a map of this degree with no guess.
    pub fn new(degree: usize) -> Self {
        Self { degree, sigma: None, start: None, max_effort: None, opaque: None, camera: None }
    }

    /// Tracks from `start`.
    pub fn tracking(start: &'a RealMap) -> Self {
        Self { start: Some(start), ..Self::new(start.degree()) }
    }

    /// The same with a known noise level in pixels. Zero has it estimated.
    #[must_use]
    pub fn with_sigma(self, sigma: f64) -> Self {
        Self { sigma: Some(sigma), ..self }
    }

    /// The same for an opaque surface on this domain.
    #[must_use]
    pub fn opaque(self, domain: Domain) -> Self {
        Self { opaque: Some(domain), ..self }
    }

    /// The same with the lens distortion of this camera undone.
    #[must_use]
    pub fn with_camera(self, camera: &'a Camera) -> Self {
        Self { camera: Some(camera), ..self }
    }

    pub(super) fn effort_limit(&self) -> u64 {
        let default = match (self.opaque, self.start, self.degree) {
            (Some(_), ..) => OPAQUE_EFFORT,
            (None, None, 3) => SEARCH_EFFORT,
            _ => SHORT_EFFORT,
        };
        self.max_effort.unwrap_or(default).max(1)
    }

    pub(super) fn check(&self) -> Result<()> {
        let degree = self.degree;
        if !(2..=MAX_DEGREE).contains(&degree) {
            return Err(error!(
                InvalidInput,
                "the degree must be from 2 to {MAX_DEGREE}, not {degree}"
            ));
        }
        if let Some(sigma) = self.sigma.filter(|sigma| !(0.0..f64::INFINITY).contains(sigma)) {
            return Err(error!(
                InvalidInput,
                "sigma must be finite and not negative, but is {sigma}"
            ));
        }
        match self.opaque {
            Some(Domain::Plane) if degree % 2 == 1 => {
                return Err(error!(
                    InvalidInput,
                    "on the plane the degree must be even: a surface of degree {degree} is unbounded"
                ));
            }
            None | Some(Domain::Plane | Domain::Triangle) => {}
            Some(other) => {
                return Err(error!(
                    InvalidInput,
                    "one picture gives a map of the plane or the triangle only: a surface on the {} needs more views",
                    other.name()
                ));
            }
        }
        match self.start.map(RealMap::degree) {
            Some(other) if other != degree => {
                Err(error!(InvalidInput, "the starting map has degree {other}, not {degree}"))
            }
            None if degree > 2 && self.opaque.is_some() => Err(error!(
                GuessNeeded,
                "a guess or more views are needed: one picture of an opaque surface of degree {degree} \
                 needs a starting map, such as that of the previous frame. Only degree 2 needs none"
            )),
            None if degree > 3 => Err(error!(
                GuessNeeded,
                "a guess is needed: fitting a map of degree {degree} needs a starting map, \
                 such as that of the previous frame. Only degrees 2 and 3 need none"
            )),
            _ => Ok(()),
        }
    }
}
