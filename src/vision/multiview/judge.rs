//! Judges a polished surface: are its residuals noise, and how far may it be off?

use super::matching::{Matches, Residual};
use super::model::SurfaceFamily;
use super::refine::{Estimate, Evaluation};
use super::scene::Noise;
use super::workshop::{Pass, Pull, Workshop};
use crate::error::Result;
use crate::memory::{Buffer, Fallible};
use crate::vision::numeric::{
    Cholesky, Dense, Mat3, TINY, Vec3, argmin, axpy, dot, mean, sqrt, square,
};
use crate::vision::surface::SurfacePoint;

/// In nominal pixels. A rough fit is judged by residuals cut to this, since a few may be far off.
const ROUGH_CLIP: f64 = 5.0;
/// Neighbouring residuals whose mean shows what they share. That of noise is a quarter of a level.
const WINDOW: usize = 15;
/// In noise levels: the RMS of what neighbours share, which chance keeps below a tenth,
const SHARED_LEVELS: f64 = 0.3;
/// the largest mean of a window, five times its deviation,
const LOCAL_LEVELS: f64 = 1.3;
/// the RMS of all residuals, which allows for an estimated level,
const RMS_LEVELS: f64 = 1.25;
/// and how far the rim may leave the outline beyond the margin.
const OUTSIDE_LEVELS: f64 = 4.0;
/// Masks blunt corners, by about this many times as much as noise would move a window.
const BLUNTING: f64 = 2.0;
/// Masks lose slivers thinner than a pixel. So their rim may be outside for this share of its length.
const LOST_SLIVERS: f64 = 0.05;
/// Steps of the grid on which errors are measured, and of the finer one that they are measured to.
const SAMPLE_STEPS: usize = 10;
const DISTANCE_STEPS: usize = 24;
/// Added to the normal matrix, as a share of its trace, for the directions that only move the source.
const RIDGE: f64 = 1e-13;

pub(super) fn rms<'a>(residuals: impl Iterator<Item = &'a Residual>) -> f64 {
    sqrt(mean(residuals.map(|residual| square(residual.shortfall))))
}

pub(super) fn rough_rms(end: &Evaluation) -> f64 {
    let residuals = end.matches.iter().flat_map(Matches::of_points);
    sqrt(mean(residuals.map(|residual| square(residual.shortfall).min(square(ROUGH_CLIP)))))
}

pub(super) struct Candidate {
    pub model: SurfaceFamily,
    pub end: Evaluation,
    /// Whether it leaves nothing but noise.
    pub is_clean: bool,
    /// The variance that white noise would need to move the surface as much as these residuals can.
    pub variance: f64,
}

impl Candidate {
    pub fn polish(
        shop: &mut Workshop<'_, '_>,
        model: SurfaceFamily,
        start: &Estimate,
    ) -> Result<Option<Self>> {
        let noise = shop.scene.noise;
        let end = shop.refine(model, start, &Pass::fine(model, noise.level))?;
        Ok(end.map(|end| Self::new(model, end, &noise)))
    }

    /// The same patch, with what no outline holds bent like the rest. The search cannot use this
    /// prior, since costs under it do not compare.
    pub fn settled(self, shop: &mut Workshop<'_, '_>) -> Result<Self> {
        let noise = shop.scene.noise;
        let pass = Pass { pull: Pull::Alike(self.variance), ..Pass::fine(self.model, noise.level) };
        let end = shop.refine(self.model, &self.end.estimate, &pass)?;
        Ok(end
            .map(|end| Self::new(self.model, end, &noise))
            .filter(|settled| settled.is_clean)
            .unwrap_or(self))
    }

    fn new(model: SurfaceFamily, end: Evaluation, noise: &Noise) -> Self {
        let views = end.matches.iter();
        let windows = views.clone().flat_map(|view| view.of_points().windows(WINDOW));
        let means = windows.map(|window| mean(window.iter().map(|residual| residual.shortfall)));
        let (total, smooth) =
            (rms(views.clone().flat_map(Matches::of_points)), mean(means.clone().map(square)));
        let shared = smooth - square(total) / WINDOW as f64;
        // What the level has beyond the roughness of the outlines is room for errors that are shared.
        let room = (square(noise.level) - square(noise.white)).max(0.0);
        let local = LOCAL_LEVELS * noise.level + 2.0 * sqrt(room);
        let outside = views.clone().flat_map(Matches::outside);
        let outside =
            outside.filter(|residual| residual.shortfall.abs() > OUTSIDE_LEVELS * noise.level);
        let points: usize = views.map(|view| view.of_points().len()).sum();
        let (blunting, slivers) =
            if noise.is_traced { (BLUNTING, LOST_SLIVERS) } else { (1.0, 0.0) };
        let is_clean = total <= RMS_LEVELS * noise.level
            && shared <= square(SHARED_LEVELS * noise.level) + room
            && means.clone().all(|mean| mean.abs() <= blunting * local)
            && outside.clone().map(|residual| residual.weight).sum::<f64>()
                <= slivers * points as f64;
        Self { model, is_clean, variance: square(noise.level).max(WINDOW as f64 * smooth), end }
    }

