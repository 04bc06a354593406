//! The algebra under the general route, against planted answers and curves of known genus.

use super::component::Component;
use super::factor::factors;
use super::irreducible::irreducible_factors;
use crate::control::{Control, Pulse, Random};
use crate::linalg::Matrix;
use crate::memory::Buffer;
use crate::poly::{Form, Poly};
use crate::text::{ReadOptions, read_curve};
use crate::{Curve, Field};
use std::vec::Vec;

fn curve(equation: &str, prime: u64) -> Curve {
    let field = Field::new(prime).unwrap();
    Curve::new(
        field,
        read_curve(equation.as_bytes(), field, &ReadOptions::default()).unwrap().value,
    )
    .unwrap()
}

#[test]
fn the_factors_of_x_to_the_q_minus_x_are_all_irreducible_polynomials() {
    // Gauss's count: modulo 5 there are 5, 10 and 150 monic ones of the degrees 1, 2 and 4.
    let field = Field::new(5).unwrap();
    let mut coefficients = Buffer::filled(626, 0).unwrap();
    (coefficients[1], coefficients[625]) = (4, 1);
    let found = irreducible_factors(
        &field,
        &Poly::new(coefficients),
        &mut Random::new(1),
        &mut Pulse::none(),
    );
    let degrees: Vec<_> =
        found.unwrap().iter().map(|(factor, power)| (factor.degree(), *power)).collect();
    let count = |degree| degrees.iter().filter(|&&each| each == (degree, 1)).count();
    assert_eq!(([1, 2, 4].map(count), degrees.len()), ([5, 10, 150], 165));
}

#[test]
fn multiplicities_come_back_also_where_the_prime_divides_them() {
    let (field, random) = (Field::new(7).unwrap(), &mut Random::new(2));
    let planted = [([1, 0, 1], 7), ([1, 1, 0], 15), ([2, 1, 0], 1), ([2, 0, 1], 3)];
    let planted = planted.map(|(factor, power)| (Poly::from_slice(&factor).unwrap(), power));
    let powers = planted.iter().flat_map(|(factor, power)| core::iter::repeat_n(factor, *power));
    let product = powers
        .fold(Poly::from_slice(&[3]).unwrap(), |all, factor| all.mul(&field, factor).unwrap());
    let found = irreducible_factors(&field, &product, random, &mut Pulse::none()).unwrap();
    assert!(found.len() == planted.len() && planted.iter().all(|factor| found.contains(factor)));
}

#[test]
fn planted_factors_of_a_curve_come_back() {
    let control = &mut Control::new(3);
    for field in Field::samples().filter(|field| field.prime() > 100) {
        for shape in [&[(6, 1)][..], &[(1, 1), (1, 1), (3, 1)], &[(4, 1), (2, 3), (1, 6), (3, 3)]] {
            let mut random_form =
                |degree| Form::from_fn(degree, |_| field.random(control.random())).unwrap();
            let planted: Vec<_> =
                shape.iter().map(|&(degree, power)| (random_form(degree), power)).collect();
            let powers =
                planted.iter().flat_map(|(form, power)| core::iter::repeat_n(form, *power));
            let one = Form::from_fn(0, |_| 1).unwrap();
            let product = powers.fold(one, |all, form| all.mul(&field, form).unwrap());
            let found = factors(&Curve::new(field, product).unwrap(), control).unwrap();
            assert_eq!(found.len(), planted.len());
            for (form, power) in &planted {
                let is_it = |(factor, k): &(Curve, usize)| {
                    k == power && factor.equation().ratio(&field, form).is_some()
                };
                assert!(found.iter().any(is_it), "{shape:?} modulo {}", field.prime());
            }
        }
    }
}

#[test]
fn conjugate_components_stay_together() {
    let degrees = |prime| {
        let found =
            factors(&curve("(x^2 + y^2) * (x^4 - 2*y^2*z^2)", prime), &mut Control::default());
        found.unwrap().iter().map(|(factor, _)| factor.degree()).collect::<Vec<_>>()
    };
    // Both -1 and 2 are squares modulo 113, and neither is modulo 107.
    assert_eq!((degrees(107), degrees(113)), ([4, 2].into(), [2, 2, 1, 1].into()));
}

#[test]
fn the_genus_is_that_of_the_literature() {
    let curves = [
        ("x^5 + y^5 + 1", 6),
        ("y^2 - x^9 - x - 1", 4),
        ("y^3 - x^7 - x - 1", 6),
        ("y^7 - x^2*(x - 1)", 3),
        ("y^5 - x^8", 0),
        ("(x^2 + y^2)^3 - 4*x^2*y^2", 0),
        ("(x^2 + y^2)^2 - x^3 + 3*x*y^2", 0),
        // Two characteristic exponents: x = t^4 and y = t^6 + t^7.
        ("(y^2 - x^3)^2 - 4*x^5*y - x^7", 0),
        // Three conjugate points of order 3.
        ("y^4 - (x^3 - 2)^3", 3),
    ];
    for (equation, genus) in curves {
        for prime in [1009, 32_003, (1 << 61) - 1] {
            let component = Component::new(&curve(equation, prime), &mut Control::new(prime));
            assert_eq!(component.unwrap().map(|found| found.genus), Some(genus), "{equation}");
        }
    }
}

#[test]
fn a_characteristic_polynomial_takes_the_values_of_the_determinant() {
    let (field, random) = (Field::new(11).unwrap(), &mut Random::new(4));
    for size in (0..200).map(|round| 1 + round % 9) {
        let matrix =
            Matrix::from_fn(size, size, |_, _| field.random(random) * random.below(2)).unwrap();
        let found = Poly::characteristic(&field, matrix.try_clone().unwrap()).unwrap();
        for x in 0..11 {
            let shifted = Matrix::from_fn(size, size, |i, j| {
                field.sub(x * u64::from(i == j), matrix[(i, j)])
            });
            assert_eq!(shifted.unwrap().determinant(&field), Ok(found.evaluate(&field, x)));
        }
    }
}
