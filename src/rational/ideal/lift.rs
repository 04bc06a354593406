//! From an operation modulo primes to its result over the rationals.
//!
//! All but finitely many primes give the image of the rational result. The others are unlucky, and
//! nearly always show it by other leading monomials, so results are kept apart by those (Arnold,
//! *Modular algorithms for computing Gröbner bases*). Whatever is recognised from the most numerous
//! kind must then be the result modulo the witnesses, which had no part in it.

use super::residues::Residues;
use super::{Ideal, MAX_BASIS_BITS};
use crate::control::{Control, Random, Stage};
use crate::error::{Result, Status, error};
use crate::field::Field;
use crate::groebner;
use crate::memory::Buffer;
use crate::rational::primes::{ASSUMED_BITS, WORKING_BITS, Witnesses, random_field};

/// An operation on the images of one or more ideals. Its result must not depend on the seed.
pub(super) type Operation<'a> =
    dyn Fn(&[groebner::Ideal], &mut Control<'_>) -> Result<groebner::Ideal> + 'a;

/// After a failure, the fractions are tried again once the primes have grown by this part.
const GROWTH: usize = 16;

/// The witnesses of some input.
pub(super) fn witnesses(inputs: &[&Ideal], control: &mut Control) -> Witnesses {
    let generators = inputs.iter().flat_map(|ideal| ideal.generators());
    Witnesses::new(control.random().bits(), generators.flat_map(|each| each.numbers()))
}

pub(super) fn lift(
    inputs: &[&Ideal],
    operation: &Operation,
    control: &mut Control,
) -> Result<Ideal> {
    let mut random = Random::new(control.random().bits());
    let mut witnesses = witnesses(inputs, control);
    let (mut kinds, mut next_try, mut primes) = (Buffer::<Residues>::new(), 1, 0);
    loop {
        control.report(Stage::Lifting, primes, 0)?;
        let image = match apply(inputs, operation, random_field(WORKING_BITS, &mut random), control)
        {
            Ok(Some(image)) => image,
            Ok(None) => continue,
            Err(error) if error.status() == Status::InvalidInput => {
                // The input may be unfit modulo this prime only.
                let fails = |field: &Field| match apply(inputs, operation, *field, control) {
                    Err(other) if other.status() == Status::InvalidInput => Ok(true),
                    outcome => outcome.map(|_| false),
                };
                if witnesses.confirm(ASSUMED_BITS, fails)? {
                    return Err(error);
                }
                continue;
            }
            Err(error) => return Err(error),
        };
        primes += 1;
        let place = kinds.iter().position(|kind| kind.has_leads_of(&image)).unwrap_or(kinds.len());
        if place == kinds.len() {
            kinds.push(Residues::like(&image)?)?;
        }
        kinds[place].absorb(&image, control)?;
        drop(image);
        let most = kinds.iter().map(|kind| kind.primes).max().unwrap_or(0);
        let kind = &mut kinds[place];
        let is_last = kind.bits() > MAX_BASIS_BITS;
        if kind.primes < most.max(next_try) && !is_last {
            continue;
        }
        next_try = kind.primes + 1 + kind.primes / GROWTH;
        if let Some(generators) = kind.recognise(control)? {
            let found = Ideal::of_sorted(kind.ring.variables(), kind.ring.order(), generators)?;
            let agrees = |field: &Field| {
                let Some(claimed) = found.image_in(*field, control)? else { return Ok(false) };
                let result = apply(inputs, operation, *field, control)?;
                Ok(result.is_some_and(|result| result.generators() == claimed.generators()))
            };
            if witnesses.confirm(ASSUMED_BITS, agrees)? {
                return Ok(found);
            }
        }
        if is_last {
            return Err(error!(
                LimitExceeded,
                "a coefficient of the result passes the limit of {MAX_BASIS_BITS} bits, numerator and denominator together"
            ));
        }
    }
}

/// The result modulo a prime, unless that divides a denominator.
fn apply(
    inputs: &[&Ideal],
    operation: &Operation,
    field: Field,
    control: &mut Control<'_>,
) -> Result<Option<groebner::Ideal>> {
    let mut images = Buffer::new();
    for input in inputs {
        let Some(image) = input.image_in(field, control)? else { return Ok(None) };
        images.push(image)?;
    }
    operation(&images, control).map(Some)
}
