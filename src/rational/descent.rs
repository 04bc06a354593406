//! From maps modulo primes, each in its own source coordinates, to one map over the integers,
//! or to the proof that there is none.

use super::basis::{Basis, Maps};
use super::frame::find_map;
use super::lattice::IntegerMatrix;
use super::lift;
use super::order::Order;
use crate::control::Control;
use crate::error::Result;
use crate::memory::Buffer;
use dashu_int::IBig;

/// Rounds are cheaper than a maximal order, so they go on while they gain, up to this many.
const ROUNDS: usize = 8;
/// How many real frames are tried on the maximal order.
const REDUCTIONS: usize = 4;

/// What the images showed. It still has to be checked against witness primes.
pub(super) enum Descent {
    /// The primitive map, one form to a row.
    Map(IntegerMatrix),
    /// `basis` has these structure constants, and so the algebra ramifies at `primes`.
    Obstructed { basis: Basis, constants: Buffer<IBig>, primes: Buffer<u64> },
    /// Neither a singular element nor a ramified prime was found.
    Stuck,
}

pub(super) fn descend(maps: &mut Maps<'_>, control: &mut Control<'_>) -> Result<Descent> {
    let mut basis = Basis::start(maps, control)?;
    let mut previous_bits = usize::MAX;
    for _ in 0..ROUNDS {
        let bits = basis.round(maps, control)?;
        if let Some(map) = find_map(&basis, maps, control)? {
            return Ok(Descent::Map(map));
        }
        if bits >= previous_bits {
            break;
        }
        previous_bits = bits;
    }

    let constants =
        lift::vector(maps, control, |field, map| basis.structure_constants(field, map))?;
    let mut order = Order::of(constants.try_clone()?)?;
    let primes = order.maximize(control)?;
    if !primes.is_empty() {
        return Ok(Descent::Obstructed { basis, constants, primes });
    }
    for _ in 0..REDUCTIONS {
        basis.change = Some(order.reduced_basis(control)?);
        if let Some(map) = find_map(&basis, maps, control)? {
            return Ok(Descent::Map(map));
        }
    }
    Ok(Descent::Stuck)
}