    fn touches(&self, shop: &mut Workshop<'_, '_>, steps: usize) -> Fallible<Buffer<SurfacePoint>> {
        let jets = shop.table(self.model, steps)?.sample(&self.end.estimate.coefficients)?;
        Buffer::collect(jets.iter().map(|jet| SurfacePoint::new(jet[0], jet[1], jet[2])))
    }

    /// The RMS distance that the noise moves the surface along its normal, in units. Where the
    /// cameras move too, a similarity of the whole does not count.
    pub fn predicted_error(&self, shop: &mut Workshop<'_, '_>) -> Result<f64> {
        let pass = Pass::fine(self.model, shop.scene.noise.level);
        let Some(equations) = shop.linearise(self.model, &self.end, &pass)?.reduced()? else {
            return Ok(f64::INFINITY);
        };
        let (matrix, touches) = (&equations.matrix, self.touches(shop, SAMPLE_STEPS)?);
        let trace: f64 = (0..matrix.width()).map(|i| matrix[i][i]).sum();
        let Some(factor) = Cholesky::new(matrix, RIDGE * trace)? else { return Ok(f64::INFINITY) };
        let (shares, moves_cameras) = (area_shares(&touches)?, shop.refines_cameras());
        let (table, mut moves) =
            (shop.table(self.model, SAMPLE_STEPS)?, Dense::new(matrix.width()));
        for (point, (touch, share)) in touches.iter().zip(&shares).enumerate() {
            let pull =
                touch.plane * (sqrt(*share) / (touch.normal().norm() * touch.point[3] + TINY));
            let values = table.at(point).next().unwrap_or_default();
            let row = moves.add_row()?;
            row.iter_mut().enumerate().for_each(|(i, x)| {
                *x = pull[i / values.len()] * f64::from(values[i % values.len()])
            });
            factor.forward(row);
        }
        let mut moves = moves.transpose()?;
        if moves_cameras {
            for similarity in similarities(&touches, &shares)?.rows() {
                for i in 0..moves.height() {
                    let along = dot(&moves[i], similarity);
                    axpy(&mut moves[i], -along, similarity);
                }
            }
        }
        Ok(sqrt(self.variance * moves.rows().map(|row| dot(row, row)).sum::<f64>()))
    }

    /// The RMS distance between two surfaces, both ways, in units.
    pub fn distance(&self, other: &Self, shop: &mut Workshop<'_, '_>) -> Fallible<f64> {
        let mut squared = 0.0;
        for (from, to) in [(self, other), (other, self)] {
            let (samples, targets) =
                (from.touches(shop, SAMPLE_STEPS)?, to.touches(shop, DISTANCE_STEPS)?);
            let places = Buffer::collect(targets.iter().map(|touch| touch.point.affine()))?;
            for (sample, share) in samples.iter().zip(area_shares(&samples)?) {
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
                squared += 0.5 * share * square(gap);
            }
        }
        Ok(sqrt(squared))
    }
}

/// Each point's share of the surface's area.
fn area_shares(touches: &[SurfacePoint]) -> Fallible<Buffer<f64>> {
    let area = |touch: &SurfacePoint| {
        touch.normal().norm() / (touch.point[3] * square(touch.point[3])).abs()
    };
    let total = touches.iter().map(area).sum::<f64>() + TINY;
    Buffer::collect(touches.iter().map(|touch| area(touch) / total))
}

/// An orthonormal basis of the normal moves that shifts, turns and scaling give the points.
fn similarities(touches: &[SurfacePoint], shares: &[f64]) -> Fallible<Dense> {
    const FREEDOMS: usize = 7;
    let mut basis = Dense::from_fn(FREEDOMS, touches.len(), |freedom, i| {
        let (point, axis) = (touches[i].point.affine(), Mat3::IDENTITY.0[freedom % 3]);
        let velocity: Vec3 = [axis, axis.cross(point), point][freedom / 3];
        velocity.dot(touches[i].normal().unit()) * sqrt(shares[i])
    })?;
    basis.orthonormalize();
    Ok(basis)
}
