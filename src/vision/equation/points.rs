//! Complex points of a curve with their tangents, and the dual curve through those.

use crate::control::{Control, Random, Stage};
use crate::error::Result;
use crate::memory::{Buffer, Fallible};
use crate::poly::form::{Form, monomial_count};
use crate::vision::numeric::forms::{self, evaluate};
use crate::vision::numeric::{
    Complex, ComplexPoint, Dense, Mat3, TINY, Vec3, isotropic_transform, sort_by, zeros,
};

/// Keeps the scaling determined where a variable is missing from the equation.
const RIDGE: f64 = 1e-6;
/// The random lines that each round cuts the curve with. The early rounds only find coordinates.
const LINES: [usize; 4] = [12, 12, 12, 40];
/// The fraction of the points that is kept. Near the singular points a tangent has few digits.
const KEPT_FRACTION: f64 = 0.6;
/// Iterations towards the isotropic position of the lines, in each round.
const ISOTROPIC_ITERATIONS: usize = 12;
/// Newton's steps that take an eigenvalue's digits to those of the equation.
const NEWTON_STEPS: usize = 3;
/// After those, a point of the curve has a value below this fraction of its terms.
const ON_CURVE: f64 = 1e-13;

/// A curve with its variables scaled to like sizes.
pub(super) struct Equation {
    form: Form<f64>,
    gradient: [Form<f64>; 3],
    absolute: Form<f64>,
    /// Takes points of this curve to points of the one that was given.
    pub unscaling: Mat3,
}

/// An equation at a point.
pub(super) struct Value {
    pub value: Complex,
    pub gradient: ComplexPoint,
    /// The sum of the sizes of the terms, which bounds the effect of errors in the coefficients.
    pub size: f64,
}

impl Equation {
    pub fn new(curve: &Form<f64>) -> Fallible<Self> {
        // Least squares on the logarithms of the coefficients gives a power of two for each variable.
        let (mut gram, mut moments) = (Mat3::IDENTITY.scaled(RIDGE), Vec3::ZERO);
        for (e, c) in curve.terms().filter(|term| *term.1 != 0.0) {
            let exponents = Vec3::from(e.map(|power| power as f64));
            gram = gram + Mat3::outer(exponents, exponents);
            moments = moments + exponents * (libm::log2(c.abs()) - libm::log2(forms::weight(e)));
        }
        let shifts = gram.inverse().apply(moments).0.map(|x| -libm::round(x) as i32);
        let form = Form::from_fn(curve.degree(), |e| {
            libm::ldexp(
                curve[e],
                (0..3).map(|a| shifts[a].saturating_mul(e[a] as i32)).fold(0, i32::saturating_add),
            )
        })?;
        let unscaling =
            Mat3::diagonal(shifts.map(|shift| libm::ldexp(1.0, shift.saturating_sub(shifts[2]))));
        Ok(Self {
            gradient: forms::gradient(&form)?,
            absolute: form.map(|c| c.abs())?,
            form,
            unscaling,
        })
    }

    pub fn form(&self) -> &Form<f64> {
        &self.form
    }

    pub fn at(&self, point: ComplexPoint) -> Value {
        Value {
            value: evaluate(&self.form, point.0),
            gradient: ComplexPoint(
                self.gradient.each_ref().map(|partial| evaluate(partial, point.0)),
            ),
            size: evaluate(&self.absolute, point.0.map(Complex::abs)) + TINY,
        }
    }
}

/// Two orthonormal points that span a random complex line.
pub(super) fn random_line(random: &mut Random) -> [ComplexPoint; 2] {
    let mut point =
        || ComplexPoint::from_parts([Vec3::random_unit(random), Vec3::random_unit(random)]).unit();
    let first = point();
    [first, first.cross(point()).conj().unit()]
}

