//! A cubic map from the dual of its branching curve.
//!
//! The dual has degree 12, with 21 nodes and 24 cusps. The ten nonics through those embed the
//! ramification curve by the cubic monomials of the source, so it lies on a Veronese surface.
//! The symmetries of that surface single out the monomials, and with them the source points.

use super::points::{ContactElement, Tangents, push_complex};
use crate::control::{Control, Random, Stage};
use crate::error::Result;
use crate::memory::{Buffer, Fallible};
use crate::poly::form::{Form, monomial_count, monomials};
use crate::vision::numeric::forms::{self, basis_gradients, basis_values};
use crate::vision::numeric::{Cholesky, Complex, ComplexPoint, Dense, Schur, TINY, Vec3, sort_by};
use crate::vision::numeric::{
    argmin, axpy, dot, gaussian, isotropic_transform, quantile, sqrt, zeros,
};
use crate::vision::real_map::evaluator::MapEvaluator;

const NODES: usize = 21;
const CUSPS: usize = 24;

/// The number of cubic monomials, which are the coordinates of the surface.
const N: usize = 10;

/// From this degree less one, the dual's derivatives generate all forms through its singular points.
const SATURATED_DEGREE: usize = 22;
/// The dimension of the quadrics through the lifted curve, and through the surface.
const CURVE_QUADRICS: usize = 28;
const SURFACE_QUADRICS: usize = 27;
/// The linear syzygies among the surface's quadrics.
const SYZYGIES: usize = 105;
/// The dimension of the projective group of the plane.
const SYMMETRIES: usize = 8;

/// Iterations towards the isotropic position of the lifts, and of the sources. Both converge within
/// a few.
const LIFT_ITERATIONS: usize = 8;
const SOURCE_ITERATIONS: usize = 10;
/// Keeps a covariance of unit vectors definite under rounding.
const RIDGE: f64 = 1e-12;
/// Random symmetries to choose from. Only those with real eigenvalues serve.
const TRIALS: usize = 40;
/// An eigenvalue with a larger imaginary part, against the size of the matrix, is not real.
const IMAGINARY: f64 = 1e-6;
/// The fraction of the sources that is left out. All three coordinates carry the factor s², so
/// small ones have few correct digits.
const OMITTED_FRACTION: f64 = 0.3;

type Lift = [Complex; N];

/// The map in the coordinates of `tangents`, or `None` if a step fails for lack of precision.
pub(super) fn cubic_map(
    dual: &Form<f64>,
    tangents: &Tangents,
    control: &mut Control<'_>,
) -> Result<Option<MapEvaluator>> {
    let Some(singular) = singular_points(dual, control.random())? else { return Ok(None) };
    control.report(Stage::Adjoints, 0, 0)?;
    let Some(lifts) = lift(&singular, &tangents.contacts)? else { return Ok(None) };
    control.report(Stage::VeroneseSurface, 0, 0)?;
    let symmetries = symmetries(&surface(&lifts)?)?;
    control.report(Stage::Parametrization, 0, 0)?;
    let Some(monomials) = leading_monomials(&symmetries, control.random())? else {
        return Ok(None);
    };
    let sources =
        lifts.iter().map(|lift| ComplexPoint([0, 1, 2].map(|k| apply(&monomials[k], lift))));
    Ok(Some(interpolate(&Buffer::collect(sources)?, &tangents.contacts)?))
}

fn apply(row: &[f64], vector: &[Complex]) -> Complex {
    row.iter().zip(vector).map(|(&a, &b)| b * a).sum()
}

fn singular_points(
    dual: &Form<f64>,
    random: &mut Random,
) -> Fallible<Option<Buffer<ComplexPoint>>> {
    let mut zeros = zeros::common(
        &forms::gradient(dual)?,
        SATURATED_DEGREE,
        NODES + 2 * CUSPS,
        Vec3::random_unit(random),
    )?;
    // A cusp counts twice, and rounding splits it into two points whose mean is accurate.
    let mut cusps = Buffer::new();
    for _ in 0..CUSPS {
        let pairs = (0..zeros.len()).flat_map(|i| (0..i).map(move |j| (i, j)));
        let apart = |(i, j): (usize, usize)| {
            (zeros[i].cross(zeros[j]).norm() / (zeros[i].norm() * zeros[j].norm()), (i, j))
        };
        let Some((_, (i, j))) = argmin(pairs.map(apart)) else { return Ok(None) };
        cusps.push(zeros.remove(i).plus(1.0.into(), zeros.remove(j)))?;
    }
    zeros.extend(cusps)?;
    Ok(Some(zeros))
}

