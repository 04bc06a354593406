//! How far errors in the coefficients of an equation move its map.
//!
//! A small residual does not make a good map: far from the origin, every small contour has one. So
//! the coefficients are disturbed at random, each in proportion to itself, and the map follows to
//! first order. The disturbance is made as large as explains the residual that was seen.

use super::points::Equation;
use super::probes::{Prober, linear_system};
use crate::control::{Control, Stage};
use crate::error::Result;
use crate::memory::{Buffer, Fallible};
use crate::vision::numeric::forms::{evaluate, inner};
use crate::vision::numeric::{Dense, Mat3, TINY, dot, gaussian, mean, sqrt, square};
use crate::vision::real_map::evaluator::MapEvaluator;
use crate::vision::real_map::pencil::{dual_cubic, potentials};

/// Random disturbances. Their mean gives the error to within a factor of two.
const DISTURBANCES: usize = 6;
/// The relative error of a coefficient that was rounded to double precision.
const ROUNDING: f64 = 0.5 * f64::EPSILON;
/// The number of maps must stay the same for this many times the estimated error.
const MARGIN: f64 = 10.0;
/// Turns of whitening the target and balancing the source, each of which disturbs the other.
const TURNS: usize = 4;
/// A turn stretches the target by at most the inverse square root of this.
const WHITENING_FLOOR: f64 = 1e-12;

pub(super) struct Sensitivity {
    /// The map in coordinates where its three forms are orthonormal, up to one factor. There a
    /// change of its coefficients is one relative to the size of the contour.
    model: MapEvaluator,
    /// Changes of its weighted coordinates that the equation cannot tell from none.
    changes: Dense,
}

impl Sensitivity {
    /// `to_curve` takes the target of `model` to that of the equation.
    pub fn new(
        equation: &Equation,
        model: &MapEvaluator,
        to_curve: &Mat3,
        control: &mut Control<'_>,
    ) -> Result<Self> {
        control.report(Stage::Verification, 0, 0)?;
        let (mut model, mut to_curve) = (model.try_clone()?, *to_curve);
        for _ in 0..TURNS {
            let gram = Mat3::from_fn(|i, j| inner(&model.forms()[i], &model.forms()[j]));
            let isotropic_transform = gram.power(-0.5, WHITENING_FLOOR);
            (model, to_curve) = (
                model.transformed(&isotropic_transform)?.balanced()?,
                to_curve * isotropic_transform.inverse(),
            );
        }
        let (size, random) = (model.size(), control.random());
        let Some(probes) = Prober::new(equation, to_curve, random)?.probe(&model)? else {
            return Ok(Self { model, changes: Dense::from_fn(1, size, |_, _| f64::INFINITY)? });
        };
        let disturbances = (0..DISTURBANCES).map(|_| equation.form().map(|c| c * gaussian(random)));
        let disturbances = Buffer::try_collect(disturbances)?;
        let system = linear_system(&model, &probes, 1 + DISTURBANCES, |probe| {
            let (value, image) = (probe.at.value, probe.image.0);
            [value].into_iter().chain(disturbances.iter().map(move |form| evaluate(form, image)))
        })?;
        // Row 0 answers the equation itself, and each other row a disturbance.
        let responses = system.pivoted_qr_solve(size, size)?;
        let unexplained =
            |k: usize| system.rows().map(|row| square(dot(row, &responses[k]))).sum::<f64>();
        let expected = mean((1..=DISTURBANCES).map(unexplained));
        let noise = sqrt(unexplained(0) / (expected + TINY)).max(ROUNDING);
        let changes = Dense::from_fn(DISTURBANCES, size, |k, j| {
            responses[0][j] + noise * responses[k + 1][j]
        })?;
        Ok(Self { model, changes })
    }

    /// The expected relative error of the map.
    pub fn error(&self) -> f64 {
        sqrt(mean(self.changes.rows().map(|change| dot(change, change))))
    }

    /// For degree 2, whether all maps within the error have as many real companions.
    pub fn settles_the_count(&self) -> Fallible<bool> {
        let count =
            |model: &MapEvaluator| Fallible::Ok(potentials(&dual_cubic(model.forms())?)?.len());
        let found = count(&self.model)?;
        for change in self.changes.rows() {
            for factor in [-MARGIN, MARGIN] {
                let change = Buffer::collect(change.iter().map(|x| factor * x))?;
                if count(&self.model.stepped(&change, true)?)? != found {
                    return Ok(false);
                }
            }
        }
        Ok(found % 2 == 1)
    }
}
