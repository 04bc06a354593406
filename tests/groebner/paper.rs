//! The algorithms of the paper, on its examples and on planted ones.

use crate::{assert_same, case, ideal, printed, ring};
use planarmap::groebner::Ideal;
use planarmap::ideals::{self, Normalization};
use planarmap::poly::sparse::Polynomial;
use planarmap::text::{self, ReadOptions};
use planarmap::{Control, Curve, Field, Reason, Status};

pub fn curve(name: &str, prime: u64) -> Curve {
    let (field, text) = (Field::new(prime).unwrap(), case(&format!("{name}.curve")));
    let form = text::read_curve(text.as_bytes(), field, &ReadOptions::default()).unwrap().value;
    Curve::new(field, form).unwrap()
}

fn normalize(equation: &str, prime: u64) -> planarmap::Result<Normalization> {
    ideals::linear_normalization(&ideal(ring(prime, 3), equation), &mut Control::default())
}

#[test]
fn the_nodal_cubic_gives_the_twisted_cubic() {
    for prime in [5, 32003, (1 << 61) - 1] {
        let lifted = normalize("y^2*z-x^2*z-x^3", prime).unwrap();
        assert_same(&lifted.adjoints, &ideal(ring(prime, 3), "x, y"));
        assert_same(&lifted.ideal, &ideal(ring(prime, 4), "z*y-w*x, w^2-z^2-x*z, w*y-x*z-x^2"));
    }
}

#[test]
fn curves_that_are_no_branching_curves_are_normalized() {
    let control = &mut Control::default();
    let image = |prime, source, map| {
        let source = ideal(ring(prime, 3), source);
        let map = crate::polynomials(source.ring(), map);
        source.image(&map, &mut Control::default()).unwrap()
    };
    // Each curve with the number of variables of its normalization.
    for (curve, variables) in [
        (ideal(ring(7, 3), "x+y"), 3),
        (ideal(ring(7, 3), "x^4+y^4+z^4"), 3),
        (ideal(ring(7, 3), "y^2*z-x^3"), 4),
        (ideal(ring(7, 3), "x^2*y^2+y^2*z^2+x^2*z^2-2*x*y*z*(x+y+z)"), 5),
        (ideal(ring(101, 3), "x*y*z^2+x^4+y^4"), 3),
        (ideal(ring(5, 3), "x*y*z^3+x^5+y^5+x^4*z"), 3),
        (image(101, "z", "x^5+2*x*y^4, x^4*y+3*x^2*y^3-y^5, x^3*y^2+7*y^5+x^5"), 6),
        (image(101, "x^3+y^3+z^3", "x^2+3*y*z, y^2+5*x*z+x*y, z^2+7*x*y"), 6),
    ] {
        let lifted = ideals::linear_normalization(&curve, control).unwrap();
        assert_eq!(lifted.map.len(), variables, "{}", printed(curve.generators()));
        // Elimination is another way to the same image.
        assert_same(&lifted.ideal, &curve.image(&lifted.map, control).unwrap());
    }
}

#[test]
fn other_curves_are_refused_with_the_reason() {
    for (equation, reason) in [
        ("(x^2-y*z)^2", Reason::NotReduced),
        ("(x+y+2*z)^7", Reason::NotReduced),
        ("y^2*z^2-x^4-y^4", Reason::WorseSingularity),
        ("x^3*z+y^3*z+x^4", Reason::WorseSingularity),
        ("x*(x^2+y^2-z^2)", Reason::Reducible),
        ("x^2+y^2", Reason::Reducible),
    ] {
        assert_eq!(normalize(equation, 7).unwrap_err().reason(), Some(reason), "{equation}");
    }
    for generators in ["0", "3", "x^2-y", "x, y"] {
        assert_eq!(normalize(generators, 7).unwrap_err().status(), Status::InvalidInput);
    }
}

#[test]
fn both_betti_tables_are_those_of_the_paper() {
    let control = &mut Control::default();
    let curve = ideals::curve_ideal(&curve("prime/d3-p32003", 32003)).unwrap();
    let lifted = ideals::linear_normalization(&curve, control).unwrap().ideal;
    let surface = ideals::veronese_surface(&lifted, control).unwrap();
    assert_eq!(
        lifted.betti_table(control).unwrap().to_string(),
        "       0  1   2   3   4   5   6  7 8
total: 1 28 132 294 378 294 132 28 1
    0: 1  .   .   .   .   .   .  . .
    1: . 28 105 189 189 105  27  . .
    2: .  .  27 105 189 189 105 28 .
    3: .  .   .   .   .   .   .  . 1"
    );
    assert_eq!(
        surface.betti_table(control).unwrap().to_string(),
        "       0  1   2   3   4   5  6 7
total: 1 27 105 189 189 105 27 1
    0: 1  .   .   .   .   .  . .
    1: . 27 105 189 189 105 27 .
    2: .  .   .   .   .   .  . 1"
    );
    assert_eq!(lifted.syzygies(control).unwrap().rows().len(), 132);
    assert!(lifted.contains(&surface, control).unwrap());
}

