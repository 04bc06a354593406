//! Real maps from the equation of their branching curve.

#[cfg(feature = "rational")]
mod awkward;
#[cfg(feature = "rational")]
mod far;

use crate::case;
use planarmap::contour::{RealReconstruction, reconstruct_real};
use planarmap::text::{ReadOptions, Reals, read_curve};
use planarmap::{Control, Result, Status};

fn solve(text: &str) -> Result<RealReconstruction> {
    let curve = read_curve(text.as_bytes(), Reals, &ReadOptions::default()).unwrap().value;
    reconstruct_real(&curve, &mut Control::default())
}

fn sextic() -> String {
    std::fs::read_to_string(case("spellings/plain.curve")).unwrap()
}

#[test]
fn the_papers_sextic_has_its_three_maps_and_regions() {
    let found = solve(&sextic()).unwrap();
    let pencil = found.pencil.unwrap();
    let close = |found: &[f64], expected: &[f64]| {
        found.len() == expected.len()
            && found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-8)
    };
    assert!(close(&pencil.mu, &[-31.37404937, -14.20865677, 45.58270614]), "{pencil:?}");
    assert!(close(&pencil.polynomial, &[-20320.0, -1632.0, 0.0, 1.0]));
    // The paper's t²u − (s² − u²)(s − 2u) + ts²/2, with the opposite sign.
    assert!(close(
        pencil.cubic.coefficients(),
        &[1.0, -0.5, -2.0, 0.0, 0.0, -1.0, 0.0, -1.0, 0.0, 2.0]
    ));
    let counts =
        |pixel| Vec::from_iter(found.maps.iter().map(|map| map.preimages(pixel).unwrap().len()));
    assert_eq!(
        [[2.0, 2.0], [0.5, 0.0], [-0.4, 0.05]].map(counts),
        [[0, 0, 4], [2, 2, 2], [4, 4, 4]]
    );
    assert!(found.maps.iter().all(|map| map.cusps().unwrap().len() == 3));
}

#[test]
fn symmetric_sextics_are_no_obstacle() {
    let curves = [
        "27*(x^6+y^6+z^6)+446*(x^3*y^3+y^3*z^3+x^3*z^3)-450*x*y*z*(x^3+y^3+z^3)-85*x^2*y^2*z^2",
        // The dual of the Fermat cubic, whose Hessian is a triangle.
        "x^6+y^6+z^6-2*(x^3*y^3+y^3*z^3+x^3*z^3)",
    ];
    for curve in curves {
        let found = solve(curve).unwrap();
        let equation = read_curve(curve.as_bytes(), Reals, &ReadOptions::default()).unwrap().value;
        for map in &found.maps {
            let polylines = map.contour(&map.overview().unwrap(), 1e-3).unwrap();
            let [x, y] = polylines[0][polylines[0].len() / 3];
            let terms =
                equation.terms().map(|([i, j, _], c)| c * x.powi(i as i32) * y.powi(j as i32));
            assert!(terms.clone().sum::<f64>().abs() < 1e-9 * terms.map(f64::abs).sum::<f64>());
        }
    }
}

#[cfg(feature = "rational")]
#[test]
fn rounded_coefficients_give_the_planted_map() {
    use crate::scene::{Scene, curve::branching_curve};
    for (degree, seed, digits, tolerance) in
        [(2, 0, 17, 1e-9), (2, 1, 7, 1e-3), (3, 0, 17, 1e-8), (3, 1, 14, 1e-5)]
    {
        let scene = Scene::new(degree, seed);
        let found =
            reconstruct_real(&branching_curve(&scene, digits), &mut Control::default()).unwrap();
        let score = scene.score(&crate::scene::curve::in_pixels(&found.maps));
        assert!(
            score.map < tolerance && found.residual < 0.1f64.powi(digits as i32 - 3),
            "{} {}",
            score.map,
            found.residual
        );
    }
}

#[test]
fn other_curves_are_refused() {
    let spoilt = format!("{} + x^3*y^3", sextic().trim());
    for (curve, status) in [
        (spoilt.as_str(), Status::NoFit),
        ("x^6+y^6+z^6", Status::NoFit),
        ("(x^2+y^2-z^2)^3", Status::NoFit),
        ("x^6", Status::NoFit),
        ("x^5+y^5+z^5", Status::NoMap),
        ("x^36+y^36+z^36", Status::LimitExceeded),
    ] {
        assert_eq!(solve(curve).unwrap_err().status(), status, "{curve}");
    }
}
