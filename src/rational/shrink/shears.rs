//! The descent within one lattice, by substitutions of determinant 1.

use super::{MOVES, Model, Shrinker, sublattices};
use crate::control::{Control, Stage};
use crate::error::Result;
use crate::memory::Fallible;
use crate::poly::form::shear_steps;
use crate::rational::PlanarMap;
use crate::rational::integer::{bits, cover, largest_bits, product_work, update, update_each};
use crate::rational::lattice::IntegerMatrix;
use dashu_int::IBig;

/// Moves in a spell. Nearly every descent ends within the first.
const SPELL: usize = 24;
/// A spell that gains fewer bits of the norm is crawling, and the descent ends.
const LEAST_GAIN: usize = 4;
/// A leap is tried before one in so many moves.
const LEAP_EVERY: usize = 4;

/// What a descent lowers.
#[derive(Clone, Copy, PartialEq)]
enum Measure {
    Norm,
    /// The volume that the three forms span. Where one form is far larger than the others, the norm
    /// sees only that one, and has a long curved valley along its symmetries. The volume has none.
    Volume,
}

impl Shrinker {
    /// Descends by the substitutions that add a multiple of one variable to another.
    pub(super) fn shear(&self, model: Model, control: &mut Control<'_>) -> Result<Model> {
        let (mut best, mut has_ended) = self.descend(model.forms, Measure::Norm, SPELL, control)?;
        if has_ended {
            return Ok(best);
        }
        let moves = MOVES + 3 * bits(&best.norm);
        let (round, _) = self.descend(best.forms.try_clone()?, Measure::Volume, moves, control)?;
        let (other, other_has_ended) = self.descend(round.forms, Measure::Norm, SPELL, control)?;
        if other.norm <= best.norm {
            (best, has_ended) = (other, other_has_ended);
        }
        while !has_ended {
            let before = bits(&best.norm);
            (best, has_ended) = self.descend(best.forms, Measure::Norm, SPELL, control)?;
            has_ended |= bits(&best.norm) + LEAST_GAIN > before;
        }
        Ok(best)
    }

    /// The model after at most `moves` moves, with its measure as its norm, and whether no further
    /// move gains.
    fn descend(
        &self,
        forms: IntegerMatrix,
        measure: Measure,
        moves: usize,
        control: &mut Control<'_>,
    ) -> Result<(Model, bool)> {
        let measured = |forms: IntegerMatrix, control: &mut Control<'_>| -> Result<Model> {
            let work = product_work(largest_bits(forms.entries()));
            control.counter(Stage::Lifting).add(8 * forms.entries().len() * work)?;
            let norm =
                if measure == Measure::Norm { self.norm(&forms) } else { self.volume(&forms) };
            Ok(Model { forms, norm })
        };
        let mut model = measured(forms, control)?;
        for done in 0..moves {
            control.report(Stage::Lifting, 0, 0)?;
            if done % LEAP_EVERY == 0 {
                let far = match measure {
                    Measure::Norm => self.leap(&model.forms, &model.forms, control)?,
                    Measure::Volume => {
                        self.leap(&model.forms, &self.evened(&model.forms)?, control)?
                    }
                };
                let far = measured(far, control)?;
                if far.norm < model.norm {
                    model = far;
                }
            }
            let mut best: Option<Model> = None;
            for (i, j) in [(0, 1), (0, 2), (1, 0), (1, 2), (2, 0), (2, 1)] {
                for mut step in [IBig::ONE, IBig::NEG_ONE] {
                    let mut to_beat = model.norm.clone();
                    // Doubling the step crosses a long slope in few moves.
                    loop {
                        let next = measured(self.sheared(&model.forms, i, &step, j)?, control)?;
                        if next.norm >= to_beat {
                            break;
                        }
                        (to_beat, step) = (next.norm.clone(), step << 1);
                        if best.as_ref().is_none_or(|best| next.norm < best.norm) {
                            best = Some(next);
                        }
                    }
                }
            }
            match best {
                Some(smaller) => model = smaller,
                None => return Ok((model, true)),
            }
        }
        Ok((model, false))
    }

    /// Shears crawl along a narrow valley. Reducing the derivatives of the `guides` as vectors
    /// crosses a straight one at once.
    pub(super) fn leap(
        &self,
        forms: &IntegerMatrix,
        guides: &IntegerMatrix,
        control: &mut Control<'_>,
    ) -> Result<IntegerMatrix> {
        let slopes = sublattices::slopes(PlanarMap::from_rows(guides, self.degree)?.forms())?;
        let points =
            slopes.transpose()?.reduce_with(&IntegerMatrix::scalar(3, &IBig::ONE)?, control)?;
        Ok(self.substitute(forms, &points)?.primitive()?)
    }

    /// Puts x_i + `step` x_j for x_i.
    fn sheared(
        &self,
        forms: &IntegerMatrix,
        i: usize,
        step: &IBig,
        j: usize,
    ) -> Fallible<IntegerMatrix> {
        let mut forms = forms.try_clone()?;
        for (from, to) in shear_steps(self.degree, i, j) {
            for form in 0..3 {
                let term = step * &forms[form][from];
                update(&mut forms[form][to], |n| *n += term)?;
            }
        }
        Ok(forms)
    }

    fn inner(&self, a: &[IBig], b: &[IBig]) -> IBig {
        a.iter().zip(b).zip(&self.weights).map(|((a, b), weight)| a * b * weight).sum()
    }

    /// Gram's determinant.
    fn volume(&self, forms: &IntegerMatrix) -> IBig {
        let [a, b, c, ab, bc, ca] = [(0, 0), (1, 1), (2, 2), (0, 1), (1, 2), (2, 0)]
            .map(|(i, j)| self.inner(&forms[i], &forms[j]));
        &a * (&b * &c - &bc * &bc) - &ab * (&ab * c - &bc * &ca * 2u8) - &ca * &ca * b
    }

    /// Orthogonal forms of like sizes with the same span.
    fn evened(&self, forms: &IntegerMatrix) -> Fallible<IntegerMatrix> {
        let mut even = forms.try_clone()?;
        for (i, j) in [(1, 0), (2, 0), (2, 1)] {
            let [square, along] = [j, i].map(|row| self.inner(&even[row], &even[j]));
            cover([&square, &along])?;
            update_each(&mut even[i], |n| *n *= &square)?;
            even.subtract_row(i, &along, j)?;
        }
        let size = largest_bits(&even[0]).max(largest_bits(forms.entries()));
        for i in 0..3 {
            let own = largest_bits(&even[i]);
            update_each(&mut even[i], |n| *n = (&*n << size) >> own)?;
        }
        Ok(even)
    }
}
