use super::Matrix;
use crate::control::Random;
use crate::field::Field;
use std::vec::Vec;

/// An invertible matrix and its determinant, from elementary operations on the identity.
fn invertible(field: &Field, size: usize, random: &mut Random) -> (Matrix, u64) {
    let (mut matrix, mut determinant) = (Matrix::identity(size).unwrap(), 1);
    for _ in 0..4 * size {
        let [i, k] = [0; 2].map(|_| random.below(size as u64) as usize);
        let (a, b) = (matrix.row(i).to_vec(), matrix.row(k).to_vec());
        let factor = field.random(random).max(1);
        for j in 0..size {
            matrix[(k, j)] = a[j];
            matrix[(i, j)] = field.mul_add(factor, a[j], if i == k { 0 } else { b[j] });
        }
        determinant = field.mul(determinant, if i == k { factor } else { field.neg(1) });
    }
    (matrix, determinant)
}

#[test]
fn a_planted_echelon_form_comes_back() {
    let random = &mut Random::new(1);
    for field in Field::samples() {
        for round in 0..20 {
            let [height, width] =
                [30, [30, 150][round % 2]].map(|limit| random.below(limit) as usize);
            let pivots: Vec<_> = (0..width)
                .filter(|_| random.below([3, 30][round / 2 % 2]) > 0)
                .take(height)
                .collect();
            let mut planted = Matrix::from_fn(height, width, |i, j| match pivots.get(i) {
                Some(&pivot) if j > pivot && !pivots.contains(&j) => field.random(random),
                pivot => u64::from(pivot == Some(&j)),
            })
            .unwrap();
            let mut mixed = invertible(&field, height, random).0.mul(&field, &planted).unwrap();
            planted.truncate(pivots.len());

            let half = |rows: &mut dyn Iterator<Item = _>| Matrix::from_rows(width, rows).unwrap();
            let mut echelon = half(&mut mixed.rows().take(height / 2)).echelon(&field).unwrap();
            echelon.extend(&field, &half(&mut mixed.rows().skip(height / 2))).unwrap();
            assert_eq!((echelon.basis(), echelon.pivots()), (&planted, &pivots[..]));

            let kernel = mixed.try_clone().unwrap().kernel(&field).unwrap();
            assert_eq!(kernel.height(), width - pivots.len());
            let product = mixed.mul(&field, &kernel.transpose().unwrap()).unwrap();
            echelon.reduce(&field, &mut mixed).unwrap();
            assert!(product.entries().iter().chain(mixed.entries()).all(|&entry| entry == 0));
        }
    }
}

#[test]
fn a_planted_determinant_comes_back_with_the_inverse() {
    let random = &mut Random::new(2);
    for field in Field::samples() {
        for size in (0..14).chain([17, 24, 41, 101]) {
            let (mut matrix, determinant) = invertible(&field, size, random);
            let inverse = matrix.inverse(&field).unwrap().unwrap();
            assert_eq!(matrix.mul(&field, &inverse), Matrix::identity(size));
            assert_eq!(matrix.try_clone().unwrap().determinant(&field), Ok(determinant));
            if size > 1 {
                matrix.entries_mut().copy_within(..size, size);
                assert_eq!(matrix.inverse(&field), Ok(None));
                assert_eq!(matrix.determinant(&field), Ok(0));
            }
        }
    }
}
