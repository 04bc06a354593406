//! Views that cannot give a surface get a status or a warning.

use crate::assert_refused;
use crate::studio::shapes::Kind;
use crate::studio::{SPACING, Shoot, camera};
use planarmap::Status::{Ambiguous, InvalidInput, NoFit};
use planarmap::camera::Camera;
use planarmap::contour::views::{SurfaceFit, SurfaceOptions, View, Weights, fit_surface};
use planarmap::control::Random;
use planarmap::surface::Domain;
use planarmap::{Control, Result};

const DOMAINS: [Domain; 4] = [Domain::Plane, Domain::Triangle, Domain::Square, Domain::Sphere];

fn fit(views: &[View], options: &SurfaceOptions<'_>) -> Result<SurfaceFit> {
    fit_surface(views, options, &mut Control::default())
}

/// The quickest search that suits the kind.
fn quick(shoot: &Shoot) -> SurfaceOptions<'static> {
    let mut options = shoot.options().with_degree(shoot.kind.degree().unwrap_or(6));
    options.weights = Weights::Polynomial;
    options
}

#[track_caller]
fn assert_doubted(result: Result<SurfaceFit>) {
    match result {
        Ok(found) => assert!(found.warnings.any(), "{found:?}"),
        Err(error) => assert_eq!(error.status(), NoFit, "{error}"),
    }
}

#[test]
fn one_viewpoint_is_ambiguous() {
    let shoot = Shoot::new(Kind::Potato, 1, 3);
    let equal = Shoot { cameras: vec![shoot.cameras[0]; 3], ..shoot.clone() };
    let mut apart = equal.clone();
    apart.outlines[1].iter_mut().for_each(|point| point[0] += 200.0);
    for options in DOMAINS.map(SurfaceOptions::new) {
        assert_refused(fit(&[], &options), InvalidInput, "no views");
        assert_refused(fit(&shoot.views()[..1], &options), Ambiguous, "depth");
        assert_refused(equal.fit(&options), Ambiguous, "depth");
        assert_refused(apart.fit(&options), Ambiguous, "one place");
    }
}

#[test]
fn two_views_never_determine_a_closed_quadratic() {
    let mut shoot = Shoot::new(Kind::Steiner, 1, 3);
    let known = shoot.fit(&shoot.options()).unwrap().surface;
    assert_refused(fit(&shoot.views()[..2], &shoot.options()), Ambiguous, "ambiguous");
    assert!(
        fit(&shoot.views()[..2], &SurfaceOptions::tracking(&known)).unwrap().warnings.ambiguous
    );
    (shoot.cameras[2], shoot.outlines[2]) = (shoot.cameras[0], shoot.outlines[0].clone());
    assert_refused(shoot.fit(&SurfaceOptions::new(Domain::Plane)), Ambiguous, "ambiguous");
}

#[test]
fn views_from_one_side_leave_a_surface_undetermined() {
    for (kind, azimuths) in [
        (Kind::Potato, &[0.0, 10.0, 20.0][..]),
        (Kind::Potato, &[0.0, 90.0]),
        (Kind::Square(3), &[0.0, 4.0]),
    ] {
        let cameras = azimuths.iter().map(|&azimuth| camera(azimuth)).collect();
        let shoot = Shoot::of(kind, kind.make(&mut Random::new(2)), cameras, SPACING, 2);
        assert!(shoot.fit(&quick(&shoot)).unwrap().warnings.underdetermined, "{kind:?}");
    }
}

#[test]
fn a_camera_that_looks_away_is_named() {
    let mut shoot = Shoot::new(Kind::Triangle(2), 3, 4);
    // Turned half about its own y axis.
    let [x, y, z] = shoot.cameras[2];
    shoot.cameras[2] = [x.map(|c| -c), [0, 1, 2, 3].map(|j| y[j] - 1000.0 * z[j]), z.map(|c| -c)];
    assert_refused(
        shoot.fit(&shoot.options()),
        InvalidInput,
        "view 2 (counted from 0): the object lies behind",
    );
}

#[test]
fn outlines_with_the_wrong_cameras_or_an_unmarked_occluder_are_doubted() {
    for kind in [Kind::Triangle(2), Kind::Steiner, Kind::Potato] {
        let mut shoot = Shoot::new(kind, 4, 6);
        assert_doubted(fit(&shoot.occluded(1, false), &quick(&shoot)));
        shoot.outlines.swap(0, 2);
        assert_doubted(shoot.fit(&quick(&shoot)));
    }
}

#[test]
fn faulty_outlines_and_options_are_named() {
    let shoot = Shoot::new(Kind::Triangle(2), 5, 2);
    let with = |change: &dyn Fn(&mut View) -> Result<()>| {
        let mut views = shoot.views();
        views[1] = View::new(Camera::from_matrix(shoot.cameras[1]).unwrap());
        change(&mut views[1]).and_then(|()| fit(&views, &shoot.options()))
    };
    let outline = &shoot.outlines[1];
    assert_refused(with(&|_| Ok(())), InvalidInput, "view 1 (counted from 0): it has no outline");
    assert_refused(
        with(&|view| view.add_outline([[5, 5], [6, 5], [6, 6]])),
        InvalidInput,
        "too small",
    );
    assert_refused(with(&|view| view.add_outline([[5.0, f64::NAN]])), InvalidInput, "finite");
    assert_refused(
        with(&|view| view.add_marked_outline(outline.iter().map(|&p| (p, true)))),
        InvalidInput,
        "hidden",
    );
    let shuffled = || (0..outline.len()).map(|i| outline[i * 101 % outline.len()]);
    assert_refused(with(&|view| view.add_outline(shuffled())), InvalidInput, "order");
    let framed =
        |view: &mut View| view.set_frame(300, 200).and(view.add_outline(outline.iter().copied()));
    assert_refused(with(&framed), InvalidInput, "leaves the frame");

    assert_refused(shoot.fit(&shoot.options().with_sigma(-1.0)), InvalidInput, "sigma");
    assert_refused(shoot.fit(&shoot.options().with_degree(99)), InvalidInput, "not 99");
    let (ball, mut options) =
        (crate::parse_surface(crate::geometry::ELLIPSOID).unwrap(), shoot.options());
    options.start = Some(&ball);
    assert_refused(shoot.fit(&options), InvalidInput, "on the sphere, not the triangle");
}
