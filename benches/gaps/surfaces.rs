//! Surfaces: the fit to several views, meshes and contours.

use crate::watch::{Gaps, made, timed, whole};
use planarmap::ffi::contour::samples::PM_COORDINATE_DOUBLE;
use planarmap::ffi::string::*;
use planarmap::ffi::surface::{
    camera::*, domain::*, fit::*, mesh::*, shape::*, strokes::*, views::*,
};
use std::f64::consts::TAU;
use std::ptr::null;

const VIEWS: usize = 8;
const POINTS: usize = 2000;
const TRIANGLES: usize = 1_000_000;

unsafe fn camera(view: usize) -> Box<pm_camera> {
    let (intrinsics, shift) =
        ([400.0, 0.0, 320.0, 0.0, 400.0, 320.0, 0.0, 0.0, 1.0], [0.0, 0.0, 5.0]);
    let turn = [1.1, 2.3, 3.7].map(|rate| 1.5 * (rate * view as f64).sin());
    let (intrinsics, turn, shift) = (intrinsics.as_ptr(), turn.as_ptr(), shift.as_ptr());
    made(|out| pm_camera_new(intrinsics, PM_LENS_STANDARD, null(), 0, turn, 3, shift, out))
}

/// A ball at the origin, which every camera sees as the same circle, with a slight ripple.
unsafe fn views() -> Box<pm_views> {
    let mut views = made(|out| pm_views_new(out));
    for view in 0..VIEWS {
        let outline = Vec::from_iter((0..POINTS).map(|i| {
            let angle = TAU * i as f64 / POINTS as f64;
            let radius = 250.0 + (5.0 * angle + view as f64).sin();
            [320.0 + radius * angle.cos(), 320.0 + radius * angle.sin()]
        }));
        pm_views_add(Some(&mut views), Some(&camera(view)), 640, 640);
        let points = outline.as_ptr().cast();
        pm_views_add_outline(Some(&mut views), points, PM_COORDINATE_DOUBLE, POINTS, 0, null());
    }
    views
}

pub unsafe fn sphere(gaps: &mut Gaps) {
    if !gaps.begin("sphere of degree 12") {
        return;
    }
    let size = size_of::<pm_surface_options>();
    let mut options: pm_surface_options =
        made(|out| pm_surface_options_init(out.unwrap().as_mut_ptr(), size));
    options.degree = 12;
    let Some(fit) = timed!(gaps, pm_views_fit(Some(&views()), PM_DOMAIN_SPHERE, &options)) else {
        return;
    };
    let surface = made(|out| pm_surface_fit_surface(Some(&fit), out));
    timed!(gaps, pm_surface_contour(Some(&surface), Some(&camera(1))));
    if let Some(text) = whole!(gaps, pm_surface_print(Some(&surface))) {
        timed!(gaps, pm_surface_parse(pm_string_data(Some(&text)), pm_string_length(Some(&text))));
    }
    if let Some(mesh) = timed!(gaps, pm_surface_mesh(Some(&surface), TRIANGLES)) {
        timed!(gaps, pm_mesh_print(Some(&mesh), PM_MESH_OBJ));
    }
}
