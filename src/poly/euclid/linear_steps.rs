//! A run of Euclid's steps whose quotients are linear, as nearly all are.
//!
//! Remainders matter only up to a factor, so a step needs no inversion:
//! a = scale * a + (high * x + low) * b.

use crate::field::{Arithmetic, Field, Job, aligned};
use crate::memory::{Buffer, Fallible};
use crate::poly::Poly;

/// Takes from 1 to `most` steps on a pair whose degrees are n + 1 and n, with n >= `most`, and the
/// same steps on the cofactors. It stops early when a degree drops by more than one.
pub(super) struct LinearSteps<'a> {
    pub field: &'a Field,
    pub pair: &'a mut [Poly; 2],
    pub cofactors: &'a mut [[Poly; 2]],
    pub most: usize,
}

/// The remainders, and the two columns of a matrix of cofactors.
const MOST_PAIRS: usize = 3;

impl Job for LinearSteps<'_> {
    type Output = Fallible<()>;

    #[inline(always)]
    fn run<A: Arithmetic>(self, lanes: A) -> Fallible<()> {
        let Self { field, pair, cofactors, most } = self;
        // Each polynomial gets a slot that begins with a vector of zeros, for the factor x.
        let slot = |len: usize| A::LANES + len.next_multiple_of(A::LANES);
        let (mut slots, mut lens) = ([0; MOST_PAIRS], [[0; 2]; MOST_PAIRS]);
        for (k, polys) in core::iter::once(&*pair).chain(&*cofactors).enumerate() {
            lens[k] = polys.each_ref().map(Poly::len);
            slots[k] = slot(lens[k][0].max(lens[k][1]) + if k == 0 { 0 } else { most });
        }
        let buffer = &mut Buffer::new();
        let mut rest = aligned::<A::Word>(buffer, 2 * slots.iter().sum::<usize>())?;
        let mut work =
            slots.map(|slot| [(); 2].map(|()| rest.split_off_mut(..slot).unwrap_or_default()));
        for (polys, slots) in core::iter::once(&*pair).chain(&*cofactors).zip(&mut work) {
            for (poly, slot) in polys.iter().zip(slots) {
                lanes.import(poly.coefficients(), &mut slot[A::LANES..]);
            }
        }

        let ([[a, b], others @ ..], mut n) = (&mut work, pair[1].degree());
        for _ in 0..most {
            let coefficient =
                |slot: &[A::Word], power: usize| lanes.residue(slot[A::LANES + power]);
            let (a_lead, b_lead) = (coefficient(a, n + 1), coefficient(b, n));
            if b_lead == 0 {
                break;
            }
            let (negated, crossed) = (field.neg(b_lead), field.mul(a_lead, coefficient(b, n - 1)));
            let weights = [
                lanes.constant(field.mul(b_lead, b_lead)),
                lanes.constant(field.mul(negated, a_lead)),
                lanes.constant(field.mul_add(negated, coefficient(a, n), crossed)),
            ];
            // What this leaves above the remainder never moves down.
            combine(lanes, weights, a, b, n);
            core::mem::swap(a, b);
            lens[0] = [n + 1, n];
            for ([a, b], lens) in others[..cofactors.len()].iter_mut().zip(&mut lens[1..]) {
                *lens = [lens[1], lens[0].max(lens[1] + 1)];
                combine(lanes, weights, a, b, lens[1]);
                core::mem::swap(a, b);
            }
            n -= 1;
        }

        for (k, polys) in core::iter::once(pair).chain(cofactors).enumerate() {
            for (side, poly) in polys.iter_mut().enumerate() {
                let mut coefficients = core::mem::take(poly).into_coefficients();
                coefficients.resize(lens[k][side], 0)?;
                lanes.export(&work[k][side][A::LANES..], &mut coefficients);
                *poly = Poly::new(coefficients);
            }
        }
        Ok(())
    }
}

/// One step on at least `len` coefficients. It goes down, since the next step waits for the top.
#[inline(always)]
fn combine<A: Arithmetic>(
    lanes: A,
    weights: [A::Weight; 3],
    a: &mut [A::Word],
    b: &[A::Word],
    len: usize,
) {
    let len = len.next_multiple_of(A::LANES);
    let shifted = b[A::LANES - 1..][..len].rchunks_exact(A::LANES);
    let b = b[A::LANES..][..len].rchunks_exact(A::LANES);
    for ((a, shifted), b) in a[A::LANES..][..len].rchunks_exact_mut(A::LANES).zip(shifted).zip(b) {
        let terms = [lanes.load(a), lanes.load(shifted), lanes.load(b)];
        lanes.store(lanes.combine_loosely(weights, terms), a);
    }
}
