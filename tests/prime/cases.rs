//! Curves and maps that were made with FLINT.

use crate::{case, curve, map};
use planarmap::{Control, Curve, PlanarMap, reconstruct};

fn all() -> Vec<(String, Curve, PlanarMap)> {
    let folder =
        std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases/prime")).unwrap();
    let files = folder.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let cases: Vec<_> = files
        .filter_map(|file| {
            let name = file.strip_suffix(".curve")?;
            let prime = name.rsplit_once("-p")?.1.parse().unwrap();
            let read = |ending| case(&format!("prime/{name}.{ending}"));
            Some((name.to_owned(), curve(read("curve"), prime), map(read("map"), prime)))
        })
        .collect();
    assert!(cases.len() >= 17);
    cases
}

#[test]
fn each_curve_gives_back_its_map() {
    for (name, curve, planted) in all() {
        let answer = reconstruct(&curve, &mut Control::default()).unwrap();
        let matches = answer.maps.iter().filter(|map| map.is_right_equivalent(&planted).unwrap());
        assert_eq!(matches.count(), 1, "{name}");
    }
}

#[test]
fn each_map_gives_its_curve() {
    for (name, curve, map) in all() {
        let found = map.branching_curve(&mut Control::default()).unwrap();
        assert!(found.equation().ratio(curve.field(), curve.equation()).is_some(), "{name}");
    }
}

#[test]
fn all_kernels_give_the_same_maps() {
    for (name, curve, _) in all().into_iter().filter(|case| case.2.degree() < 5) {
        let field = *curve.field();
        let [widest, older, scalar] =
            [field, field.without_avx512(), field.without_vector_kernels()].map(|field| {
                let curve = Curve::new(field, curve.equation().try_clone().unwrap()).unwrap();
                reconstruct(&curve, &mut Control::new(7)).unwrap().maps
            });
        assert!(widest == scalar && older == scalar, "{name}");
    }
}

#[test]
fn the_papers_sextic_has_the_papers_pencil() {
    const SEXTIC: &str = "32*x^6+196*x^4*y^2+72*x^3*y^3+436*x^2*y^4-280*x*y^5+144*y^6+16*x^5*z\
        +96*x^4*y*z+352*x^3*y^2*z+140*x^2*y^3*z+700*x*y^4*z-272*y^5*z-32*x^4*z^2+44*x^3*y*z^2\
        +52*x^2*y^2*z^2+184*x*y^3*z^2+209*y^4*z^2-16*x^3*z^3-80*x^2*y*z^3-266*x*y^2*z^3\
        +128*y^3*z^3+x^2*z^4-36*x*y*z^4-132*y^2*z^4+2*y*z^5";
    let mut counts = Vec::new();
    for prime in (101..200).filter(|&n| planarmap::field::is_prime(n)) {
        let Ok(answer) = reconstruct(&curve(SEXTIC, prime), &mut Control::default()) else {
            continue;
        };
        let (pencil, dual) =
            (answer.pencil.unwrap(), curve("y^2*z-(x^2-z^2)*(x-2*z)+y*x^2/2", prime));
        // Our cubic is minus the paper's, which leaves mu as it is.
        let field = dual.field();
        assert_eq!(pencil.cubic().ratio(field, dual.equation()), Some(prime - 1));
        let expected = [-20320, -1632, 0, 1].map(|c| field.reduce_signed(c));
        assert_eq!(pencil.polynomial().coefficients(), expected);
        let roots = (0..prime).filter(|&mu| pencil.polynomial().evaluate(field, mu) == 0);
        assert_eq!(answer.maps.len(), roots.count());
        counts.push(answer.maps.len());
    }
    assert!(counts.len() >= 19 && [0, 1, 3].iter().all(|count| counts.contains(count)));
}
