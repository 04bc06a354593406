//! From the images of a rational subspace to the integer vectors in it.
//!
//! The vectors that lie in the subspace modulo some primes form a lattice. Each further prime
//! makes its other vectors longer, until reduction finds those of the subspace itself. They
//! are recognised by lying in the image modulo the next prime too.

use super::images::{Cursor, Images, misled};
use super::integer::{bits, centred, largest_bits, make_primitive, residue, update, update_each};
use super::lattice::{IntegerMatrix, Quality};
use crate::control::{Control, Random, Stage};
use crate::error::Result;
use crate::field::Field;
use crate::linalg::Matrix;
use crate::memory::{Buffer, reserve};
use dashu_int::IBig;

/// A reduced basis of the integer vectors in the subspace that the rows of `span` span, in
/// every image. An image whose rows are dependent is passed over.
pub(super) fn subspace<T>(
    images: &mut Images<'_, T>,
    control: &mut Control<'_>,
    mut span: impl FnMut(&Field, &T) -> Result<Option<Matrix>>,
) -> Result<IntegerMatrix> {
    lift_subspace(images, control, &mut span)
}

/// What an image shows, if anything. Behind a reference, all views share one copy of the lifting.
type View<'a, T, V> = dyn FnMut(&Field, &T) -> Result<Option<V>> + 'a;

fn lift_subspace<T>(
    images: &mut Images<'_, T>,
    control: &mut Control<'_>,
    span: &mut View<'_, T, Matrix>,
) -> Result<IntegerMatrix> {
    let mut cursor = Cursor::default();
    let mut equations = |field: &Field, image: &T| -> Result<Option<Matrix>> {
        let Some(rows) = span(field, image)? else { return Ok(None) };
        let (height, echelon) = (rows.height(), rows.echelon(field)?);
        Ok((echelon.rank() == height).then(|| echelon.kernel(field)).transpose()?)
    };
    let (mut field, mut conditions) = images.next(&mut cursor, control, &mut equations)?;
    let (length, rank) = (conditions.width(), conditions.width() - conditions.height());
    let mut lattice = IntegerMatrix::scalar(length, &IBig::ONE)?;
    loop {
        // Column i tells how far the basis vector i is from the image.
        let defects = conditions.mul(&field, &lattice.modulo(&field)?.transpose()?)?;
        let inside = |&i: &usize| defects.rows().all(|row| row[i] == 0);
        let found = Buffer::collect((0..length).filter(inside))?;
        if found.len() == rank {
            let mut basis =
                IntegerMatrix::from_fn(rank, length, |i, j| lattice[found[i]][j].clone())?;
            basis.reduce(Quality::Fine, control)?;
            return Ok(basis);
        }
        restrict(&mut lattice, &field, defects)?;
        lattice.reduce(Quality::Rough, control)?;
        (field, conditions) = images.next(&mut cursor, control, &mut equations)?;
    }
}

/// Passes to the sublattice on which the linear forms `defects` vanish. Each vector changes
/// only by earlier ones, which keeps what reduction has achieved.
fn restrict(lattice: &mut IntegerMatrix, field: &Field, defects: Matrix) -> Result<()> {
    let defects = defects.echelon(field)?;
    let pivots = defects.pivots();
    for i in (0..lattice.rows()).filter(|i| !pivots.contains(i)) {
        for (row, &pivot) in pivots.iter().enumerate() {
            lattice.subtract_row(i, &field.signed(defects.basis()[(row, i)]).into(), pivot)?;
        }
    }
    for &pivot in pivots {
        update_each(&mut lattice[pivot], |n| *n *= field.prime())?;
    }
    Ok(())
}

/// The matrix C for which C * `span` is `basis`, if there is exactly one.
pub(super) fn coordinates(
    field: &Field,
    span: &Matrix,
    basis: &IntegerMatrix,
) -> Result<Option<Matrix>> {
    let (rank, basis) = (span.height(), basis.modulo(field)?);
    let system = Matrix::from_fn(span.width(), 2 * rank, |j, i| {
        if i < rank { span[(i, j)] } else { basis[(i - rank, j)] }
    })?
    .echelon(field)?;
    let solvable = system.pivots().iter().copied().eq(0..rank);
    Ok(solvable
        .then(|| Matrix::from_fn(rank, rank, |i, j| system.basis()[(j, rank + i)]))
        .transpose()?)
}

/// How many random combinations of a vector's entries fix its scale. With k of them the
/// modulus needs k / (k - 1) times the bits of the answer.
const PROBES: usize = 6;
/// The probes can share a factor that the entries do not. It nearly always divides this.
const PROBE_CONTENT: u64 = 5040;
/// The weights in a probe are below this, so that it is hardly longer than the entries.
const PROBE_WEIGHTS: u64 = 64;
/// A true answer is this many bits shorter than the modulus. Residues of a false one fill it.
const SPARE_BITS: usize = 8;

/// The primitive integer vector that is proportional to `view` of every image.
pub(super) fn vector<T>(
    images: &mut Images<'_, T>,
    control: &mut Control<'_>,
    mut view: impl FnMut(&Field, &T) -> Result<Option<Buffer<u64>>>,
) -> Result<Buffer<IBig>> {
    lift_vector(images, control, &mut view)
}

fn lift_vector<T>(
    images: &mut Images<'_, T>,
    control: &mut Control<'_>,
    view: &mut View<'_, T, Buffer<u64>>,
) -> Result<Buffer<IBig>> {
    let seed = control.random().bits();
    let mut seen = Buffer::new();
    let probes = subspace(images, control, |field, image| {
        let Some(entries) = view(field, image)? else { return Ok(None) };
        let mut random = Random::new(seed);
        let probes = Matrix::from_fn(1, PROBES, |_, _| {
            entries.iter().fold(0, |sum, &x| field.mul_add(x, random.below(PROBE_WEIGHTS), sum))
        })?;
        if let Some(at) = probes.row(0).iter().position(|&x| x != 0) {
            seen.push((*field, at, probes[(0, at)], entries))?;
        }
        Ok(Some(probes))
    })?;

    reserve::cover(seen.len() * u64::BITS as usize)?;
    let modulus: IBig = seen.iter().map(|(field, ..)| IBig::from(field.prime())).product();
    let mut lifted = Buffer::filled(seen.first().map_or(0, |image| image.3.len()), IBig::ZERO)?;
    for (done, (field, at, probe, entries)) in seen.iter().enumerate() {
        control.report(Stage::Lifting, done, seen.len())?;
        let others = &modulus / field.prime();
        let wanted = field.mul(residue(&probes[0][*at], field), PROBE_CONTENT);
        let scale = field.div(wanted, field.mul(*probe, residue(&others, field)));
        for (n, &x) in lifted.iter_mut().zip(entries) {
            update(n, |n| *n += &others * field.mul(x, scale))?;
        }
    }
    for n in &mut lifted {
        control.counter(Stage::Lifting).add(16 * bits(&modulus))?;
        update(n, |n| *n = centred(n, &modulus))?;
    }
    if largest_bits(&lifted) + SPARE_BITS > bits(&modulus) {
        return Err(misled());
    }
    make_primitive(&mut lifted)?;
    Ok(lifted)
}
