//! Surfaces and meshes as text.

use crate::geometry::{ELLIPSOID, ROMAN};
use crate::studio::shapes::gaussian;
use crate::studio::solid::{length, minus};
use crate::{assert_refused, parse_surface, resaved};
use planarmap::Control;
use planarmap::Status::{InvalidInput, Syntax};
use planarmap::control::Random;
use planarmap::surface::{Domain, Surface};
use planarmap::text::{MeshFormat, print_mesh, print_surface, read_surface};

#[test]
fn what_is_printed_reads_back_and_means_its_monomials() {
    let random = &mut Random::new(1);
    for (domain, degree) in
        [(Domain::Plane, 4), (Domain::Triangle, 3), (Domain::Square, 3), (Domain::Sphere, 12)]
    {
        let monomials: Vec<_> = domain.monomials(degree).collect();
        let mut coefficients: Vec<f64> =
            (0..3 * monomials.len()).map(|_| gaussian(random)).collect();
        let is_positive =
            |powers: &[usize; 3]| domain == Domain::Triangle || powers.iter().all(|p| p % 2 == 0);
        coefficients.extend(monomials.iter().map(|powers| f64::from(is_positive(powers))));
        let surface = Surface::from_coefficients(domain, degree, &coefficients).unwrap();
        let again = parse_surface(&print_surface(&surface).unwrap().to_string()).unwrap();
        assert_eq!((again.domain(), again.degree()), (domain, degree));
        assert!(
            again
                .coefficients()
                .unwrap()
                .iter()
                .zip(&coefficients)
                .all(|(a, b)| (a - b).abs() < 1e-7)
        );

        let source: [f64; 3] = [0.48, 0.6, 0.64];
        let value =
            |powers: &[usize; 3]| (0..3).map(|a| source[a].powi(powers[a] as i32)).product::<f64>();
        let sums = coefficients
            .chunks(monomials.len())
            .map(|row| row.iter().zip(&monomials).map(|(c, m)| c * value(m)).sum());
        let sums: Vec<f64> = sums.collect();
        assert!(
            length(minus(again.evaluate(source).unwrap(), [0, 1, 2].map(|c| sums[c] / sums[3])))
                < 1e-10
        );
    }
}

#[test]
fn saving_a_surface_another_way_changes_nothing() {
    let text = ROMAN.replace('+', " + ");
    for bytes in resaved(&text) {
        assert_eq!(read_surface(&bytes, None, &mut Control::default()), parse_surface(ROMAN));
    }
    let unmarked = ROMAN.split_once('\n').unwrap().1.as_bytes();
    assert_eq!(
        read_surface(unmarked, Some(Domain::Plane), &mut Control::default()),
        parse_surface(ROMAN)
    );
}

#[test]
fn a_faulty_surface_is_refused_with_its_cause() {
    for (text, status, words) in [
        ("s\nt\nu\n1", Syntax, "# domain"),
        ("# domain: torus\ns\nt\nu\n1", Syntax, "must be plane"),
        ("# domain: sphere\ns\nt\nu", Syntax, "has 3"),
        ("# domain: sphere\n1,5*s\nt\nu\n1", Syntax, "decimal mark"),
        ("# domain: sphere\ns\nt\nv\n1", Syntax, "line 4"),
        ("# domain: sphere\ns^17\nt\nu\n1", InvalidInput, "not 17"),
        ("# domain: square\ns\nt\nu\n1", InvalidInput, "without u"),
        ("# domain: triangle\ns^2\nt^2\nu^2\n1", InvalidInput, "one degree"),
        ("# domain: plane\ns^3\nt^3\nu^3\ns*t*u", InvalidInput, "even"),
        ("# domain: plane\ns^2\nt^2\nu^2\ns^2+t^2-u^2", InvalidInput, "unbounded"),
    ] {
        assert_refused(parse_surface(text), status, words);
    }
}

#[test]
fn both_mesh_files_hold_the_mesh() {
    let control = &mut Control::default();
    let mesh = parse_surface(ELLIPSOID).unwrap().mesh(8, control).unwrap();
    let obj = print_mesh(&mesh, MeshFormat::Obj, control).unwrap().to_string();
    let count = |start: &str| obj.lines().filter(|line| line.starts_with(start)).count();
    assert_eq!([count("v "), count("vn "), count("f ")], [6, 6, 8]);
    let [a, b, c] = mesh.triangles[7];
    assert!(obj.ends_with(&format!("f {0}//{0} {1}//{1} {2}//{2}\n", a + 1, b + 1, c + 1)));

    let ply = print_mesh(&mesh, MeshFormat::Ply, control).unwrap().to_string();
    let (header, body) = ply.split_once("end_header\n").unwrap();
    assert!(header.contains("element vertex 6\n") && header.contains("element face 8\n"));
    let first: Vec<f64> =
        body.lines().next().unwrap().split(' ').map(|x| x.parse().unwrap()).collect();
    assert_eq!((&first[..3], first.len()), (&mesh.vertices[0][..], 6));
    assert_eq!(body.lines().nth(13), Some(&*format!("3 {a} {b} {c}")));
}
