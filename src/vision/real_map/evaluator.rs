//! A map in the form that iterations need: quick to evaluate with its derivatives.

use crate::memory::{Buffer, Fallible};
use crate::poly::form::{Form, monomial_count, monomials, triple};
use crate::vision::numeric::forms::{self, monomial_values, product_index, variable};
use crate::vision::numeric::{Dense, Mat3, TINY, Vec3, axpy, scale, sqrt};
use core::array::from_fn;

/// The highest degree of a [`RealMap`](super::RealMap).
pub const MAX_DEGREE: usize = 10;

/// The forms of a map, and the variables of each.
pub(crate) const FORMS: usize = 3;
pub(crate) const VARIABLES: usize = 3;

/// The linear substitutions of the variables, which change the coefficients but not the contour.
pub(crate) const GAUGE: usize = VARIABLES * VARIABLES;

/// How many numbers the contour of a map determines.
pub(crate) const fn unknowns(degree: usize) -> usize {
    FORMS * monomial_count(degree) - GAUGE
}

/// The determinant of the partial derivatives' Gram matrix, at trace 3, that counts as balanced.
const BALANCED: f64 = 0.9995;

/// Balancing converges linearly, within this many steps unless the map is degenerate.
const MAX_BALANCING_STEPS: usize = 60;

/// Keeps a balancing step finite when the map ignores a variable.
const MIN_EIGENVALUE: f64 = 1e-12;

/// The pairs of variables of the six second derivatives.
pub(crate) const PAIRS: [(usize, usize); 6] = [(0, 0), (0, 1), (0, 2), (1, 1), (1, 2), (2, 2)];

/// The second derivatives of all forms.
pub(crate) type SecondDerivatives = [f64; FORMS * PAIRS.len()];

/// The axis of a rotation in general position, which keeps symmetric curves off the tracing grid.
const GENERIC_AXIS: [f64; 3] = [0.482_913_7, -0.613_372_9, 0.624_951_3];

pub(crate) struct MapEvaluator {
    forms: [Form<f64>; 3],
    /// For each monomial of degree d - 2, its coefficient in each second derivative of each form.
    second: Buffer<SecondDerivatives>,
    /// Takes the source coordinates of this map to those that it began with.
    source: Mat3,
}

/// The value and derivatives of a map at a point.
pub(crate) struct Jet {
    pub value: Vec3,
    pub jacobian: Mat3,
    second: SecondDerivatives,
}

impl Jet {
    /// The Hessian of form `k`.
    #[inline]
    pub fn hessian(&self, k: usize) -> Mat3 {
        symmetric(self.second.as_chunks().0[k])
    }
}

#[inline]
fn symmetric([a, b, c, d, e, f]: [f64; 6]) -> Mat3 {
    Mat3([[a, b, c].into(), [b, d, e].into(), [c, e, f].into()])
}

/// The monomial whose derivative by a pair of variables is a multiple of `lower`, and that factor.
#[inline]
pub(crate) fn raise_exponents(mut lower: [usize; 3], (a, b): (usize, usize)) -> ([usize; 3], f64) {
    lower[a] += 1;
    let first = lower[a];
    lower[b] += 1;
    (lower, (first * lower[b]) as f64)
}

impl MapEvaluator {
    /// The forms have one degree, from 2 to [`MAX_DEGREE`].
    pub fn new(forms: [Form<f64>; 3]) -> Fallible<Self> {
        Self::with_source(forms, Mat3::IDENTITY)
    }

    pub fn zero(degree: usize) -> Fallible<Self> {
        Self::new(triple(|_| Form::zero(degree))?)
    }

    /// The map with these weighted coordinates.
    pub fn from_coordinates(degree: usize, coordinates: &[f64]) -> Fallible<Self> {
        let count = monomial_count(degree);
        Self::new(triple(|k| forms::from_weighted(degree, &coordinates[k * count..]))?)
    }

    fn with_source(forms: [Form<f64>; 3], source: Mat3) -> Fallible<Self> {
        let lower_degree = forms[0].degree() - 2;
        let mut second =
            Buffer::<SecondDerivatives>::filled(monomial_count(lower_degree), [0.0; _])?;
        for (row, lower) in second.iter_mut().zip(monomials(lower_degree)) {
            for (i, pair) in PAIRS.into_iter().enumerate() {
                let (exponents, factor) = raise_exponents(lower, pair);
                for (k, form) in forms.iter().enumerate() {
                    row[PAIRS.len() * k + i] = form[exponents] * factor;
                }
            }
        }
        Ok(Self { forms, second, source })
    }

