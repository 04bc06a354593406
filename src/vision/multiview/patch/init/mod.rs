//! Random starts, and the perturbations that basin hopping makes of them.

mod bezier;
mod closed;
mod support;

use crate::control::Random;
use crate::error::Result;
use crate::memory::{Buffer, Fallible};
use crate::vision::multiview::input::visual_hull;
use crate::vision::multiview::refine::{Estimate, Refiner, SurfaceFamily};
use crate::vision::numeric::Vec3;
use crate::vision::surface::Domain;
use support::SupportPlanes;

/// What random starts are drawn from.
pub(super) enum Initializer {
    /// Points of the visual hull, for the corners of a patch.
    Hull(Buffer<Vec3>),
    /// Supporting planes, for a closed surface.
    SupportPlanes(SupportPlanes),
}

impl Initializer {
    pub fn new(refiner: &mut Refiner<'_, '_>, domain: Domain) -> Result<Self> {
        Ok(match domain {
            Domain::Plane => Self::SupportPlanes(SupportPlanes::new(refiner.scene)?),
            _ => Self::Hull(visual_hull::sample_points(refiner.scene, refiner.control)?),
        })
    }

    pub fn start(
        &mut self,
        refiner: &mut Refiner<'_, '_>,
        family: SurfaceFamily,
    ) -> Result<Option<Estimate>> {
        match self {
            Self::Hull(points) => bezier::start(refiner, family, points),
            Self::SupportPlanes(supports) => closed::start(refiner, family, supports).map(Some),
        }
    }
}

/// A random change that is large enough to leave a local minimum.
pub(super) fn perturb(
    family: SurfaceFamily,
    from: &Estimate,
    random: &mut Random,
) -> Fallible<Estimate> {
    from.with(match family.domain {
        Domain::Plane => closed::perturb(&from.coefficients, random)?,
        _ => bezier::perturb(family, &from.coefficients, random)?,
    })
}
