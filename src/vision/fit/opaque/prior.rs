//! What is expected of a map before its edges are seen: a normal distribution of its weighted
//! coordinates.

use super::contour::ContourSample;
use crate::memory::{Buffer, Fallible};
use crate::poly::form::monomials;
use crate::vision::numeric::least_squares::NormalEquations;
use crate::vision::numeric::{
    Cholesky, Dense, Mat3, TINY, Vec2, Vec3, axpy, dot, forms, mean, sqrt, square,
};
use crate::vision::real_map::evaluator::{FORMS, MapEvaluator};
use crate::vision::real_map::jacobian::MapJacobian;

/// Points along each side of the lattice that stands for a domain.
const LATTICE: usize = 7;

/// A typical camera's distance from an object, in RMS radii of the object. A deformation in depth
/// moves the image less than one across the view by this factor.
const DISTANCE: f64 = 8.0;

/// Between frames an object moves more than it deforms. Beside a deformation of 1 pixel, these are
/// the pixels that it moves at its RMS radius by a shift, by a turn about each axis, and by a
/// shear.
const SHIFT: f64 = 1.7;
const TURN: f64 = 1.5;
const SHEAR: f64 = 0.4;

/// Source points spread over the triangle, with sum 1, or over the plane, with length 1.
pub fn lattice(is_patch: bool) -> impl Iterator<Item = Vec3> + Clone {
    let signs = [[1.0, 1.0, 1.0], [-1.0, 1.0, 1.0], [1.0, -1.0, 1.0], [1.0, 1.0, -1.0]];
    signs.into_iter().take(if is_patch { 1 } else { signs.len() }).flat_map(move |signs| {
        monomials(LATTICE - 1).map(move |steps| {
            let point = Vec3::from(steps.map(|step| step as f64 / (LATTICE - 1) as f64));
            if is_patch { point } else { Mat3::diagonal(signs).apply(point).unit() }
        })
    })
}

/// Whether the last form is positive all over the domain, so that the image is bounded.
pub fn is_bounded(map: &MapEvaluator, is_patch: bool) -> bool {
    lattice(is_patch).all(|point| forms::evaluate(&map.forms()[2], point.0) > 0.0)
}

/// The centre of the image of the domain, and its RMS radius.
pub fn centre_and_radius(map: &MapEvaluator, is_patch: bool) -> (Vec2, f64) {
    let images = lattice(is_patch).map(|point| map.jet(point).value.affine());
    let centre = Vec2::from([0, 1].map(|a| mean(images.clone().map(|image| image[a]))));
    (centre, sqrt(mean(images.map(|image| (image - centre).norm_squared()))))
}

/// A factor M of the covariance MᵀM of the weighted coordinates. Its rows are independent modes of
/// variation, each of one standard deviation.
pub struct CovarianceFactor(pub Dense);

impl CovarianceFactor {
    pub fn empty(map: &MapEvaluator) -> Self {
        Self(Dense::new(map.size()))
    }

    /// Adds a mode: `target` times the form with these weighted coordinates.
    pub fn add(&mut self, target: Vec3, form: impl Iterator<Item = f64> + Clone) -> Fallible<()> {
        self.0.push((0..FORMS).flat_map(|k| form.clone().map(move |c| c * target[k])))
    }

    /// Moves each control point by `pixels`, and in depth as a camera `distance` pixels away sees
    /// that. The last form of the map is about 1 on the domain.
    pub fn deformations(
        map: &MapEvaluator,
        is_patch: bool,
        pixels: f64,
        distance: f64,
    ) -> Fallible<Self> {
        let (mut modes, centre) = (Self::empty(map), centre_and_radius(map, is_patch).0);
        let weights = forms::weights(map.degree())?;
        let depth = centre.homogeneous() * (1.0 / distance);
        for target in [Mat3::IDENTITY.0[0], Mat3::IDENTITY.0[1], depth] {
            for (place, &weight) in weights.iter().enumerate() {
                let size = pixels * if is_patch { weight } else { 1.0 };
                modes
                    .add(target, (0..weights.len()).map(|i| if i == place { size } else { 0.0 }))?;
            }
        }
        Ok(modes)
    }

