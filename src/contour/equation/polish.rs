//! Gauss–Newton on the condition that an equation vanish on the image of the ramification curve.

use super::points::{Equation, Value, push_complex, random_line};
use crate::contour::model::Model;
use crate::control::{Control, Stage};
use crate::error::Result;
use crate::memory::{Buffer, Fallible};
use crate::numeric::forms::{self, evaluate};
use crate::numeric::{
    Complex, ComplexPoint, Dense, Mat3, TINY, median, quantile, sqrt, square, zeros,
};

const ITERATIONS: usize = 12;

/// How well an equation vanishes at nine in ten random points of a map's branching curve.
#[derive(Clone, Copy, Debug)]
pub(super) struct Misfit {
    /// The value relative to the size of the terms.
    pub residual: f64,
    /// The distance to the curve in radians. A badly scaled equation is small far from its curve.
    distance: f64,
    /// How well the points determine the map. A map onto one point of the curve has no misfit.
    generic: bool,
}

impl Misfit {
    pub fn is_small(&self) -> bool {
        self.generic && self.residual < 1e-4 && self.distance < 1e-3
    }

    pub fn is_rounding(&self) -> bool {
        self.is_small() && self.residual < 1e-14
    }

    pub fn is_better_than(&self, other: &Self) -> bool {
        (!self.is_small(), self.residual) < (!other.is_small(), other.residual)
    }
}

/// The equation at the image of a point of the ramification curve.
struct Probe {
    source: ComplexPoint,
    /// Its gradient is in the coordinates of the model.
    at: Value,
    /// The change of the value for a move of one radian.
    slope: f64,
}

fn probes(
    equation: &Equation,
    model: &Model,
    to_curve: &Mat3,
    lines: &[[ComplexPoint; 2]],
) -> Fallible<Buffer<Probe>> {
    let ramification = forms::jacobian_determinant(model.forms())?;
    let mut probes = Buffer::new();
    for &line in lines {
        probes.extend(zeros::on_line(&ramification, line)?.iter().map(|&source| {
            let image = ComplexPoint(model.forms().each_ref().map(|form| evaluate(form, source.0)));
            let mut at = equation.at(image.transformed(to_curve));
            at.gradient = at.gradient.transformed(&to_curve.transpose());
            Probe { source, slope: at.gradient.norm() * image.norm() + TINY, at }
        }))?;
    }
    Ok(probes)
}

/// The best map on the way from `model`, whose target `to_curve` takes to that of the equation.
pub(super) fn polish(
    equation: &Equation,
    mut model: Model,
    to_curve: &Mat3,
    control: &mut Control<'_>,
) -> Result<(Model, Misfit)> {
    let lines = Buffer::collect((0..40).map(|_| random_line(control.random())))?;
    let (degree, size) = (model.degree(), model.size());
    let mut best = (
        model.try_clone()?,
        Misfit { residual: f64::INFINITY, distance: f64::INFINITY, generic: false },
    );
    for iteration in 0..ITERATIONS {
        control.report(Stage::Refinement, iteration, ITERATIONS)?;
        let probes = probes(equation, &model, to_curve, &lines)?;
        let residuals = probes.iter().map(|probe| probe.at.value.abs() / probe.at.size);
        let distances = probes.iter().map(|probe| probe.at.value.abs() / probe.slope);
        let usual = [median(residuals.clone())?, median(distances.clone())?];
        // Errors come from the coefficients of the equation and from those of the map.
        let mut system = Dense::new(size + 1);
        for Probe { source, at, slope } in &probes {
            let error = sqrt(
                square(at.size * usual[0])
                    + square(slope * usual[1])
                    + 0.25 * at.value.norm_squared(),
            ) + TINY;
            let values = forms::basis_values(degree, source.0)?;
            let row = (0..size).map(|x| at.gradient.0[x / values.len()] * values[x % values.len()]);
            push_complex(
                &mut system,
                row.chain([at.value]).map(|entry: Complex| entry * (usual[1] / error)),
            )?;
        }
        for direction in model.gauge()?.rows() {
            system.push(direction.iter().copied())?;
        }
        let step = system.relations(size, size)?;
        let misfit = Misfit {
            residual: quantile(residuals, 0.9)?,
            distance: quantile(distances, 0.9)?,
            generic: is_determined(&system, size)?,
        };
        if probes.len() == lines.len() * 3 * (degree - 1) && misfit.is_better_than(&best.1) {
            best = (model.try_clone()?, misfit);
        } else if best.1.is_small() {
            break;
        }
        model = model.stepped(&step[0][..size], true)?;
    }
    Ok(best)
}

/// Whether no change of the map keeps its branching curve, but for changes of the source.
fn is_determined(system: &Dense, size: usize) -> Fallible<bool> {
    let matrix = Dense::from_fn(system.height(), size, |i, j| system[i][j])?;
    let weakest = matrix.kernel(1)?;
    let effect: f64 = matrix.rows().map(|row| square(crate::numeric::dot(row, &weakest[0]))).sum();
    Ok(effect > 1e-14)
}
