//! Changes of source coordinates that make an integer map small.
//!
//! The search descends on Bombieri's norm, which no rotation changes and which therefore has
//! few false minima: by shears, and by passing to sublattices on which the map has a content.
//! It ends with a descent on the largest coefficient itself.

mod shears;
mod sublattices;

use super::PlanarMap;
use super::forms::Integers;
use super::integer::{bits, content, cover, dot, gcd, largest_bits, magnitude, product_work};
use super::lattice::{Hermite, IntegerMatrix};
use crate::control::{Control, Stage};
use crate::error::Result;
use crate::memory::{Buffer, Fallible};
use crate::poly::form::{calculus, monomial_count, monomial_index, monomials};
use core::array::from_fn;
use dashu_int::{IBig, UBig};

/// How many lattices in a row the search visits without finding a smaller model.
const DETOURS: usize = 8;
/// How many of a lattice's neighbours, the most promising, are reduced in full.
const BRANCHES: usize = 12;
/// A descent ends after this many moves more than its start has bits.
const MOVES: usize = 64;
/// The cube of the factor by which a step to a sublattice may raise the coefficients.
const UPHILL: u8 = 4;
/// A model with at most so many times the least norm may still have the least height.
const NEAR: u8 = 2;

/// A primitive map, one form to a row, with its norm.
struct Model {
    forms: IntegerMatrix,
    norm: IBig,
}

struct Shrinker {
    degree: usize,
    /// i! j! k! for each monomial.
    weights: Buffer<IBig>,
}

/// A right-equivalent primitive map with small coefficients.
pub(super) fn shrink(
    forms: IntegerMatrix,
    degree: usize,
    control: &mut Control<'_>,
) -> Result<IntegerMatrix> {
    cover(forms.entries())?;
    let shrinker = Shrinker::new(degree)?;
    let start = shrinker.shear(shrinker.model(forms)?, control)?;
    let models = shrinker.explore(start, control)?;
    let mut best = shrinker.lower_height(models[0].forms.try_clone()?, control)?;
    for model in models[1..].iter().filter(|model| model.norm <= &models[0].norm * NEAR) {
        let other = shrinker.lower_height(model.forms.try_clone()?, control)?;
        if size(&other) < size(&best) {
            best = other;
        }
    }
    Ok(tidy(&best, degree)?)
}

/// As [`shrink`], for a map whose lattice is already a good one.
pub(super) fn shrink_in_place(
    forms: IntegerMatrix,
    degree: usize,
    control: &mut Control<'_>,
) -> Result<IntegerMatrix> {
    let shrinker = Shrinker::new(degree)?;
    let sheared = shrinker.shear(shrinker.model(forms.try_clone()?)?, control)?.forms;
    let start = if size(&sheared) < size(&forms) { sheared } else { forms };
    Ok(tidy(&shrinker.lower_height(start, control)?, degree)?)
}

impl Shrinker {
    fn new(degree: usize) -> Fallible<Self> {
        let weight = |e: [usize; 3]| e.into_iter().flat_map(|n| 1..=n).map(IBig::from).product();
        Ok(Self { degree, weights: Buffer::collect(monomials(degree).map(weight))? })
    }

    fn model(&self, forms: IntegerMatrix) -> Fallible<Model> {
        let forms = forms.primitive()?;
        Ok(Model { norm: self.norm(&forms), forms })
    }

    fn norm(&self, forms: &IntegerMatrix) -> IBig {
        let squares = |at| dot(forms.column(at), forms.column(at));
        self.weights.iter().enumerate().map(|(at, weight)| weight * squares(at)).sum()
    }

    /// The map in the frame of the three rows of `points`.
    fn substitute(&self, forms: &IntegerMatrix, points: &IntegerMatrix) -> Fallible<IntegerMatrix> {
        cover(points.entries())?;
        let change = from_fn(|variable| from_fn(|k| points[k][variable].clone()));
        let images = calculus::substitution(&Integers, self.degree, &change)?;
        forms.product(&IntegerMatrix::new(monomial_count(self.degree), images))
    }

    /// Models on the lattices near the best one, by ascending norm. The way to a better
    /// lattice can lead over some that are no better, so the search takes a few detours.
    fn explore(&self, start: Model, control: &mut Control<'_>) -> Result<Buffer<Model>> {
        let most = MOVES + bits(&start.norm);
        let mut waiting = Buffer::collect([start])?;
        let mut visited: Buffer<Model> = Buffer::new();
        let mut detours = 0;
        while let Some(model) = waiting.pop() {
            let improves = visited.first().is_none_or(|best| model.norm < best.norm);
            detours = if improves { 0 } else { detours + 1 };
            if detours > DETOURS || visited.len() > most {
                break;
            }
            for next in self.neighbours(&model, improves, control)? {
                if visited.iter().chain(&waiting).chain([&model]).all(|m| m.norm != next.norm) {
                    waiting.insert(waiting.partition_point(|m| m.norm > next.norm), next)?;
                }
            }
            visited.insert(visited.partition_point(|m| m.norm < model.norm), model)?;
        }
        Ok(visited)
    }