/// The values at each line of the nonics through the singular points, spread evenly.
fn lift(singular: &[ComplexPoint], contacts: &[ContactElement]) -> Fallible<Option<Buffer<Lift>>> {
    let mut conditions = Dense::new(monomial_count(9));
    for point in singular {
        push_complex(&mut conditions, basis_values(9, point.unit().0)?.iter().copied())?;
    }
    let nonics = conditions.kernel(N)?;
    let mut parts = Dense::new(N);
    for contact in contacts {
        let values = basis_values(9, contact.line.0)?;
        push_complex(&mut parts, nonics.rows().map(|nonic| apply(nonic, &values)))?;
    }
    let size = |parts: &Dense, i: usize| {
        dot(&parts[i & !1], &parts[i & !1]) + dot(&parts[i | 1], &parts[i | 1]) + TINY
    };
    for _ in 0..LIFT_ITERATIONS {
        let mut covariance = Dense::zero(N, N)?;
        (0..parts.height()).for_each(|i| covariance.add_square(1.0 / size(&parts, i), &parts[i]));
        let Some(factor) = Cholesky::new(&covariance, RIDGE)? else { return Ok(None) };
        (0..parts.height()).for_each(|i| factor.forward(&mut parts[i]));
    }
    let lifts = (0..parts.height()).step_by(2).map(|i| {
        let factor = 1.0 / sqrt(size(&parts, i));
        core::array::from_fn(|k| Complex { re: parts[i][k], im: parts[i + 1][k] } * factor)
    });
    Ok(Some(Buffer::collect(lifts)?))
}

/// The entries of the lower triangle of a symmetric matrix.
fn pairs() -> impl Iterator<Item = (usize, usize)> + Clone {
    (0..N).flat_map(|i| (0..=i).map(move |j| (i, j)))
}

/// Symmetric matrices are stored with these factors, so that lengths are kept.
fn factor(i: usize, j: usize) -> f64 {
    if i == j { 1.0 } else { core::f64::consts::SQRT_2 }
}

fn entry(quadric: &[f64], i: usize, j: usize) -> f64 {
    quadric[i.max(j) * (i.max(j) + 1) / 2 + i.min(j)] / factor(i, j)
}

/// The 27 quadrics of the surface: of the 28 through the curve, those that occur in linear syzygies.
fn surface(lifts: &[Lift]) -> Fallible<Dense> {
    let mut conditions = Dense::new(pairs().count());
    for lift in lifts {
        push_complex(&mut conditions, pairs().map(|(i, j)| lift[i] * lift[j] * factor(i, j)))?;
    }
    let quadrics = conditions.kernel(CURVE_QUADRICS)?;
    let mut products = Dense::new(CURVE_QUADRICS * N);
    for (i, j, k) in pairs().flat_map(|(i, j)| (0..=j).map(move |k| (i, j, k))) {
        let row = products.add_row()?;
        for (q, quadric) in quadrics.rows().enumerate() {
            for [a, b, c] in [[i, j, k], [j, k, i], [k, i, j]] {
                row[q * N + a] += entry(quadric, b, c);
            }
        }
    }
    let syzygies = products.kernel(SYZYGIES)?;
    let used =
        Dense::from_fn(SYZYGIES * N, CURVE_QUADRICS, |row, q| syzygies[row / N][q * N + row % N])?
            .span(SURFACE_QUADRICS)?;
    Dense::from_fn(SURFACE_QUADRICS, quadrics.width(), |i, j| {
        (0..CURVE_QUADRICS).map(|q| used[i][q] * quadrics[q][j]).sum()
    })
}

