//! How much memory suffices for reconstruction over a prime field.

use crate::curve::Invariants;
use crate::error::{Result, error};
use crate::field::Field;
use crate::poly::form::monomial_count;

/// Bytes that suffice, as a memory limit or as the freestanding heap, to hold a map of this degree
/// and its curve, and to branch, reconstruct, verify, print and read them.
///
/// It is a measured bound with a margin. For d >= 3 the prime must be above 100 and above the
/// curve's degree: smaller fields may need Gröbner bases, whose memory has no useful bound.
pub fn heap_estimate(field: &Field, map_degree: usize) -> Result<usize> {
    const WORKSPACE: u64 = 224 << 10;
    let n = Invariants::of_map_degree(map_degree)?.curve_degree as u64;
    let (prime, floor) = (field.prime(), n.max(100));
    if map_degree > 2 && prime <= floor {
        return Err(error!(
            FieldTooSmall,
            "an estimate for degree {map_degree} needs a prime above {floor}, not {prime}"
        ));
    }
    // The peak grows as the cube of n, until the square matrix of all quadrics overtakes it.
    let quadrics = (monomial_count(map_degree) as u64).pow(2) / 2;
    usize::try_from(WORKSPACE + 12 * n.pow(3) + 8 * quadrics.pow(2)).map_err(|_| {
        error!(LimitExceeded, "degree {map_degree} needs more memory than this machine can address")
    })
}