    /// Deformations and motions that move the curves of `samples` by `pixels` RMS.
    pub fn between_frames(
        map: &MapEvaluator,
        is_patch: bool,
        samples: &[ContourSample],
        pixels: f64,
    ) -> Fallible<Self> {
        let (centre, radius) = centre_and_radius(map, is_patch);
        let mut modes = Self::deformations(map, is_patch, 1.0, DISTANCE * radius)?;
        let [across, down, _] = Mat3::IDENTITY.0;
        let offsets =
            [across, down].map(|axis| centre.line([axis[0], axis[1]].into()) * (1.0 / radius));
        let mut add_motion = |matrix: Mat3| modes.0.push(map.transformed(&matrix)?.coordinates());
        add_motion(
            (Mat3::outer(across, offsets[1]) + Mat3::outer(-down, offsets[0])).scaled(TURN),
        )?;
        for axis in [across, down] {
            add_motion(Mat3::outer(axis, Mat3::IDENTITY.0[2] * SHIFT))?;
            offsets.iter().try_for_each(|&offset| add_motion(Mat3::outer(axis, offset * SHEAR)))?;
        }
        if is_patch {
            // The weights of a polynomial patch are its depths, which a turn brings into view.
            let relief = forms::weighted(&map.forms()[2]).zip(monomials(map.degree()));
            let relief = relief.map(|(c, exponents)| c - forms::weight(exponents));
            for axis in [across, down] {
                modes.add(axis * (TURN * DISTANCE), relief.clone())?;
            }
        }
        let (mut jacobian, mut variance) = (MapJacobian::new(map)?, 0.0);
        for sample in samples {
            let row = jacobian.of_sample(sample, sample.normal);
            variance += modes.0.rows().map(|mode| square(dot(mode, row))).sum::<f64>();
        }
        modes.scaled(pixels / sqrt(variance / samples.len() as f64 + TINY))
    }

    pub fn scaled(&self, factor: f64) -> Fallible<Self> {
        Dense::from_fn(self.0.height(), self.0.width(), |i, j| factor * self.0[i][j]).map(Self)
    }
}

pub struct Prior {
    pub mean: Buffer<f64>,
    pub modes: CovarianceFactor,
    /// The inverse of the covariance.
    precision: Dense,
}

impl Prior {
    /// `None` unless the modes span all coordinates.
    pub fn new(mean: &MapEvaluator, modes: CovarianceFactor) -> Fallible<Option<Self>> {
        let size = mean.size();
        let mut covariance = Dense::zero(size, size)?;
        modes.0.rows().for_each(|mode| covariance.add_square(1.0, mode));
        let Some(factor) = Cholesky::new(&covariance, 0.0)? else { return Ok(None) };
        let mut precision = Dense::from_fn(size, size, |i, j| f64::from(i == j))?;
        (0..size).for_each(|i| factor.solve(&mut precision[i]));
        Ok(Some(Self { mean: Buffer::collect(mean.coordinates())?, modes, precision }))
    }

    /// The mean less the coordinates of a map.
    pub fn residual(&self, map: &MapEvaluator) -> Fallible<Buffer<f64>> {
        Buffer::collect(self.mean.iter().zip(map.coordinates()).map(|(mean, c)| mean - c))
    }

    /// The squared Mahalanobis distance of a map from the mean.
    pub fn mahalanobis_squared(&self, map: &MapEvaluator) -> Fallible<f64> {
        let residual = self.residual(map)?;
        Ok(self.precision.rows().zip(&residual).map(|(row, x)| x * dot(row, &residual)).sum())
    }

    /// The normal equations of that squared distance.
    pub fn equations(&self, map: &MapEvaluator) -> Fallible<NormalEquations> {
        let (residual, mut equations) = (self.residual(map)?, NormalEquations::zero(map.size())?);
        for (i, row) in self.precision.rows().enumerate() {
            axpy(&mut equations.matrix[i], 1.0, row);
            equations.rhs[i] = dot(row, &residual);
        }
        Ok(equations)
    }
}