#[test]
fn the_surface_of_a_quartic_map_has_all_quadrics_of_the_curve() {
    let control = &mut Control::default();
    let curve = ideals::curve_ideal(&curve("prime/d4-p251", 251)).unwrap();
    let lifted = ideals::linear_normalization(&curve, control).unwrap().ideal;
    let count = |degree| lifted.generators().iter().filter(|g| g.degree() == Some(degree)).count();
    assert_eq!((count(2), count(3), lifted.generators().len()), (75, 10, 85));
    let surface = ideals::veronese_surface(&lifted, control).unwrap();
    assert_eq!(surface.generators().len(), 75);
    assert!(lifted.contains(&surface, control).unwrap());
}

/// The image of the plane under a random basis of the forms of a degree, and that basis.
fn veronese(prime: u64, degree: usize, control: &mut Control) -> (Ideal, Vec<Polynomial>) {
    let (plane, count) = (Ideal::new(ring(prime, 3), []).unwrap(), (degree + 1) * (degree + 2) / 2);
    loop {
        let mut form = || {
            let monomials = planarmap::poly::form::monomials(degree);
            let terms = monomials.map(|e| (control.random().below(prime), e.map(|e| e as u16)));
            Polynomial::from_terms(plane.ring(), terms).unwrap()
        };
        let forms: Vec<_> = (0..count).map(|_| form()).collect();
        let surface = plane.image(&forms, control).unwrap();
        if surface.generators()[0].degree() == Some(2) {
            return (surface, forms);
        }
    }
}

fn at(forms: &[Polynomial], point: &[u64]) -> Vec<u64> {
    forms.iter().map(|form| form.evaluate(point).unwrap()).collect()
}

#[test]
fn a_surface_is_parametrized_from_its_ideal_alone() {
    for (prime, degree) in [(5, 2), (5, 3), (7, 3), (32003, 3), ((1 << 61) - 1, 2)] {
        let control = &mut Control::new(prime);
        let (surface, planted) = veronese(prime, degree, control);
        let found = ideals::find_point(&surface, control).unwrap();
        assert!(
            found.contains(&1) && at(surface.generators(), &found).iter().all(|&value| value == 0)
        );
        let (first, second) = (at(&planted, &[1, 2, 3]), at(&planted, &[0, 1, 4]));
        for points in [None, Some([&first[..], &second[..]])] {
            let forms = ideals::parametrize(&surface, points, control).unwrap();
            let plane = Ideal::new(forms[0].ring(), []).unwrap();
            assert_same(&plane.image(&forms, control).unwrap(), &surface);
        }
    }
}

#[test]
fn osculating_spaces_pull_back_to_forms_that_vanish_to_their_order() {
    let control = &mut Control::default();
    let (surface, planted) = veronese(7, 3, control);
    let (point, plane) = (at(&planted, &[0, 0, 1]), planted[0].ring());
    for (order, dimension) in [(1, 9), (2, 7), (3, 4)] {
        let space = ideals::osculating_space(&surface, &point, order, control).unwrap();
        assert_eq!(space.generators().len(), dimension);
        for linear in space.generators() {
            let terms = linear.terms().flat_map(|(factor, variable)| {
                let form = &planted[variable.iter().position(|&e| e == 1).unwrap()];
                form.terms().map(move |(c, monomial)| (factor * c, monomial))
            });
            let pulled = Polynomial::from_terms(plane, terms).unwrap();
            assert!(
                !pulled.is_zero() && pulled.terms().all(|(_, e)| usize::from(e[0] + e[1]) >= order)
            );
        }
    }
    for (point, order) in [(&point[..], 0), (&point[..], 4), (&point[1..], 1), (&[0; 10][..], 1)] {
        let error = ideals::osculating_space(&surface, point, order, control).unwrap_err();
        assert_eq!(error.status(), Status::InvalidInput);
    }
}

#[test]
fn what_is_no_veronese_surface_is_refused() {
    let control = &mut Control::default();
    let scroll = "x*z-y^2, w*b-a^2, x*a-y*w, x*b-y*a, y*a-z*w, y*b-z*a";
    let cut = "x*w-y^2, x*b-z^2, w*b-a^2, x*a-y*z, y*a-z*w, y*b-z*a, x^3+w^3+b^3";
    for generators in [scroll, cut, "x^2, y^2, z^2, w^2, a^2, b^2", "x, y*z", "x*y-z*w"] {
        let error =
            ideals::parametrize(&ideal(ring(101, 6), generators), None, control).unwrap_err();
        assert_eq!(error.reason(), Some(Reason::NoVeroneseSurface), "{generators}");
    }
    let status = |generators| {
        ideals::find_point(&ideal(ring(7, 2), generators), &mut Control::default())
            .unwrap_err()
            .status()
    };
    assert_eq!([status("x^2+y^2"), status("x, y^2")], [Status::Undecided, Status::InvalidInput]);
}
