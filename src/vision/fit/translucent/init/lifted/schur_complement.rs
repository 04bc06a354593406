//! The equations for the map, with the source points eliminated by Schur's complement.
//!
//! A source with the slopes S and the damping λ leaves (I + SSᵀ/λ)⁻¹ times its residuals. That
//! matrix is RᵀR for a product R of two factors I − βssᵀ, one for each direction. So R turns the
//! residuals into plain equations for the map, whose products stay definite in single precision.

use super::correspondence::Frames;
use super::residuals::{Linearised, LocalJet, RESIDUALS, Residuals};
use crate::memory::{Buffer, Fallible};
use crate::poly::form::{monomial_count, monomial_index, monomials};
use crate::vision::numeric::lanes::{Lanes, Matrix, Triple};
use crate::vision::numeric::{Columns, Vec3, forms};
use crate::vision::real_map::evaluator::{
    FORMS, MAX_DEGREE, PAIRS, SecondDerivatives, VARIABLES, raise_exponents,
};
use crate::vision::real_map::simd::{SimdEvaluator, monomial_values};

/// The weighted monomials of a degree.
pub struct Basis {
    degree: usize,
    /// For each, its derivative by each variable: the place of a lower monomial, and a factor.
    derivatives: Buffer<[(usize, f64); VARIABLES]>,
    /// For each monomial of degree d − 2 and each pair of variables, the one that has it as that
    /// second derivative, and the factor.
    second: Buffer<[(usize, f64); PAIRS.len()]>,
}

impl Basis {
    pub fn new(degree: usize) -> Fallible<Self> {
        let derivatives = Buffer::collect(monomials(degree).map(|exponents| {
            let (weight, mut derivatives) = (forms::weight(exponents), [(0, 0.0); VARIABLES]);
            for variable in (0..VARIABLES).filter(|&variable| exponents[variable] > 0) {
                let mut lower = exponents;
                lower[variable] -= 1;
                derivatives[variable] =
                    (monomial_index(lower), weight * exponents[variable] as f64);
            }
            derivatives
        }))?;
        let second = Buffer::collect(monomials(degree - 2).map(|lower| {
            PAIRS.map(|pair| {
                let (exponents, factor) = raise_exponents(lower, pair);
                (monomial_index(exponents), factor * forms::weight(exponents))
            })
        }))?;
        Ok(Self { degree, derivatives, second })
    }

    /// The map with these weighted coordinates.
    #[inline(always)]
    pub fn evaluator<V: Lanes>(&self, coordinates: &[f64]) -> Fallible<SimdEvaluator<V>> {
        let mut table = Buffer::<SecondDerivatives>::filled(self.second.len(), [0.0; _])?;
        for (row, pairs) in table.iter_mut().zip(&self.second) {
            for (entries, form) in
                row.chunks_exact_mut(PAIRS.len()).zip(coordinates.chunks_exact(self.len()))
            {
                for (entry, &(place, factor)) in entries.iter_mut().zip(pairs) {
                    *entry = factor * form[place];
                }
            }
        }
        SimdEvaluator::from_table(self.degree, &table)
    }

    pub fn len(&self) -> usize {
        self.derivatives.len()
    }

    /// Appends the value of each monomial at the sources, with its derivatives in their directions.
    #[inline(always)]
    pub fn evaluate<V: Lanes>(
        &self,
        group: &Linearised<V>,
        values: &mut Buffer<Triple<V>>,
    ) -> Fallible<()> {
        let mut lower = [V::splat(0.0); monomial_count(MAX_DEGREE - 1)];
        monomial_values(self.degree - 1, group.sources.points, &mut lower);
        let euler = group.sources.points * V::splat(1.0 / self.degree as f64);
        let directions = Matrix([euler, group.directions[0], group.directions[1]]);
        for &[(i, by_s), (j, by_t), (k, by_u)] in &self.derivatives {
            let gradient =
                [lower[i] * V::splat(by_s), lower[j] * V::splat(by_t), lower[k] * V::splat(by_u)];
            values.push(directions.apply(Triple(gradient)))?;
        }
        Ok(())
    }
}

/// The factor I − βssᵀ of R, for a source that can move with the slope s only.
struct SchurFactor<V> {
    slope: Residuals<V>,
    minus_beta: V,
}

impl<V: Lanes> SchurFactor<V> {
    #[inline(always)]
    fn new(slope: Residuals<V>, damping: V) -> Self {
        let size = slope.dot(&slope) + damping;
        Self { slope, minus_beta: V::splat(-1.0) / (size + (size * damping).sqrt()) }
    }

    #[inline(always)]
    fn apply(&self, residuals: Residuals<V>) -> Residuals<V> {
        residuals.plus(self.minus_beta * self.slope.dot(&residuals), &self.slope)
    }
}

/// A group of correspondences with the values of the [`Basis`] at their sources.
pub(super) struct Group<'a, V> {
    pub frames: &'a Frames<V>,
    pub linear: &'a Linearised<V>,
    pub basis: &'a [Triple<V>],
}

impl<V: Lanes> Group<'_, V> {
    /// Writes an equation for each residual to these rows, with each lane scaled by `weight`.
    #[inline(always)]
    pub fn write(
        &self,
        rows: core::ops::Range<usize>,
        weight: V,
        damping: V,
        out: &mut Columns<V>,
    ) {
        let Linearised { model, slopes, .. } = self.linear;
        let first = SchurFactor::new(slopes[0], damping);
        let second = SchurFactor::new(first.apply(slopes[1]), damping);
        for (which, row) in rows.enumerate() {
            let mut weights = Residuals([V::splat(0.0); RESIDUALS]);
            weights.0[which] = weight;
            let weights = first.apply(second.apply(weights));
            out.set_residual(row, -weights.dot(&model.residuals));
            let gradient = model.pull_back(&weights);
            for form in 0..FORMS {
                let on_form = gradient.on_form(self.frames, form);
                for (&monomial, entry) in
                    self.basis.iter().zip(out.row_from(row, form * self.basis.len()))
                {
                    *entry = on_form.dot(monomial);
                }
            }
        }
    }

    /// Where the sources go when `change` is added to the weighted coordinates of the map.
    #[inline(always)]
    pub fn back_substitute(&self, change: &[f64], damping: V) -> Triple<V> {
        let mut forms = Matrix([Triple::splat(Vec3::ZERO); FORMS]);
        for (sum, change) in forms.0.iter_mut().zip(change.chunks_exact(self.basis.len())) {
            for (&monomial, &factor) in self.basis.iter().zip(change) {
                *sum = sum.plus(V::splat(factor), monomial);
            }
        }
        let model = &self.linear.model;
        let shift = model.change(&LocalJet::of_forms(self.frames, &forms));
        self.linear.stepped(&shift.plus(V::splat(1.0), &model.residuals), damping)
    }
}