    /// The models that one step to a sublattice leads to, at small primes or at `all_primes`.
    fn neighbours(
        &self,
        model: &Model,
        all_primes: bool,
        control: &mut Control<'_>,
    ) -> Result<Buffer<Model>> {
        let map = PlanarMap::from_rows(&model.forms, self.degree)?;
        let mut lattices = sublattices::at_small_primes(&map)?;
        if all_primes {
            lattices.extend(sublattices::from_covariants(&map, control)?)?;
        }
        let mut steps = Buffer::new();
        let mut downhill = Hermite::new(3, &IBig::ONE)?;
        for points in lattices {
            control.report(Stage::Lifting, 0, 0)?;
            let index = Hermite::of(&points, &IBig::ZERO)?.index();
            let forms = self.substitute(&model.forms, &points)?;
            // Coefficients grow by about index^(d/3), and shrink by the content.
            let (loss, gain) = (index.pow(self.degree), content(forms.entries()).pow(3));
            if gain > loss && gcd(&downhill.index(), &index).is_one() {
                downhill = downhill.intersection(&points, &index)?;
            }
            if gain * UPHILL >= loss {
                steps.push(forms)?;
            }
        }
        // Steps at different primes do not interfere, and fractions bring dozens of primes.
        if !downhill.index().is_one() {
            let forms = self.substitute(&model.forms, &downhill.basis()?)?;
            let next = self.shear(self.model(forms)?, control)?;
            if next.norm < model.norm {
                return Ok(Buffer::collect([next])?);
            }
        }
        let rough = steps.into_iter().map(|forms| -> Result<_> {
            let forms = forms.primitive()?;
            Ok(self.model(self.leap(&forms, &forms, control)?)?)
        });
        let mut rough = Buffer::try_collect(rough)?;
        rough.sort_unstable_by(|a, b| a.norm.cmp(&b.norm));
        rough.dedup_by(|a, b| a.norm == b.norm);
        rough.truncate(BRANCHES);
        Buffer::try_collect(rough.into_iter().map(|model| self.shear(model, control)))
    }

    /// The largest value at a point with entries 0 and ±1.
    fn height_at(&self, forms: &IntegerMatrix, point: [i32; 3]) -> UBig {
        let sign = |e: [usize; 3]| (0..3).map(|v| point[v].pow(e[v] as u32)).product::<i32>();
        let value = |i| monomials(self.degree).zip(&forms[i]).map(|(e, c)| c * sign(e)).sum();
        height(&from_fn::<IBig, 3, _>(value))
    }

    /// Descends on the largest coefficient, by unimodular frames with entries 0 and ±1.
    fn lower_height(
        &self,
        mut forms: IntegerMatrix,
        control: &mut Control<'_>,
    ) -> Result<IntegerMatrix> {
        for _ in 0..MOVES {
            control.report(Stage::Lifting, 0, 0)?;
            let work = product_work(largest_bits(forms.entries())) * forms.entries().len().pow(2);
            let (mut least, mut best) = (size(&forms), None);
            // The values at the points of a frame are among the coefficients in that frame.
            let low = directions().filter(|&point| self.height_at(&forms, point) <= least.0);
            let points = Buffer::collect(low)?;
            for c in 0..points.len() {
                for (a, b) in (0..c).flat_map(|b| (0..b).map(move |a| (a, b))) {
                    let frame = [points[c], points[b], points[a]];
                    if determinant(&frame).abs() != 1 {
                        continue;
                    }
                    let frame = IntegerMatrix::from_fn(3, 3, |i, j| frame[i][j].into())?;
                    control.counter(Stage::Lifting).add(work)?;
                    let moved = self.substitute(&forms, &frame)?;
                    if size(&moved) < least {
                        (least, best) = (size(&moved), Some(moved));
                    }
                }
            }
            match best {
                Some(lower) => forms = lower,
                None => break,
            }
        }
        Ok(forms.primitive()?)
    }
}

/// Among the permutations and sign changes of the variables, the one with the fewest minus
/// signs and then the largest first coefficients, so that the seed does not show in the answer.
fn tidy(forms: &IntegerMatrix, degree: usize) -> Fallible<IntegerMatrix> {
    let minus_signs =
        |forms: &IntegerMatrix| forms.entries().iter().filter(|c| **c < IBig::ZERO).count();
    let mut best = forms.try_clone()?;
    for order in [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]] {
        for [t, u] in [[0, 0], [0, 1], [1, 0], [1, 1]] {
            let coefficient = |i: usize, e: [usize; 3]| {
                let c = &forms[i][monomial_index(order.map(|v| e[v]))];
                if (t * e[1] + u * e[2]).is_multiple_of(2) { c.clone() } else { -c }
            };
            let entries = (0..3).flat_map(|i| monomials(degree).map(move |e| coefficient(i, e)));
            let moved =
                IntegerMatrix::new(forms.columns(), Buffer::collect(entries)?).primitive()?;
            if (minus_signs(&moved), best.entries()) < (minus_signs(&best), moved.entries()) {
                best = moved;
            }
        }
    }
    Ok(best)
}

/// The nonzero vectors with entries 0 and ±1, one of each opposite pair.
fn directions() -> impl Iterator<Item = [i32; 3]> {
    (14..27).map(|n| [n / 9 - 1, n / 3 % 3 - 1, n % 3 - 1])
}

fn determinant([a, b, c]: &[[i32; 3]; 3]) -> i32 {
    (0..3).map(|i| a[i] * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3])).sum()
}

fn size(forms: &IntegerMatrix) -> (UBig, IBig) {
    (height(forms.entries()), dot(forms.entries(), forms.entries()))
}

fn height(numbers: &[IBig]) -> UBig {
    numbers.iter().map(magnitude).max().unwrap_or_default()
}
