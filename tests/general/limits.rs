//! What the general route refuses, leaves undecided, or is stopped in.

use crate::{case, curve, curves_in, map};
use planarmap::control::{Progress, Stage};
use planarmap::{Control, Status, general};
use std::ops::ControlFlow;

#[test]
fn a_failure_is_undecided_and_an_answer_is_verified() {
    let odd = [
        "x",
        "x^2*y^2*z^2",
        "x^2 + y^2 - z^2",
        "x^4 + y^4 + z^4",
        "(x^2 + y^2)^2",
        "x^4 - 2*y^2*z^2 + 0*x*z^3",
        "7",
    ];
    let files = curves_in("no-map").into_iter().map(|name| case(&format!("{name}.curve")));
    for equation in files.chain(odd.map(String::from)) {
        let (given, control) = (curve(&equation, 32_003), &mut Control::default());
        match general::reconstruct(&given, control) {
            Err(error) => {
                assert_eq!((error.status(), error.reason()), (Status::Undecided, None), "{error}")
            }
            Ok(found) => {
                assert!(general::verify(&found.maps[0], &given, control).unwrap().is_some())
            }
        }
    }
}

#[test]
fn a_small_field_is_named() {
    let control = &mut Control::default();
    let error = general::reconstruct(&curve("x^6*y^6*z^6", 7), control).unwrap_err();
    assert_eq!(error.status(), Status::FieldTooSmall);
    let error = general::branching_curve(&map("s^2*t^2 + s, s*t^2 - t, s^2*t + 1", 101), control)
        .unwrap_err();
    assert_eq!(error.status(), Status::FieldTooSmall);
}

#[test]
fn maps_without_a_branching_curve_are_refused_by_name() {
    for (forms, cause) in [
        ("s*(s^2 + t*u), s*(t^2 + s*u), s*(u^2 + s*t)", "common factor"),
        ("t*u, s*u, s*t", "goes to points"),
        ("s^2, s*t, t^2", "Jacobian of the map is zero"),
    ] {
        let error =
            general::branching_curve(&map(forms, 32_003), &mut Control::default()).unwrap_err();
        assert!(
            error.status() == Status::InvalidInput && error.message().contains(cause),
            "{error}"
        );
    }
}

#[test]
fn the_search_for_the_conductor_reports_a_bound_and_can_be_cancelled() {
    let given = curve(&case("general/singular-d4-1-p32003.curve"), 32_003);
    let mut observer = |progress: Progress| match progress {
        Progress { stage: Stage::Search, done: 3.., total, .. } if total > progress.done => {
            ControlFlow::Break(())
        }
        _ => ControlFlow::Continue(()),
    };
    let outcome =
        general::reconstruct(&given, &mut Control::default().with_observer(&mut observer));
    assert_eq!(outcome.unwrap_err().status(), Status::Cancelled);
}