/// The traceless matrices X for which QX + XᵀQ is a quadric of the surface whenever Q is.
fn symmetries(quadrics: &Dense) -> Fallible<Dense> {
    let others = quadrics.kernel(quadrics.width() - quadrics.height())?;
    let mut conditions = Dense::new(N * N);
    for (quadric, other) in quadrics.rows().flat_map(|q| others.rows().map(move |o| (q, o))) {
        conditions
            .push((0..N * N).map(|x| {
                (0..N).map(|i| entry(quadric, i, x / N) * entry(other, i, x % N)).sum()
            }))?;
    }
    conditions.push((0..N * N).map(|x| f64::from(u8::from(x / N == x % N))))?;
    conditions.kernel(SYMMETRIES)
}

/// The linear forms that are s³, s²t and s²u on the surface, for some coordinates s, t, u.
///
/// A symmetry that scales s, t, u at rates a > b > c with sum 0 scales sⁱtʲuᵏ at ia + jb + kc.
fn leading_monomials(symmetries: &Dense, random: &mut Random) -> Fallible<Option<Dense>> {
    let mut best: Option<(f64, Dense)> = None;
    for _ in 0..TRIALS {
        let mut matrix = [0.0; N * N];
        symmetries.rows().for_each(|symmetry| axpy(&mut matrix, gaussian(random), symmetry));
        let Some(schur) = Schur::new(N, false, |i, j| matrix[i * N + j].into())? else { continue };
        let size = sqrt(dot(&matrix, &matrix));
        if (0..N).any(|k| schur.eigenvalue(k).im.abs() > IMAGINARY * size) {
            continue;
        }
        let mut eigenvalues: [f64; N] = core::array::from_fn(|k| schur.eigenvalue(k).re);
        sort_by(&mut eigenvalues, |eigenvalue| -eigenvalue)?;
        let gap =
            eigenvalues.windows(2).map(|pair| pair[0] - pair[1]).fold(f64::INFINITY, f64::min)
                / size;
        if best.as_ref().is_some_and(|best| best.0 >= gap) {
            continue;
        }
        let (a, c) = (eigenvalues[0] / 3.0, eigenvalues[N - 1] / 3.0);
        let mut forms = Dense::new(N);
        for [i, j, k] in monomials(3).take(3).map(|e| e.map(|power| power as f64)) {
            let expected = i * a - j * (a + c) + k * c;
            let eigenvalue = argmin(
                eigenvalues.iter().map(|&eigenvalue| ((eigenvalue - expected).abs(), eigenvalue)),
            )
            .map_or(expected, |found| found.1);
            let shifted = Dense::from_fn(N, N, |i, j| {
                matrix[j * N + i] - if i == j { eigenvalue } else { 0.0 }
            })?;
            forms.push(shifted.kernel(1)?[0].iter().copied())?;
        }
        best = Some((gap, forms));
    }
    Ok(best.map(|best| best.1))
}

/// The map that takes each source to its point, and folds there along its line.
fn interpolate(sources: &[ComplexPoint], contacts: &[ContactElement]) -> Fallible<MapEvaluator> {
    let floor = quantile(sources.iter().map(|source| source.norm()), OMITTED_FRACTION)?;
    let kept = sources.iter().zip(contacts).filter(|(source, _)| source.norm() >= floor);
    let transform =
        isotropic_transform(kept.clone().map(|(source, _)| source.parts()), SOURCE_ITERATIONS);
    let mut conditions = Dense::new(3 * N);
    for (source, ContactElement { point, line }) in kept {
        let source = source.transformed(&transform).unit();
        let (values, gradients) = (basis_values(3, source.0)?, basis_gradients(3, source.0)?);
        let across = line.conj().cross(*point).unit();
        push_complex(&mut conditions, (0..3 * N).map(|x| across.0[x / N] * values[x % N]))?;
        for a in 0..3 {
            push_complex(
                &mut conditions,
                (0..3 * N).map(|x| line.0[x / N] * gradients[x % N][a] * (1.0 / 3.0)),
            )?;
        }
    }
    MapEvaluator::from_coordinates(3, &conditions.kernel(1)?[0])
}
