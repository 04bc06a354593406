use super::approximant::{Action, Division, Problem, shift_up};
use super::form::monomials;
use super::interpolation::{OppositePoints, form_from_values};
use super::*;
use crate::control::{Control, Random, Stage, WorkCounter};
use crate::field::Field;
use crate::linalg::Matrix;
use crate::memory::Buffer;
use std::vec::Vec;

fn poly(field: &Field, len: usize, random: &mut Random) -> Poly {
    let mut coefficients: Vec<_> = (0..len).map(|_| field.random(random)).collect();
    coefficients.last_mut().into_iter().for_each(|lead| *lead = (*lead).max(1));
    Poly::from_slice(&coefficients).unwrap()
}

/// Mostly short lengths, and some on each side of every threshold.
fn length(random: &mut Random, round: usize) -> usize {
    random.below([4, 12, 40, 150, 600, 3000][round % 6]) as usize
}

#[test]
fn windows_of_products_agree_with_the_definition() {
    let random = &mut Random::new(1);
    for field in Field::samples() {
        for round in 0..48 {
            let [a, b] = [0; 2].map(|_| field.sample(length(random, round), random));
            let mut ends = [0; 2].map(|_| random.below((a.len() + b.len() + 2) as u64) as usize);
            ends.sort_unstable();
            ends[0] *= round / 6 % 2;
            let window = product::window(&field, &a, &b, ends[0]..ends[1]).unwrap();
            for (power, &value) in (ends[0]..).zip(&window).step_by(1 + window.len() / 40) {
                let terms = (0..=power).filter_map(|i| a.get(i).zip(b.get(power - i)));
                assert_eq!(value, terms.fold(0, |sum, (&a, &b)| field.mul_add(a, b, sum)));
            }
        }
    }
}

#[test]
fn a_planted_quotient_and_remainder_come_back() {
    let random = &mut Random::new(2);
    for field in Field::samples() {
        for round in 0..12 {
            let divisor = poly(&field, 1 + length(random, round), random);
            let quotient = poly(&field, length(random, round + round / 6), random);
            let remainder = poly(&field, random.below(divisor.len() as u64) as usize, random);
            let mut dividend = divisor.mul(&field, &quotient).unwrap();
            dividend.add_multiple(&field, 1, 0, &remainder).unwrap();
            assert_eq!(dividend.reduce(&field, &divisor), Ok(quotient));
            assert_eq!(dividend, remainder);
        }
    }
}

#[test]
fn a_planted_gcd_comes_back_and_cofactors_invert() {
    let random = &mut Random::new(3);
    for field in Field::samples() {
        for round in 0..6 {
            let [common, a, b] = [0; 3].map(|_| poly(&field, 2 + length(random, round), random));
            // a and 1 - a * b are coprime.
            let mut other = Poly::from_slice(&[1]).unwrap();
            other.sub_product(&field, &a, &b).unwrap();
            assert_eq!(a.inverse_modulo(&field, &other), Ok(Some(b.try_clone().unwrap())));

            let shared = a.gcd(&field, &b).unwrap();
            let [a, b] = [a, b].map(|poly| poly.quotient(&field, &shared).unwrap());
            let mut one = a.inverse_modulo(&field, &b).unwrap().unwrap().mul(&field, &a).unwrap();
            one.reduce(&field, &b).unwrap();
            assert_eq!(one.coefficients(), &[1][..b.degree().min(1)]);
            let [a, b] = [a, b].map(|poly| poly.mul(&field, &common).unwrap());
            assert_eq!(a.inverse_modulo(&field, &b), Ok(None));
            assert_eq!(a.gcd(&field, &b), Ok(common.monic(&field)));
        }
    }
}

#[test]
fn modular_products_agree_with_division() {
    let random = &mut Random::new(4);
    for field in Field::samples() {
        for n in [1, 2, 7, 126, 255, 256, 257, 300, 511, 512, 567, 640, 1100] {
            let modulus = poly(&field, n + 1, random);
            let [a, b] = [0; 2].map(|_| poly(&field, n - random.below(2) as usize, random));
            let mut expected = a.mul(&field, &b).unwrap();
            expected.reduce(&field, &modulus).unwrap();
            let ring = Modulus::new(&field, &modulus).unwrap();
            let counter = &WorkCounter::unobserved();
            let product =
                ring.multiplier(&a, counter).unwrap().apply(b.coefficients(), counter).unwrap();
            assert_eq!((&Poly::new(product), &ring.mul(&a, &b).unwrap()), (&expected, &expected));
        }
    }
}

#[test]
fn planted_roots_come_back() {
    let random = &mut Random::new(5);
    for field in Field::samples().filter(|field| field.prime() > 2) {
        let non_square = (2..).find(|&a| field.pow(a, field.prime() / 2) != 1).unwrap();
        for count in 0..9 {
            let mut roots: Vec<_> = (0..count).map(|_| field.random(random)).collect();
            let mut product = Poly::from_slice(&[field.neg(non_square), 0, 1]).unwrap();
            for &root in &roots {
                product =
                    product.mul(&field, &Poly::from_slice(&[field.neg(root), 1]).unwrap()).unwrap();
            }
            roots.sort_unstable();
            roots.dedup();
            assert_eq!(*product.roots(&field).unwrap(), roots);
        }
    }
}