    pub fn try_clone(&self) -> Fallible<Self> {
        let forms = triple(|k| self.forms[k].try_clone())?;
        Ok(Self { forms, second: self.second.try_clone()?, source: self.source })
    }

    pub fn forms(&self) -> &[Form<f64>; 3] {
        &self.forms
    }

    pub fn degree(&self) -> usize {
        self.forms[0].degree()
    }

    /// The number of coefficients.
    pub fn size(&self) -> usize {
        FORMS * monomial_count(self.degree())
    }

    pub fn source(&self) -> &Mat3 {
        &self.source
    }

    pub fn second_derivatives(&self) -> &[SecondDerivatives] {
        &self.second
    }

    /// The weighted coordinates of the three forms in a row.
    pub fn coordinates(&self) -> impl Iterator<Item = f64> {
        self.forms.iter().flat_map(forms::weighted)
    }

    #[inline(always)]
    pub fn jet(&self, point: Vec3) -> Jet {
        let degree = self.degree();
        let [s, t, u] = point.0;
        let second = match degree {
            2 => self.second[0],
            3 => self.second_at(&point.0),
            4 => self.second_at(&[s * s, s * t, s * u, t * t, t * u, u * u]),
            _ => self.second_of_high_degree(point),
        };
        // Euler's relation gives each order from the next.
        let mut jet = Jet { value: Vec3::ZERO, jacobian: Mat3::ZERO, second };
        let shrunk = point * (1.0 / (degree - 1) as f64);
        let gradient = |k: usize| jet.hessian(k).apply(shrunk);
        jet.jacobian = Mat3([gradient(0), gradient(1), gradient(2)]);
        jet.value = jet.jacobian.apply(point) * (1.0 / degree as f64);
        jet
    }

    #[inline(always)]
    fn second_at(&self, monomials: &[f64]) -> SecondDerivatives {
        let mut sum = [0.0; _];
        for (&value, row) in monomials.iter().zip(&self.second[..monomials.len()]) {
            axpy(&mut sum, value, row);
        }
        sum
    }

    #[inline(never)]
    fn second_of_high_degree(&self, point: Vec3) -> SecondDerivatives {
        let mut values = [0.0; monomial_count(MAX_DEGREE - 2)];
        monomial_values(self.degree() - 2, point.0, &mut values);
        self.second_at(&values[..self.second.len()])
    }

    /// This map plus a change of its weighted coordinates, scaled to length 1 if `unit`.
    pub fn stepped(&self, change: &[f64], unit: bool) -> Fallible<Self> {
        let mut coordinates = Buffer::collect(self.coordinates().zip(change).map(|(c, x)| c + x))?;
        if unit {
            crate::vision::numeric::normalize(&mut coordinates);
        }
        self.with_coordinates(&coordinates)
    }

    /// The map with these weighted coordinates, in the source coordinates of this one.
    pub fn with_coordinates(&self, coordinates: &[f64]) -> Fallible<Self> {
        Ok(Self { source: self.source, ..Self::from_coordinates(self.degree(), coordinates)? })
    }

    /// The map p ↦ matrix·F(p).
    pub fn transformed(&self, matrix: &Mat3) -> Fallible<Self> {
        Self::with_source(forms::transform(matrix, &self.forms)?, self.source)
    }

    /// The map p ↦ F(matrix·p), scaled to length 1.
    pub fn substituted(&self, matrix: &Mat3) -> Fallible<Self> {
        let mut forms = forms::substitute(&self.forms, matrix)?;
        let norm = sqrt(forms.iter().map(|form| forms::inner(form, form)).sum::<f64>() + TINY);
        forms.iter_mut().for_each(|form| scale(form.coefficients_mut(), 1.0 / norm));
        Self::with_source(forms, self.source * *matrix)
    }

