//! How far a surface may be off: by propagating the noise, and by its distance from a rival.

use super::refine::{Pass, linearise};
use super::validate::Candidate;
use crate::error::Result;
use crate::memory::{Buffer, Fallible};
use crate::vision::multiview::refine::Refiner;
use crate::vision::numeric::{
    Covariance, Dense, Mat3, TINY, Vec3, argmin, axpy, dot, sqrt, square,
};
use crate::vision::surface::SurfacePoint;

/// Steps of the grid on which errors are measured, and of the finer one that they are measured to.
const SAMPLE_STEPS: usize = 10;
const DISTANCE_STEPS: usize = 24;
/// Added to the normal matrix, as a fraction of its trace, for the gauge: the directions that only
/// reparametrise the surface.
const RIDGE: f64 = 1e-13;

impl Candidate {
    fn sample_surface(
        &self,
        refiner: &mut Refiner<'_, '_>,
        steps: usize,
    ) -> Fallible<Buffer<SurfacePoint>> {
        let jets = refiner.table(self.family, steps)?.sample(&self.fit.estimate.coefficients)?;
        Buffer::collect(jets.iter().map(|jet| SurfacePoint::new(jet[0], jet[1], jet[2])))
    }

    /// The RMS distance that the noise moves the surface along its normal, in units. Where the
    /// cameras move too, a similarity of the whole does not count.
    pub fn predicted_error(&self, refiner: &mut Refiner<'_, '_>) -> Result<f64> {
        let pass = Pass::fine(self.family, refiner.scene.noise.level);
        let Some(equations) = linearise(refiner, self.family, &self.fit, &pass)?.reduced()? else {
            return Ok(f64::INFINITY);
        };
        let (matrix, samples) = (&equations.matrix, self.sample_surface(refiner, SAMPLE_STEPS)?);
        let trace: f64 = (0..matrix.width()).map(|i| matrix[i][i]).sum();
        let Some(covariance) = Covariance::new(matrix, RIDGE * trace)? else {
            return Ok(f64::INFINITY);
        };
        let (area_weights, moves_cameras) = (area_fractions(&samples)?, refiner.refines_cameras);
        let (table, mut displacements) =
            (refiner.table(self.family, SAMPLE_STEPS)?, Dense::new(matrix.width()));
        for (point, (sample, area_weight)) in samples.iter().zip(&area_weights).enumerate() {
            let gradient = sample.plane
                * (sqrt(*area_weight) / (sample.normal().norm() * sample.point[3] + TINY));
            let values = table.at(point).next().unwrap_or_default();
            let row = displacements.add_row()?;
            row.iter_mut().enumerate().for_each(|(i, x)| {
                *x = gradient[i / values.len()] * f64::from(values[i % values.len()])
            });
            covariance.propagate(row);
        }
        let mut displacements = displacements.transpose()?;
        if moves_cameras {
            for similarity in similarities(&samples, &area_weights)?.rows() {
                for i in 0..displacements.height() {
                    let along = dot(&displacements[i], similarity);
                    axpy(&mut displacements[i], -along, similarity);
                }
            }
        }
        Ok(sqrt(self.variance * displacements.rows().map(|row| dot(row, row)).sum::<f64>()))
    }

    /// The RMS distance between two surfaces, both ways, in units.
    pub fn distance(&self, other: &Self, refiner: &mut Refiner<'_, '_>) -> Fallible<f64> {
        let mut squared = 0.0;
        for (from, to) in [(self, other), (other, self)] {
            let (samples, targets) = (
                from.sample_surface(refiner, SAMPLE_STEPS)?,
                to.sample_surface(refiner, DISTANCE_STEPS)?,
            );
            let places = Buffer::collect(targets.iter().map(|sample| sample.point.affine()))?;
            for (sample, area_weight) in samples.iter().zip(area_fractions(&samples)?) {
                let offsets =
                    places.iter().map(|&place| sample.point.affine() - place).zip(&targets);
                let nearest = argmin(
                    offsets.map(|(offset, target)| (offset.norm_squared(), (offset, target))),
                );
                // Beyond a cell's width from the nearest point, the tangent plane says nothing.
                let gap = nearest.map_or(0.0, |(_, (offset, target))| {
                    offset
                        .dot(target.normal().unit())
                        .abs()
                        .max(offset.norm() - 2.0 / DISTANCE_STEPS as f64)
                });
                squared += 0.5 * area_weight * square(gap);
            }
        }
        Ok(sqrt(squared))
    }
}

/// Each point's fraction of the surface's area.
fn area_fractions(samples: &[SurfacePoint]) -> Fallible<Buffer<f64>> {
    let area = |sample: &SurfacePoint| {
        sample.normal().norm() / (sample.point[3] * square(sample.point[3])).abs()
    };
    let total = samples.iter().map(area).sum::<f64>() + TINY;
    Buffer::collect(samples.iter().map(|sample| area(sample) / total))
}

/// An orthonormal basis of the normal displacements that translation, rotation and scaling give the
/// points.
fn similarities(samples: &[SurfacePoint], area_weights: &[f64]) -> Fallible<Dense> {
    const SIMILARITY_DOF: usize = 7;
    let mut basis = Dense::from_fn(SIMILARITY_DOF, samples.len(), |generator, i| {
        let (point, axis) = (samples[i].point.affine(), Mat3::IDENTITY.0[generator % 3]);
        let velocity: Vec3 = [axis, axis.cross(point), point][generator / 3];
        velocity.dot(samples[i].normal().unit()) * sqrt(area_weights[i])
    })?;
    basis.orthonormalize();
    Ok(basis)
}