#[test]
fn interpolation_undoes_evaluation() {
    let random = &mut Random::new(6);
    for field in Field::samples().filter(|field| field.prime() >= 5) {
        for pairs in [2, 3, 4, 49, 50, 77] {
            let points = OppositePoints::new(&field, pairs).unwrap();
            assert_eq!(points.is_some(), 2 * pairs as u64 + 3 <= field.prime());
            let Some(points) = points else { continue };
            let planted = poly(&field, 2 * pairs, random);
            let values = [1, field.neg(1)].map(|sign| {
                let value = |&x: &u64| planted.evaluate(&field, field.mul(sign, x));
                [Buffer::collect(points.points().iter().map(value)).unwrap()]
            });
            assert_eq!(points.interpolate(values, &WorkCounter::unobserved()), Ok([planted]));
        }
        for degree in 0..5 {
            let planted = Form::from_fn(degree, |_| field.random(random)).unwrap();
            let value =
                |[x, y, _]: [usize; 3]| planted.evaluate(&field, [x as u64, y as u64, 1]).unwrap();
            let values = Form::from_fn(degree, value).unwrap();
            assert_eq!(form_from_values(&field, values, &WorkCounter::unobserved()), Ok(planted));
        }
    }
}

#[test]
fn operations_on_forms_commute_with_evaluation() {
    let random = &mut Random::new(7);
    for field in Field::samples() {
        for degree in 0..8 {
            let [f, g] =
                [degree, 7 - degree].map(|d| Form::from_fn(d, |_| field.random(random)).unwrap());
            let point = [0; 3].map(|_| field.random(random));
            let at = |form: &Form, point: [u64; 3]| {
                let terms = monomials(form.degree()).map(|exponents| {
                    let powers = (0..3).map(|v| field.pow(point[v], exponents[v] as u64));
                    powers.fold(form[exponents], |a, b| field.mul(a, b))
                });
                terms.fold(0, |a, b| field.add(a, b))
            };
            let value = at(&f, point);
            assert_eq!(f.evaluate(&field, point), Ok(value));
            assert_eq!(at(&f.mul(&field, &g).unwrap(), point), field.mul(value, at(&g, point)));
            let slopes = f.gradient(&field).unwrap().map(|form| at(&form, point));
            assert_eq!(field.dot(&slopes, &point), field.mul(field.reduce(degree as u64), value));

            let change = [[0; 3]; 3].map(|row| row.map(|_| field.random(random) * random.below(2)));
            let matrix = Matrix::from_fn(3, 3, |i, j| change[i][j]).unwrap();
            let moved = f.substitute(&field, &change).unwrap();
            assert_eq!(moved.is_some(), matrix.determinant(&field) != Ok(0));
            if let Some(moved) = moved {
                assert_eq!(at(&moved, point), at(&f, change.map(|row| field.dot(&row, &point))));
            }
        }
    }
}

#[test]
fn approximants_span_the_kernel_of_the_dense_system() {
    let random = &mut Random::new(8);
    for field in Field::samples() {
        for round in 0..24 {
            let [count, order, bound] = [9, 60, 14].map(|limit| 1 + random.below(limit) as usize);
            let shifts: Vec<_> = (0..count).map(|_| random.below(5) as usize).collect();
            let rarity = [2, 3, 9, 1000][round / 3 % 4];
            let entry = |_, _| field.random(random) * u64::from(random.below(rarity) > 0);
            let series = Matrix::from_fn(count, order, entry).unwrap();
            let unknowns: Vec<_> = (0..count)
                .flat_map(|i| (0..(bound + 1).saturating_sub(shifts[i])).map(move |k| (i, k)))
                .collect();
            let dense = Matrix::from_fn(order, unknowns.len(), |power, j| {
                power.checked_sub(unknowns[j].1).map_or(0, |power| series[(unknowns[j].0, power)])
            });
            let expected = dense.unwrap().kernel(&field).unwrap();

            let run = bound + 1;
            let images =
                Matrix::from_fn(count, count * run, |i, j| u64::from(j == i * run)).unwrap();
            let (shifts, mut rows) = (Buffer::from_slice(&shifts).unwrap(), series.rows());
            let next_series =
                &mut |_: &WorkCounter<'_>| Ok(Buffer::from_slice(rows.next().unwrap())?);
            // Each a[i] is its own image, as a power series in x - origin.
            let origin = field.random(random);
            let expansions = &std::vec![(run, origin); count * (round % 2)];
            let times_x = &|old: &[u64], new: &mut [u64]| {
                for (old, new) in old.chunks(run).zip(new.chunks_mut(run)) {
                    shift_up(old, new);
                    field.axpy(new, origin, old);
                }
            };
            let action = Action { times_x, expansions };
            let problem = Problem { next_series, order, shifts, bound, images, action };
            let divisions = [(3, 3), (7, 1)].map(|(window, leaf)| Division { window, leaf });
            let mut found = problem
                .solve_by(
                    divisions.get(round % 3).copied(),
                    &field,
                    Stage::Adjoints,
                    &mut Control::default(),
                )
                .unwrap()
                .basis(bound, times_x)
                .unwrap();
            for entry in found.entries_mut().chunks_mut(run) {
                taylor_shift(&field, entry, field.neg(origin));
            }
            let places: Vec<_> = unknowns.iter().map(|(i, k)| i * run + k).collect();
            let found = found.columns(&places).unwrap();
            assert_eq!(found.height(), expected.height());
            assert_eq!(found.echelon(&field), expected.echelon(&field));
        }
    }
}