/// Appends the real and the imaginary part of a complex condition on real unknowns.
pub(super) fn push_complex(
    matrix: &mut Dense,
    mut row: impl Iterator<Item = Complex>,
) -> Fallible<()> {
    fn push(matrix: &mut Dense, row: &mut dyn Iterator<Item = Complex>) -> Fallible<()> {
        let first = matrix.height();
        matrix.add_row()?;
        matrix.add_row()?;
        for (j, entry) in (0..matrix.width()).zip(row) {
            (matrix[first][j], matrix[first + 1][j]) = (entry.re, entry.im);
        }
        Ok(())
    }
    push(matrix, &mut row)
}

/// A contact element: a unit point of the curve with its unit tangent line.
#[derive(Clone, Copy)]
pub(super) struct ContactElement {
    pub point: ComplexPoint,
    pub line: ComplexPoint,
}

/// Contacts in coordinates where the lines are spread evenly.
pub(super) struct Tangents {
    pub contacts: Buffer<ContactElement>,
    /// Takes points in these coordinates to points of the equation.
    pub to_curve: Mat3,
    /// The median size of the gradient relative to the terms. A repeated factor makes it vanish.
    pub relative_gradient: f64,
}

impl Tangents {
    pub fn new(equation: &Equation, control: &mut Control<'_>) -> Result<Self> {
        let mut tangents =
            Self { contacts: Buffer::new(), to_curve: Mat3::IDENTITY, relative_gradient: 0.0 };
        for (round, lines) in LINES.into_iter().enumerate() {
            control.report(Stage::SingularPoints, round, LINES.len())?;
            let mut found = Buffer::new();
            for _ in 0..lines {
                let line =
                    random_line(control.random()).map(|end| end.transformed(&tangents.to_curve));
                found.extend(
                    zeros::on_line(&equation.form, line)?
                        .iter()
                        .filter_map(|&zero| contact(equation, zero)),
                )?;
            }
            sort_by(&mut found, |contact: &(f64, ContactElement)| -contact.0)?;
            tangents.relative_gradient = found.get(found.len() / 2).map_or(0.0, |found| found.0);
            found.truncate((KEPT_FRACTION * found.len() as f64) as usize);
            let transform = isotropic_transform(
                found.iter().map(|found| found.1.line.parts()),
                ISOTROPIC_ITERATIONS,
            );
            let transform = transform.scaled(1.0 / libm::cbrt(transform.determinant()));
            tangents.to_curve = transform.transpose();
            let back = tangents.to_curve.inverse();
            tangents.contacts = Buffer::collect(found.iter().map(|(_, contact)| ContactElement {
                point: contact.point.transformed(&back).unit(),
                line: contact.line.transformed(&transform).unit(),
            }))?;
        }
        Ok(tangents)
    }

    /// The curve of the given degree through the lines, whose own tangents are the points.
    pub fn dual_curve(&self, degree: usize) -> Fallible<Form<f64>> {
        let mut conditions = Dense::new(monomial_count(degree));
        for ContactElement { point, line } in &self.contacts {
            let turn = line.conj().cross(*point).unit();
            let gradients = forms::basis_gradients(degree, line.0)?;
            for direction in [*line, turn] {
                push_complex(
                    &mut conditions,
                    gradients.iter().map(|&g| direction.dot(ComplexPoint(g))),
                )?;
            }
        }
        forms::from_weighted(degree, &conditions.kernel(1)?[0])
    }
}

/// Polishes an approximate point. The number grows with the precision of the tangent.
fn contact(equation: &Equation, mut point: ComplexPoint) -> Option<(f64, ContactElement)> {
    for _ in 0..NEWTON_STEPS {
        let Value { value, gradient, .. } = equation.at(point);
        point =
            point.plus(value * (-1.0 / (gradient.norm() + TINY)), gradient.conj().unit()).unit();
    }
    let Value { value, gradient, size } = equation.at(point);
    (value.abs() < ON_CURVE * size)
        .then_some((gradient.norm() / size, ContactElement { point, line: gradient.unit() }))
}