    /// The same map in source coordinates that no symmetry singles out.
    pub fn in_general_position(&self) -> Fallible<Self> {
        let axis = Vec3::from(GENERIC_AXIS).unit();
        let [second, third] = axis.tangents();
        let turned = [second * 0.8 + third * 0.6, third * 0.8 - second * 0.6];
        self.substituted(&Mat3([axis, turned[0], turned[1]]))
    }

    /// A substitution after which the three partial derivatives are nearer to orthonormal,
    /// or `None` if they are near enough.
    pub fn balancing_step(&self) -> Fallible<Option<Mat3>> {
        let mut gram = Mat3::ZERO;
        for e in monomials(self.degree() - 1) {
            let weight = forms::weight(e);
            for form in &self.forms {
                let partials = Vec3::from(from_fn(|a| {
                    form.coefficients()[product_index(e, variable(a))] * (e[a] + 1) as f64 / weight
                }));
                gram = gram + Mat3::outer(partials, partials);
            }
        }
        let uneven = gram.scaled(3.0 / gram.trace()).determinant() < BALANCED;
        Ok(uneven.then(|| gram.power(-0.5 / self.degree() as f64, MIN_EIGENVALUE)))
    }

    /// The same map of length 1 in well-conditioned source coordinates.
    pub fn balanced(&self) -> Fallible<Self> {
        let mut map = self.substituted(&Mat3::IDENTITY)?;
        for _ in 0..MAX_BALANCING_STEPS {
            let Some(step) = map.balancing_step()? else { break };
            map = map.substituted(&step)?;
        }
        Ok(map)
    }

    /// An orthonormal basis of the changes of coordinates that only move the source.
    pub fn gauge(&self) -> Fallible<Dense> {
        let mut gauge = Dense::zero(GAUGE, self.size())?;
        let weights = forms::weights(self.degree())?;
        for (k, form) in self.forms.iter().enumerate() {
            for (a, partial) in forms::gradient(form)?.iter().enumerate() {
                for ((e, c), b) in
                    partial.terms().flat_map(|term| (0..VARIABLES).map(move |b| (term, b)))
                {
                    let place = product_index(e, variable(b));
                    gauge[VARIABLES * a + b][k * weights.len() + place] = c / weights[place];
                }
            }
        }
        gauge.orthonormalize();
        Ok(gauge)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Random;
    use crate::vision::numeric::differences::assert_gradient;
    use crate::vision::numeric::{dot, gaussian, normalize, square};
    use alloc::vec::Vec;

    impl MapEvaluator {
        pub fn random(degree: usize, random: &mut Random) -> Self {
            let size = FORMS * monomial_count(degree);
            let mut coordinates = Vec::from_iter((0..size).map(|_| gaussian(random)));
            normalize(&mut coordinates);
            Self::from_coordinates(degree, &coordinates).unwrap()
        }
    }

    #[test]
    fn a_jet_holds_the_value_and_two_derivatives() {
        let random = &mut Random::new(1);
        for degree in 2..=MAX_DEGREE {
            let (map, point) = (MapEvaluator::random(degree, random), Vec3::random_unit(random));
            let near = |step: &[f64]| point + Vec3::from(from_fn(|i| step[i]));
            let jet = map.jet(point);
            for (k, form) in map.forms().iter().enumerate() {
                assert!((jet.value[k] - forms::evaluate(form, point.0)).abs() < 1e-13);
                assert_gradient(&jet.jacobian.0[k].0, |step| forms::evaluate(form, near(step).0));
                for (a, row) in jet.hessian(k).0.iter().enumerate() {
                    assert_gradient(&row.0, |step| map.jet(near(step)).jacobian.0[k][a]);
                }
            }
        }
    }

    #[test]
    fn the_gauge_spans_what_a_substitution_changes() {
        let random = &mut Random::new(2);
        let map = MapEvaluator::random(3, random);
        let nudge = Mat3::IDENTITY + Mat3::from_fn(|_, _| 1e-6 * gaussian(random));
        let moved = map.substituted(&nudge).unwrap();
        let change = Vec::from_iter(moved.coordinates().zip(map.coordinates()).map(|(a, b)| a - b));
        let within: f64 = map.gauge().unwrap().rows().map(|row| square(dot(row, &change))).sum();
        assert!((within / dot(&change, &change) - 1.0).abs() < 1e-8);
    }
}
