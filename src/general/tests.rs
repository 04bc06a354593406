//! The algebra under the general route, against planted answers and curves of known genus.

use super::component::Component;
use super::factor::factors;
use crate::control::Control;
use crate::poly::Form;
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
