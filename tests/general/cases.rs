//! The curves in tests/cases/general, which another program computed from their maps.

use crate::equivalence::are_equivalent;
use crate::{are_equal, case, curve, curves_in, map};
use planarmap::general::{self, Cover, Source};
use planarmap::{Control, Curve, PlanarMap};

fn cases() -> impl Iterator<Item = (String, Curve, PlanarMap)> {
    let names = curves_in("general");
    assert_eq!(names.len(), 54);
    names.into_iter().map(|name| {
        let prime = name.rsplit_once("-p").unwrap().1.parse().unwrap();
        let [equation, forms] = ["curve", "map"].map(|ending| case(&format!("{name}.{ending}")));
        (name, curve(&equation, prime), map(&forms, prime))
    })
}

#[test]
fn every_map_comes_back_with_its_kind() {
    for (name, curve, planted) in cases() {
        let found = general::reconstruct(&curve, &mut Control::default());
        let found = found.unwrap_or_else(|error| panic!("{name}: {error}"));
        let source = match name.as_str() {
            _ if name.contains("/base") => Source::PlaneWithBasePoints,
            _ if name.contains("/patch") => Source::Patch([planted.degree() / 2; 2]),
            _ => Source::Plane,
        };
        assert_eq!((found.findings.source, found.findings.invariants), (source, None), "{name}");
        assert!(are_equivalent(&planted, &found.maps[0], source), "{name}");
        assert_eq!(found.findings.cover == Cover::Factor, name.contains("/affine"), "{name}");
        let is_smooth =
            ["/affine", "/polynomial", "/smooth", "/sphere"].iter().any(|kind| name.contains(kind));
        assert!(
            found.findings.is_uniqueness_proved == is_smooth || name.contains("/reducible"),
            "{name}"
        );
    }
}

#[test]
fn every_map_branches_along_its_curve() {
    for (name, curve, planted) in cases().filter(|case| !case.0.contains("/affine")) {
        let (found, _) = general::branching_curve(&planted, &mut Control::default()).unwrap();
        assert!(are_equal(&found, &curve), "{name}");
    }
}

#[test]
fn a_changed_curve_or_a_multiple_fails_verification() {
    let control = &mut Control::default();
    for (name, curve, planted) in
        cases().filter(|case| case.0.contains("-1-") && case.1.degree() < 30)
    {
        let (field, mut changed) = (*curve.field(), curve.equation().try_clone().unwrap());
        changed.coefficients_mut()[5] += 1;
        let longer =
            curve.equation().mul(&field, crate::curve("x + 2*y + 3*z", field.prime()).equation());
        for wrong in [changed, longer.unwrap()] {
            let check = general::verify(&planted, &Curve::new(field, wrong).unwrap(), control);
            assert_eq!(check, Ok(None), "{name}");
        }
    }
}
