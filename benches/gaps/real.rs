//! Real maps: their queries, fitting, and reconstruction from an equation.

use crate::case;
use crate::exact::random_map;
use crate::watch::{Gaps, made, timed};
use planarmap::contour::MAX_DEGREE;
use planarmap::control::Random;
use planarmap::ffi::contour::{equation::*, fit::*, map::*, points::*, samples::*};
use planarmap::ffi::rational::{curve::*, map::*};
use planarmap::ffi::string::*;
use planarmap::ffi::surface::domain::PM_DOMAIN_PLANE;
use std::mem::MaybeUninit;
use std::ptr::{null, null_mut};

pub unsafe fn maps(gaps: &mut Gaps) {
    for d in [2, 3, MAX_DEGREE] {
        if !gaps.begin(format_args!("real map, d = {d}")) {
            continue;
        }
        let text =
            if d < 4 { case(&format!("contours/d{d}-seed101.map")) } else { random_map(d, 2) };
        let map = made(|out| pm_real_map_parse(text.as_ptr().cast(), text.len(), null(), out));
        let window = gaps.time("pm_real_map_overview_with_options", |options, out| {
            let window = out.map_or(null_mut(), MaybeUninit::<[f64; 4]>::as_mut_ptr);
            pm_real_map_overview_with_options(Some(&map), options, window.cast())
        });
        let [x0, y0, x1, y1] = window.unwrap();
        timed!(gaps, pm_real_map_cusps_with_options(Some(&map)));
        timed!(gaps, pm_real_map_nodes_with_options(Some(&map)));
        timed!(gaps, pm_real_map_preimages_with_options(Some(&map), x0, y0));
        let finest = 1e-8 * (x1 - x0);
        timed!(gaps, pm_real_map_contour_with_options(Some(&map), x0, y0, x1, y1, finest));
        let points = made(|out| pm_real_map_contour(Some(&map), x0, y0, x1, y1, 1e2 * finest, out));
        fits(gaps, &map, &points, 5e-4 * (x1 - x0));
    }
}

/// Tracks and searches on 100,000 points near the vertices of a contour.
unsafe fn fits(gaps: &mut Gaps, map: &pm_real_map, contour: &pm_points, noise: f64) {
    const COUNT: usize = 100_000;
    let (count, random) = (pm_points_count(Some(contour)), &mut Random::new(1));
    let vertices =
        std::slice::from_raw_parts(pm_points_data(Some(contour)).cast::<[f64; 2]>(), count);
    let mut near =
        |i: usize| vertices[i * count / COUNT].map(|x| x + noise * (random.unit() - 0.5));
    let points = Vec::from_iter((0..COUNT).map(&mut near));
    let mut samples = made(|out| pm_samples_new(out));
    pm_samples_add(Some(&mut samples), points.as_ptr().cast(), PM_COORDINATE_DOUBLE, COUNT, 0);
    let mut options = fit_options();
    for start in [null(), std::ptr::from_ref(map)] {
        options.start = start;
        timed!(gaps, pm_samples_fit(Some(&samples), pm_real_map_degree(Some(map)), &options));
    }
}

pub unsafe fn opaque(gaps: &mut Gaps) {
    if !gaps.begin("opaque, in clutter") {
        return;
    }
    let edges = case("opaque/closed2-clutter/1/edges.csv");
    let edges = planarmap::text::read_points(edges.as_bytes()).unwrap();
    let (mut samples, mut rest) = (made(|out| pm_samples_new(out)), &edges.positions[..]);
    for piece in edges.pieces.as_ref().unwrap().chunk_by(|a, b| a == b) {
        let points = rest.split_off(..piece.len()).unwrap();
        pm_samples_add(
            Some(&mut samples),
            points.as_ptr().cast(),
            PM_COORDINATE_DOUBLE,
            points.len(),
            0,
        );
    }
    let mut options = fit_options();
    options.opaque = PM_DOMAIN_PLANE;
    timed!(gaps, pm_samples_fit(Some(&samples), 2, &options));
}

unsafe fn fit_options() -> pm_fit_options {
    made(|out| pm_fit_options_init(out.unwrap().as_mut_ptr(), size_of::<pm_fit_options>()))
}

pub unsafe fn equations(gaps: &mut Gaps) {
    let exact = |d, digits| {
        let text = random_map(d, digits);
        let map = made(|out| pm_rational_map_parse(text.as_ptr().cast(), text.len(), null(), out));
        let curve = made(|out| pm_rational_map_branch(Some(&map), null(), out));
        let text = made(|out| pm_rational_curve_print(Some(&curve), out));
        std::ffi::CStr::from_ptr(pm_string_data(Some(&text))).to_string_lossy().into_owned()
    };
    let cases: [(&str, &dyn Fn() -> String); 4] = [
        ("rounded, d = 3", &|| case("contours/d3.curve") + "+1e-30*x^18"),
        ("inexact, d = 3", &|| case("awkward/real-shifted-d3.curve") + "+1e-30*x^18"),
        ("exact, d = 2", &|| exact(2, 1600)),
        ("exact, d = 3", &|| exact(3, 100)),
    ];
    for (name, text) in cases {
        if gaps.begin(format_args!("equation, {name}")) {
            let text = text();
            let curve =
                made(|out| pm_real_curve_parse(text.as_ptr().cast(), text.len(), null(), out));
            timed!(gaps, pm_real_curve_reconstruct(Some(&curve)));
        }
    }
}
