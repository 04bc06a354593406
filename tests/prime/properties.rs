//! From a random map to its curve and back.

use crate::{generic_map, map};
use planarmap::control::Random;
use planarmap::field::is_prime;
use planarmap::{Control, Curve, Field, PlanarMap, Status, reconstruct};

fn random_prime(bits: u32, random: &mut Random) -> u64 {
    let low = 1 << (bits - 1);
    std::iter::repeat_with(|| low + random.below(low)).find(|&n| is_prime(n)).unwrap()
}

fn comes_back(planted: &PlanarMap, control: &mut Control) {
    let curve = planted.branching_curve(control).unwrap();
    let answer =
        reconstruct(&curve, control).unwrap_or_else(|error| panic!("{error}: {planted:?}"));
    let matches = answer.maps.iter().filter(|map| map.is_right_equivalent(planted).unwrap());
    assert_eq!(matches.count(), 1, "{planted:?}");
}

#[test]
fn maps_come_back_over_primes_of_every_size() {
    let control = &mut Control::new(1);
    for bits in 7..=63 {
        for d in [2, 3, 4].into_iter().filter(|&d| d < 4 || bits % 8 == 7) {
            let prime = random_prime(bits, control.random());
            comes_back(&generic_map(prime, d, control), control);
        }
    }
}

#[test]
fn maps_come_back_over_primes_just_above_the_degree() {
    let control = &mut Control::new(2);
    for (d, prime, count) in
        [(2, 5, 40), (2, 7, 40), (2, 11, 40), (3, 19, 30), (3, 23, 30), (4, 37, 2)]
    {
        (0..count).for_each(|_| comes_back(&generic_map(prime, d, control), control));
    }
}

#[test]
fn higher_degrees_come_back_by_plain_and_by_divided_iteration() {
    let control = &mut Control::new(3);
    for (prime, d) in [(32_003, 5), (65_521, 7)] {
        comes_back(&generic_map(prime, d, control), control);
    }
}

#[test]
fn a_prime_below_the_degree_gives_the_map_or_says_that_it_is_too_small() {
    let (control, mut found) = (&mut Control::new(4), 0);
    for prime in [5, 7, 11, 13, 17].repeat(4) {
        let planted = PlanarMap::random(Field::new(prime).unwrap(), 3, control.random()).unwrap();
        let Ok(curve) = planted.branching_curve(control) else { continue };
        match reconstruct(&curve, control) {
            Ok(answer) => {
                assert!(answer.maps[0].is_right_equivalent(&planted).unwrap());
                found += 1;
            }
            Err(error) => assert_eq!(error.status(), Status::FieldTooSmall),
        }
    }
    assert!(found >= 5);
}

#[test]
fn cubics_with_extra_symmetry_have_their_pencils() {
    // The Hessians of these cubics have j = 0, j = 1728 and neither.
    for prime in [13, 37, 61, 73, 97, 109, 32_003] {
        let field = Field::new(prime).unwrap();
        let special = |&l: &u64| field.pow(l, 3) == field.reduce_signed(-108);
        let harmonic = |&l: &u64| field.add(field.mul(l, field.add(l, 6)), 0) == field.reduce(18);
        let wanted = (1..prime).filter(|l| special(l) || harmonic(l) || *l < 13);
        for lambda in wanted {
            let gradient = format!("3*s^2+{lambda}*t*u\n3*t^2+{lambda}*s*u\n3*u^2+{lambda}*s*t");
            let (planted, control) = (map(gradient, prime), &mut Control::default());
            // The cubic or its Hessian is singular just in these cases.
            let cube = field.pow(lambda, 3);
            let is_generic = cube != field.reduce_signed(-27) && cube != field.reduce(216);
            assert_eq!(planted.is_generic(control), Ok(is_generic), "{lambda} modulo {prime}");
            if is_generic {
                comes_back(&planted, control);
            }
        }
    }
}

#[test]
fn right_equivalence_finds_a_planted_change_and_no_other() {
    let control = &mut Control::new(5);
    for (prime, d) in
        [(7, 2), (7, 3), (101, 2), (101, 4), (32_003, 3), ((1 << 61) - 1, 3)].repeat(5)
    {
        let field = Field::new(prime).unwrap();
        let [f, other] = [0; 2].map(|_| PlanarMap::random(field, d, control.random()).unwrap());
        let change = [[0; 3]; 3].map(|row| row.map(|_| field.random(control.random())));
        let Ok(g) = f.substitute(&change) else { continue };
        let Ok(unrelated) = other.right_equivalence(&g) else { continue };
        assert_eq!(unrelated, None);
        let moved = f.substitute(&f.right_equivalence(&g).unwrap().unwrap()).unwrap();
        let ratios = [0, 1, 2].map(|i| moved.forms()[i].ratio(&field, &g.forms()[i]).unwrap());
        assert_eq!(ratios, [ratios[0]; 3]);
    }
}

#[test]
fn verification_notices_any_changed_coefficient() {
    let control = &mut Control::new(6);
    for prime in [19, 101, 32_003, (1 << 61) - 1] {
        let map = generic_map(prime, 3, control);
        let curve = map.branching_curve(control).unwrap();
        assert!(map.verify(&curve, control).unwrap().is_some());
        for k in (0..190).step_by(9) {
            let mut equation = curve.equation().try_clone().unwrap();
            equation.coefficients_mut()[k] += 1;
            assert_eq!(map.verify(&Curve::new(*map.field(), equation).unwrap(), control), Ok(None));
        }
    }
}

#[test]
fn maps_that_are_not_generic_have_their_known_branching_curves() {
    let control = &mut Control::default();
    for prime in [5, 7, 32_003] {
        for (forms, expected) in [("s^2\nt^2\nu^2", "(x*y*z)^2"), ("s^3\nt^3\nu^3", "(x*y*z)^6")] {
            let found = map(forms, prime).branching_curve(control);
            assert_eq!(found, Ok(crate::curve(expected, prime)));
        }
        let error = map("s*t\nt*u\ns*u", prime).branching_curve(control).unwrap_err();
        assert!(error.status() == Status::InvalidInput && error.message().contains("common zero"));
    }
    assert_eq!(map("s^3\nt^3\nu^3", 32_003).is_generic(control), Ok(false));
}
