//! The adjoint curves: those through all nodes and cusps.
//!
//! A polynomial sum of a_j(x) y^j is an adjoint if sum of a_j r^j is a multiple b q. That is a
//! Hermite-Padé problem for the powers of r and for q, in which the total degree is a shifted
//! degree. Its order is taken past the degree of the sum, so approximants are exact solutions.

use super::SingularPoints;
use super::branch::Branch;
use super::chart::restore;
use crate::control::{Control, Interruptible, Stage, WorkCounter};
use crate::error::{Result, error, no_map};
use crate::field::Field;
use crate::linalg::Matrix;
use crate::memory::Buffer;
use crate::poly::approximant::{Action, Generators, Problem, shift_up};
use crate::poly::{Form, Modulus, Poly};

/// The adjoints of degree up to n - 3 of an irreducible curve of degree n that has the nodes and
/// cusps of a branching curve.
///
/// They are held as functions on the curve, which is all that the next stage needs, and far
/// shorter than their equations. [`Self::equations`] gives those.
#[derive(Debug)]
pub struct Adjoints {
    pub(super) points: SingularPoints,
    pub(super) branch: Branch,
    /// Their images are samples on the branch.
    pub(super) generators: Generators,
}

impl Adjoints {
    /// Wrong counts of nodes and cusps, or several components, are the verdict that there is no
    /// map. The curve needs two smooth points over its field.
    pub fn find(points: SingularPoints, control: &mut Control<'_>) -> Result<Self> {
        let (expected, prime) = (points.expected, points.chart.field.prime());
        let (d, n) = (expected.map_degree, expected.curve_degree);
        if let Err(counts) = expected.check_counts(points.nodes(), points.cusps()) {
            // Components meet in at least n - 1 nodes.
            return Err(
                match if points.nodes() < n - 1 { 1 } else { count_components(&points, control)? } {
                    1 => counts,
                    parts => no_map!(
                        SingularityCounts,
                        "{counts}; it is also reducible, with {parts} components"
                    ),
                },
            );
        }
        // Later stages compare forms of degree 5d - 12 and 2d on a curve of degree 3d - 3.
        let precision = (5 * d).saturating_sub(12).max(2 * d) * (3 * d - 3) + 1;
        let Some(branch) = Branch::find(&points.chart, precision, control)? else {
            check_irreducible(count_components(&points, control)?)?;
            return Err(error!(Undecided, "the curve has too few smooth points modulo {prime}"));
        };
        let times_x = &|sample: &[u64], out: &mut [u64]| branch.times_x(sample, out);
        let powers = branch.powers_of_y(n - 2, control.counter(Stage::Adjoints))?;
        let action = Action { times_x, expansions: &branch.expansions() };
        let generators = points.adjoints(powers, action, control)?;
        check_irreducible(components(&points, &generators))?;
        Ok(Self { points, branch, generators })
    }

    /// The dimension of the adjoints of a degree, unless that is above n - 3.
    pub fn dimension(&self, degree: usize) -> Option<usize> {
        (degree <= self.points.expected.curve_degree - 3).then(|| self.generators.dimension(degree))
    }

    /// A basis of the adjoints of a degree up to n - 3, in the curve's own coordinates.
    pub fn equations(&self, degree: usize, control: &mut Control<'_>) -> Result<Buffer<Form>> {
        let (chart, run) = (&self.points.chart, self.points.expected.curve_degree - 2);
        if degree >= run {
            return Err(error!(
                InvalidInput,
                "adjoints are known below degree {run}, not in degree {degree}"
            ));
        }
        let units = Matrix::from_fn(run, run * run, |j, place| u64::from(place == j * run))?;
        let basis = self
            .points
            .adjoints(units, Action::of(&shift_up), control)?
            .basis(degree, &shift_up)?;
        Buffer::try_collect(basis.rows().map(|row| {
            let form = Form::from_fn(degree, |[i, j, _]| row[j * run + i])?;
            restore(&chart.field, &chart.change, &form, control.counter(Stage::Adjoints))
        }))
    }
}

impl SingularPoints {
    /// The adjoints up to degree n - 3, given the images of the powers of y.
    fn adjoints(
        &self,
        images: Matrix,
        action: Action<'_>,
        control: &mut Control<'_>,
    ) -> Result<Generators> {
        let bound = self.expected.curve_degree - 3;
        solve(&self.chart.field, self.equations(), bound, images, action, control)
    }
}

/// The curves up to a degree through the points q = 0, y = r, given the images of the powers of y
/// up to that degree.
pub(crate) fn generators(
    field: &Field,
    points: (&Poly, &Poly),
    bound: usize,
    images: Matrix,
    times_x: &dyn Fn(&[u64], &mut [u64]),
    control: &mut Control<'_>,
) -> Result<Generators> {
    solve(field, points, bound, images, Action::of(times_x), control)
}

fn solve(
    field: &Field,
    (q, r): (&Poly, &Poly),
    bound: usize,
    of_powers: Matrix,
    action: Action<'_>,
    control: &mut Control<'_>,
) -> Result<Generators> {
    // The cofactor b of an adjoint of degree e has degree at most e - 2, so the row of q has the
    // shift 2. It comes first, which keeps the shifts nearly ascending.
    let shifts = Buffer::collect([2].into_iter().chain(0..=bound))?;
    let images = [&[][..]].into_iter().chain(of_powers.rows()).take(shifts.len());
    let images = Matrix::from_rows(of_powers.width(), images)?;
    drop(of_powers);
    let modulus = Modulus::new_with(field, q, control.counter(Stage::Adjoints))?;
    let times_r = modulus.multiplier(r, control.counter(Stage::Adjoints))?;
    let (mut power, mut given) = (Buffer::from_slice(&[1])?, 0);
    drop(modulus);
    let order = q.degree() + bound - 1;
    let next_series = &mut |counter: &WorkCounter<'_>| -> Interruptible<_> {
        given += 1;
        match given {
            1 => return Ok(Buffer::from_slice(&q.coefficients()[..q.len().min(order)])?),
            2 => {}
            _ => power = times_r.apply(&power, counter)?,
        }
        Ok(Buffer::from_slice(&power[..power.len().min(order)])?)
    };
    Problem { next_series, order, shifts, bound, images, action }.solve(
        field,
        Stage::Adjoints,
        control,
    )
}

/// The genera of c components add up to the arithmetic genus - singular points + c - 1.
fn components(points: &SingularPoints, generators: &Generators) -> usize {
    let n = points.expected.curve_degree;
    generators.dimension(n - 3) + points.nodes() + points.cusps() + 1 - (n - 1) * (n - 2) / 2
}

fn count_components(points: &SingularPoints, control: &mut Control<'_>) -> Result<usize> {
    let no_images = Matrix::zero(points.expected.curve_degree - 2, 0)?;
    Ok(components(points, &points.adjoints(no_images, Action::of(&shift_up), control)?))
}

fn check_irreducible(components: usize) -> Result<()> {
    match components {
        1 => Ok(()),
        _ => Err(no_map!(Reducible, "the curve is reducible, with {components} components")),
    }
}
