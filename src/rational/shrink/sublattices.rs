//! Sublattices of the source on which a map may have a content, each given by a basis.

use crate::control::Control;
use crate::error::{Result, Status};
use crate::field::Field;
use crate::memory::{Buffer, Fallible};
use crate::poly::Form;
use crate::poly::form::calculus::{gradient, jacobian};
use crate::poly::form::triple;
use crate::rational::covariants::covariants;
use crate::rational::factor::coprime_factors;
use crate::rational::forms::Integers;
use crate::rational::images::Images;
use crate::rational::lattice::{Hermite, IntegerMatrix};
use crate::rational::primes::Witnesses;
use crate::rational::{PlanarMap, lift};
use dashu_int::IBig;

/// The primes at which every point and line is tried.
const SMALL_PRIMES: [i32; 4] = [2, 3, 5, 7];
/// Steps of factoring in the search for other primes.
const FACTORING_EFFORT: usize = 1 << 12;

/// The points and lines modulo small primes on which the map vanishes.
pub(super) fn at_small_primes(map: &PlanarMap) -> Fallible<Buffer<IntegerMatrix>> {
    let mut lattices = Buffer::new();
    let row = |point: &[i32; 3]| IntegerMatrix::from_fn(1, 3, |_, j| point[j].into());
    for q in SMALL_PRIMES {
        let plane = (0..q * q + q + 1).map(|n| match n - q * q {
            ..0 => [1, n / q, n % q],
            rest if rest < q => [0, 1, rest],
            _ => [0, 0, 1],
        });
        let residues = triple(|i| map.forms()[i].map(|c| c % q))?;
        let vanishes = |point: &[i32; 3]| residues.iter().all(|form| value(form, point, q) == 0);
        let zeros = Buffer::collect(plane.clone().filter(vanishes))?;
        for point in &zeros {
            lattices.push(Hermite::of(&row(point)?, &q.into())?.basis()?)?;
        }
        for line in plane {
            let on_line = |p: &&[i32; 3]| (0..3).map(|v| p[v] * line[v]).sum::<i32>() % q == 0;
            if zeros.iter().filter(on_line).count() as i32 > q {
                lattices.push(row(&line)?.kernel_modulo(&q.into())?)?;
            }
        }
    }
    Ok(lattices)
}

fn value(form: &Form<i32>, point: &[i32; 3], q: i32) -> i32 {
    let term = |(e, &c): ([usize; 3], &i32)| {
        (0..3).flat_map(|v| core::iter::repeat_n(point[v], e[v])).fold(c, |c, x| c * x % q)
    };
    form.terms().map(term).sum::<i32>() % q
}

/// Where the lattice is a poor one at a prime q, the covariants modulo q have a common image or
/// kernel that points to a better one, and often a derivative of the map vanishes.
pub(super) fn from_covariants(
    map: &PlanarMap,
    control: &mut Control<'_>,
) -> Result<Buffer<IntegerMatrix>> {
    let mut lattices = Buffer::new();
    let mut spans = Buffer::collect([(slopes(map.forms())?, true)])?;
    if map.degree() == 2 {
        // Conics with a common line modulo q have its cube as their Jacobian.
        spans.push((slopes(&[jacobian(&Integers, map.forms())?])?.primitive()?, true))?;
    }
    if let Some(entries) = primitive_covariants(map, control)? {
        let column = |n: usize, r: usize| entries[n / 3 * 9 + 3 * r + n % 3].clone();
        spans.push((IntegerMatrix::from_fn(27, 3, column)?, false))?;
        spans.push((IntegerMatrix::new(3, entries), true))?;
    }
    for (generators, are_conditions) in spans {
        let span = Hermite::of(&generators, &IBig::ZERO)?;
        let basis = span.basis()?;
        for q in &coprime_factors(&span.index(), FACTORING_EFFORT, control)? {
            lattices.push(match are_conditions {
                true => basis.kernel_modulo(q)?,
                false => Hermite::of(&basis, q)?.basis()?,
            })?;
        }
    }
    Ok(lattices)
}

/// Column k holds the coefficients of the derivatives by the variable k.
pub(super) fn slopes(forms: &[Form<IBig>]) -> Fallible<IntegerMatrix> {
    let gradients = Buffer::try_collect(forms.iter().map(|form| gradient(&Integers, form)))?;
    let count = gradients[0][0].coefficients().len();
    let slope = |n: usize, k: usize| gradients[n / count][k].coefficients()[n % count].clone();
    IntegerMatrix::from_fn(forms.len() * count, 3, slope)
}

/// The entries of the nine covariants over the integers, unless they are all zero.
fn primitive_covariants(
    map: &PlanarMap,
    control: &mut Control<'_>,
) -> Result<Option<Buffer<IBig>>> {
    let mut solve =
        |field: &Field, _: &mut Control<'_>| Ok(covariants(field, &map.residues(field)?)?);
    let seed = control.random().bits();
    let mut images = Images::new(&mut solve, Witnesses::new(seed, []), seed, 3 * map.bits());
    let entries = lift::vector(&mut images, control, |_, matrices| {
        Ok(Some(Buffer::from_slice(matrices.as_flattened().as_flattened())?))
    });
    match entries {
        Err(error) if error.status() == Status::Undecided => Ok(None),
        other => other.map(Some),
    }
}
