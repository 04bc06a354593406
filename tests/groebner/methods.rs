//! The route on ideals beside the fast one, and alone over small fields.

use crate::paper::curve;
use planarmap::{Control, Curve, Field, Method, PlanarMap, Status, reconstruct_by};

fn names(folder: &str) -> Vec<String> {
    let files = std::fs::read_dir(format!("{}/tests/cases/{folder}", env!("CARGO_MANIFEST_DIR")));
    let files = files.unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    files.filter_map(|file| Some(format!("{folder}/{}", file.strip_suffix(".curve")?))).collect()
}

/// Compares the methods on each case whose curve has a degree in the range.
fn compare_cases(degrees: std::ops::RangeInclusive<usize>) -> usize {
    let prime =
        |name: &str| name.rsplit_once("-p").and_then(|(_, p)| p.parse().ok()).unwrap_or(32003);
    let mut count = 0;
    for name in [names("prime"), names("no-map")].concat() {
        let curve = curve(&name, prime(&name));
        if !degrees.contains(&curve.degree()) {
            continue;
        }
        count += 1;
        match [Method::Fast, Method::Ideals]
            .map(|m| reconstruct_by(m, &curve, &mut Control::default()))
        {
            [Ok(fast), Ok(ideals)] => {
                assert_eq!(fast.maps.len(), ideals.maps.len(), "{name}");
                assert!(
                    fast.maps
                        .iter()
                        .zip(&ideals.maps)
                        .all(|(a, b)| a.is_right_equivalent(b).unwrap()),
                    "{name}"
                );
            }
            [Err(fast), Err(ideals)] => assert!(
                fast.reason().is_some() && fast.reason() == ideals.reason(),
                "{name}: {ideals}"
            ),
            outcomes => panic!("{name}: {outcomes:?}"),
        }
    }
    count
}

#[test]
fn both_methods_agree_up_to_cubic_maps() {
    assert!(compare_cases(0..=18) >= 20);
}

#[test]
#[ignore = "slow without optimisation"]
fn both_methods_agree_on_quartic_maps() {
    assert!(compare_cases(36..=36) >= 6);
}

/// Random maps with their curves. Over a small field many of them are not generic.
fn planted(prime: u64, d: usize, count: u64) -> impl Iterator<Item = (PlanarMap, Curve)> {
    (0..count).filter_map(move |seed| {
        let control = &mut Control::new(seed);
        let map = PlanarMap::random(Field::new(prime).unwrap(), d, control.random()).unwrap();
        let curve = map.branching_curve(control).ok()?;
        Some((map, curve))
    })
}

/// The number of planted maps that come back. Each other one must be refused for a good reason.
fn recovered(prime: u64, d: usize, count: u64) -> usize {
    let comes_back = |(map, curve): &(PlanarMap, Curve)| {
        let control = &mut Control::new(prime);
        match reconstruct_by(Method::Ideals, curve, control) {
            Ok(found) => {
                found.maps.iter().any(|other| other.is_right_equivalent(map).unwrap())
                    || panic!("another map")
            }
            Err(error) if prime <= curve.degree() as u64 => {
                assert_eq!(error.status(), Status::FieldTooSmall, "{error}");
                false
            }
            Err(error) => {
                assert!(error.reason().is_some() && !map.is_generic(control).unwrap(), "{error}");
                let fast = reconstruct_by(Method::Fast, curve, control).unwrap_err();
                assert_eq!(fast.reason(), error.reason(), "{error}");
                false
            }
        }
    };
    planted(prime, d, count).filter(comes_back).count()
}

#[test]
fn primes_just_above_the_degree_work() {
    for (prime, d) in [(7, 2), (19, 3), (23, 3)] {
        assert!(recovered(prime, d, 6) >= 2, "modulo {prime}");
    }
}

#[test]
fn smaller_primes_give_the_map_or_say_so() {
    assert!([5, 7, 11, 13, 17].map(|prime| recovered(prime, 3, 3)).iter().sum::<usize>() >= 2);
}

#[test]
#[ignore = "slow without optimisation"]
fn the_smallest_prime_for_quartic_maps_works() {
    assert!(recovered(37, 4, 8) >= 2);
}
