//! Each stage alone, against what the planted map predicts.

use crate::generic_map;
use planarmap::curve::{Adjoints, LinearNormalization, SingularPoints};
use planarmap::linalg::Matrix;
use planarmap::poly::form::{monomial_count, monomial_index, monomials};
use planarmap::veronese::{Quadrics, Surface, pairs};
use planarmap::{Control, Field, Form, Reason, Status};

#[test]
fn the_stages_have_the_dimensions_of_the_theory() {
    let control = &mut Control::new(1);
    let expected = [(3, [84, 42, 10, 1, 10, 28, 27]), (4, [468, 99, 28, 6, 15, 75, 75])];
    for (d, expected) in expected {
        let curve = generic_map(32_003, d, control).branching_curve(control).unwrap();
        let (field, n) = (curve.field(), curve.degree());
        let points = SingularPoints::find(&curve, control).unwrap();
        let mut found = vec![points.nodes(), points.cusps()];
        let adjoints = Adjoints::find(points, control).unwrap();
        found.extend([n - 3, n - 4].map(|degree| adjoints.dimension(degree).unwrap()));
        let lifted = LinearNormalization::find(&adjoints, control).unwrap();
        let quadrics = lifted.quadrics(control).unwrap();
        found.extend([lifted.coordinates(), quadrics.dimension()]);
        found.push(Surface::through_curve(quadrics).unwrap().quadrics().dimension());
        assert_eq!(found, expected);
        for point in lifted.points().unwrap() {
            assert_eq!(curve.equation().evaluate(field, [point[0], point[1], point[2]]), Ok(0));
        }
    }
}

#[test]
fn singular_points_are_singular_and_adjoints_pass_through_them() {
    let (control, mut seen) = (&mut Control::new(2), 0);
    for _ in 0..5 {
        let curve = generic_map(1009, 3, control).branching_curve(control).unwrap();
        let (field, points) = (curve.field(), SingularPoints::find(&curve, control).unwrap());
        let (q, r) = points.equations();
        let place = |&x: &u64| {
            let point = [x, r.evaluate(field, x), 1];
            points.change().map(|row| (0..3).fold(0, |sum, k| field.mul_add(row[k], point[k], sum)))
        };
        let rational: Vec<_> = q.roots(field).unwrap().iter().map(place).collect();
        let adjoints = Adjoints::find(points, control).unwrap().equations(15, control).unwrap();
        assert_eq!(adjoints.len(), 10);
        for form in curve.equation().gradient(field).unwrap().iter().chain(&adjoints) {
            assert!(rational.iter().all(|&point| form.evaluate(field, point) == Ok(0)));
        }
        seen += rational.len();
    }
    assert!(seen > 0);
}

/// The quadrics through the image of a basis of forms.
fn quadrics_of(field: Field, basis: &[Form]) -> Matrix {
    let products: Vec<_> =
        pairs(basis.len()).map(|(i, j)| basis[i].mul(&field, &basis[j]).unwrap()).collect();
    let width = products[0].coefficients().len();
    Matrix::from_rows(width, products.iter().map(Form::coefficients))
        .unwrap()
        .relations(&field)
        .unwrap()
}

#[test]
fn a_planted_surface_has_its_osculating_spaces_and_is_parametrized() {
    let (field, control) = (Field::new(65_537).unwrap(), &mut Control::new(3));
    for d in 2..6 {
        let count = monomial_count(d);
        let basis: Vec<_> = (0..count)
            .map(|_| Form::from_fn(d, |_| field.random(control.random())).unwrap())
            .collect();
        let quadrics = || Quadrics::spanned_by(field, count, quadrics_of(field, &basis)).unwrap();
        let surface = Surface::new(quadrics()).unwrap();
        let image = |point| {
            basis.iter().map(|form| form.evaluate(&field, point).unwrap()).collect::<Vec<_>>()
        };
        let (origin, other) = (image([0, 0, 1]), image([5, 7, 0]));

        let spaces = surface.osculating_spaces(&origin, control).unwrap();
        let pullback = Matrix::from_rows(count, basis.iter().map(Form::coefficients)).unwrap();
        for order in 1..=d {
            let forms = spaces.of_order(order).unwrap().mul(&field, &pullback).unwrap();
            let expected: Vec<_> =
                monomials(d).filter(|&[i, j, _]| i + j >= order).map(monomial_index).collect();
            assert_eq!(forms.echelon(&field).unwrap().pivots(), expected);
        }

        let found = surface.parametrize([&origin, &other], control).unwrap();
        assert_eq!(
            Quadrics::spanned_by(field, count, quadrics_of(field, found.forms())),
            Ok(quadrics())
        );

        for bad in [&origin[..], &origin[1..], &vec![1; count], &vec![0; count]] {
            let error = surface.parametrize([&origin, bad], control).unwrap_err();
            assert_eq!(error.status(), Status::InvalidInput);
        }
    }
}

#[test]
fn other_quadrics_are_no_veronese_surface() {
    let (field, control) = (Field::new(65_537).unwrap(), &mut Control::new(4));
    for (variables, count) in [(6, 6), (10, 27), (10, 28), (7, 6), (0, 0)] {
        // Random quadrics through the first and the last coordinate point.
        let width = pairs(variables).count();
        let entry =
            |_, j| if j == 0 || j + 1 == width { 0 } else { field.random(control.random()) };
        let quadrics =
            Quadrics::spanned_by(field, variables, Matrix::from_fn(count, width, entry).unwrap());
        let unit = Matrix::identity(variables).unwrap();
        let outcome = Surface::through_curve(quadrics.unwrap()).and_then(|surface| {
            surface.parametrize([unit.row(0), unit.row(variables - 1)], control)
        });
        assert_eq!(outcome.unwrap_err().reason(), Some(Reason::NoVeroneseSurface));
    }
}
