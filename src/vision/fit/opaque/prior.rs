//! What is expected of a map before its edges are seen: a normal distribution of its weighted
//! coordinates.

use super::sketch::Mark;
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

/// A typical camera's distance from an object, in RMS radii of the object. A bend in depth moves
/// the image less than one across the view by this factor.
const DISTANCE: f64 = 8.0;

/// Between frames an object moves more than it bends. Beside a bend of 1 pixel, these are the
/// pixels that it moves at its RMS radius by a shift, by a turn about each axis, and by a shear.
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
pub fn is_bounded(model: &MapEvaluator, is_patch: bool) -> bool {
    lattice(is_patch).all(|point| forms::evaluate(&model.forms()[2], point.0) > 0.0)
}

/// The centre of the image of the domain, and its RMS radius.
pub fn spread_of(model: &MapEvaluator, is_patch: bool) -> (Vec2, f64) {
    let images = lattice(is_patch).map(|point| model.jet(point).value.affine());
    let centre = Vec2::from([0, 1].map(|a| mean(images.clone().map(|image| image[a]))));
    (centre, sqrt(mean(images.map(|image| (image - centre).norm_squared()))))
}

/// Independent changes of the weighted coordinates, each of one standard deviation.
pub struct Changes(pub Dense);

impl Changes {
    pub fn none(model: &MapEvaluator) -> Self {
        Self(Dense::new(model.size()))
    }

    /// Adds `target` times the form with these weighted coordinates.
    pub fn add(&mut self, target: Vec3, form: impl Iterator<Item = f64> + Clone) -> Fallible<()> {
        self.0.push((0..FORMS).flat_map(|k| form.clone().map(move |c| c * target[k])))
    }

    /// Moves each control point by `pixels`, and in depth as a camera `distance` pixels away
    /// sees that. The last form of the model is about 1 on the domain.
    pub fn bends(
        model: &MapEvaluator,
        is_patch: bool,
        pixels: f64,
        distance: f64,
    ) -> Fallible<Self> {
        let (mut changes, centre) = (Self::none(model), spread_of(model, is_patch).0);
        let weights = forms::weights(model.degree())?;
        let depth = centre.homogeneous() * (1.0 / distance);
        for target in [Mat3::IDENTITY.0[0], Mat3::IDENTITY.0[1], depth] {
            for (place, &weight) in weights.iter().enumerate() {
                let size = pixels * if is_patch { weight } else { 1.0 };
                changes
                    .add(target, (0..weights.len()).map(|i| if i == place { size } else { 0.0 }))?;
            }
        }
        Ok(changes)
    }

    /// Bends and motions that move the curves of `marks` by `pixels` RMS.
    pub fn between_frames(
        model: &MapEvaluator,
        is_patch: bool,
        marks: &[Mark],
        pixels: f64,
    ) -> Fallible<Self> {
        let (centre, radius) = spread_of(model, is_patch);
        let mut changes = Self::bends(model, is_patch, 1.0, DISTANCE * radius)?;
        let [across, down, _] = Mat3::IDENTITY.0;
        let offsets =
            [across, down].map(|axis| centre.line([axis[0], axis[1]].into()) * (1.0 / radius));
        let mut motion = |matrix: Mat3| changes.0.push(model.transformed(&matrix)?.coordinates());
        motion((Mat3::outer(across, offsets[1]) + Mat3::outer(-down, offsets[0])).scaled(TURN))?;
        for axis in [across, down] {
            motion(Mat3::outer(axis, Mat3::IDENTITY.0[2] * SHIFT))?;
            offsets.iter().try_for_each(|&offset| motion(Mat3::outer(axis, offset * SHEAR)))?;
        }
        if is_patch {
            // The weights of a polynomial patch are its depths, which a turn brings into view.
            let relief = forms::weighted(&model.forms()[2]).zip(monomials(model.degree()));
            let relief = relief.map(|(c, exponents)| c - forms::weight(exponents));
            for axis in [across, down] {
                changes.add(axis * (TURN * DISTANCE), relief.clone())?;
            }
        }
        let (mut motion, mut variance) = (MapJacobian::new(model)?, 0.0);
        for mark in marks {
            let row = motion.of_mark(mark, mark.normal);
            variance += changes.0.rows().map(|change| square(dot(change, row))).sum::<f64>();
        }
        changes.scaled(pixels / sqrt(variance / marks.len() as f64 + TINY))
    }

    pub fn scaled(&self, factor: f64) -> Fallible<Self> {
        Dense::from_fn(self.0.height(), self.0.width(), |i, j| factor * self.0[i][j]).map(Self)
    }

    /// Changes whose covariance is the inverse of the factored matrix.
    pub fn from_precision(factor: &Cholesky, size: usize) -> Fallible<Self> {
        let mut columns = Dense::from_fn(size, size, |i, j| f64::from(i == j))?;
        (0..size).for_each(|i| factor.forward(&mut columns[i]));
        columns.transpose().map(Self)
    }
}

pub struct Prior {
    pub mean: Buffer<f64>,
    pub changes: Changes,
    /// The inverse of the covariance.
    precision: Dense,
}

impl Prior {
    /// `None` unless the changes span all coordinates.
    pub fn new(mean: &MapEvaluator, changes: Changes) -> Fallible<Option<Self>> {
        let size = mean.size();
        let mut covariance = Dense::zero(size, size)?;
        changes.0.rows().for_each(|change| covariance.add_square(1.0, change));
        let Some(factor) = Cholesky::new(&covariance, 0.0)? else { return Ok(None) };
        let mut precision = Dense::from_fn(size, size, |i, j| f64::from(i == j))?;
        (0..size).for_each(|i| factor.solve(&mut precision[i]));
        Ok(Some(Self { mean: Buffer::collect(mean.coordinates())?, changes, precision }))
    }

    /// From a model to the mean.
    pub fn shortfall(&self, model: &MapEvaluator) -> Fallible<Buffer<f64>> {
        Buffer::collect(self.mean.iter().zip(model.coordinates()).map(|(mean, c)| mean - c))
    }

    /// The squared distance of a model from the mean, in standard deviations.
    pub fn cost(&self, model: &MapEvaluator) -> Fallible<f64> {
        let shortfall = self.shortfall(model)?;
        Ok(self.precision.rows().zip(&shortfall).map(|(row, x)| x * dot(row, &shortfall)).sum())
    }

    /// The normal equations of that cost.
    pub fn equations(&self, model: &MapEvaluator) -> Fallible<NormalEquations> {
        let (shortfall, mut equations) =
            (self.shortfall(model)?, NormalEquations::zero(model.size())?);
        for (i, row) in self.precision.rows().enumerate() {
            axpy(&mut equations.matrix[i], 1.0, row);
            equations.right[i] = dot(row, &shortfall);
        }
        Ok(equations)
    }
}
