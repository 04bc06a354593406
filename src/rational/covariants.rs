//! Matrices that a map determines, and that a change of source coordinates conjugates.
//!
//! For forms of degree e write ⟨a, b, c⟩ for the invariant that det(∂_U, ∂_V, ∂_W)^e makes of
//! a(U) b(V) c(W). With indices modulo 3, a = f_(i+1), b = f_(i+2) and c = f_j,
//!
//! X_(3i+j)\[r\]\[k\] = ⟨∂_(r+1) a, ∂_(r+2) b, ∂_k c⟩ − ⟨∂_(r+2) a, ∂_(r+1) b, ∂_k c⟩.
//!
//! Whatever coordinates a solver chose modulo p, these are the images of the same nine elements
//! of one central simple algebra over the rationals, up to one common factor.

use crate::field::Field;
use crate::memory::{Buffer, Fallible};
use crate::poly::Form;
use crate::poly::form::{monomial_count, monomial_index, monomials};
use core::array::from_fn;

/// A 3 by 3 matrix over a prime field.
pub(super) type Square = [[u64; 3]; 3];
/// Nine matrices: as many as a basis of the algebra has.
pub(super) type Nine = [Square; 9];

pub(super) fn product(field: &Field, a: &Square, b: &Square) -> Square {
    from_fn(|i| from_fn(|j| (0..3).fold(0, |sum, k| field.mul_add(a[i][k], b[k][j], sum))))
}

pub(super) fn cross(field: &Field, a: &[u64; 3], b: &[u64; 3]) -> [u64; 3] {
    from_fn(|i| {
        let (j, k) = ((i + 1) % 3, (i + 2) % 3);
        field.sub(field.mul(a[j], b[k]), field.mul(a[k], b[j]))
    })
}

/// The nine covariants of three forms of one positive degree, up to a constant factor.
pub(super) fn covariants(field: &Field, forms: &[Form; 3]) -> Fallible<Nine> {
    let e = forms[0].degree() - 1;
    let mut factorials = Buffer::filled(e + 2, 1)?;
    (1..e + 2).for_each(|n| factorials[n] = field.mul(factorials[n - 1], n as u64));
    let inverses = Buffer::collect(factorials.iter().map(|&n| field.inv(n)))?;

    // slopes[α][i][k] is the constant ∂^α ∂_k f_i.
    let slopes: Buffer<Square> = Buffer::collect(monomials(e).map(|alpha| {
        from_fn(|i| {
            from_fn(|k| {
                let raised: [usize; 3] = from_fn(|v| alpha[v] + usize::from(v == k));
                raised.iter().fold(forms[i][raised], |c, &n| field.mul(c, factorials[n]))
            })
        })
    }))?;

    // A term of the determinant's power takes each even and odd permutation some times.
    let mut wedges = Buffer::filled(monomial_count(e), Square::default())?;
    for odd in 0..=e {
        for (x, y) in monomials(e - odd).flat_map(|x| monomials(odd).map(move |y| (x, y))) {
            let sign = field.reduce_signed(if odd % 2 == 0 { 1 } else { -1 });
            let weight = x.iter().chain(&y).fold(sign, |w, &n| field.mul(w, inverses[n]));
            let [a, b, c] =
                from_fn(|row| monomial_index(from_fn(|v| x[(v + 3 - row) % 3] + y[(v + row) % 3])));
            for (i, sums) in wedges[c].iter_mut().enumerate() {
                let wedge = cross(field, &slopes[a][(i + 1) % 3], &slopes[b][(i + 2) % 3]);
                *sums = from_fn(|r| field.mul_add(weight, wedge[r], sums[r]));
            }
        }
    }
    let entry = |i: usize, j: usize, r: usize, k: usize| {
        wedges.iter().zip(&slopes).fold(0, |sum, (w, s)| field.mul_add(w[i][r], s[j][k], sum))
    };
    Ok(from_fn(|n| from_fn(|r| from_fn(|k| entry(n / 3, n % 3, r, k)))))
}
