//! Real curves and maps, and fitting.

use crate::{Input, array, output, succeeded};
use planarmap::ffi::contour::{equation::*, fit::*, map::*, points::*, samples::*};
use planarmap::ffi::curve::pm_monomial_count;
use planarmap::ffi::text::points::*;
use std::ptr::null;
use std::slice::from_raw_parts;

unsafe fn map(input: &mut Input<'_>) -> Option<Box<pm_real_map>> {
    let (text, length, variables) = input.source();
    if input.below(4) == 0 {
        let map = output(|out| unsafe { pm_real_map_parse(text, length, variables, out) });
        return map.filter(|map| pm_real_map_degree(Some(map)) <= 4);
    }
    let degree = input.pick(&[0, 1, 2, 2, 2, 3, 3, 4]);
    let values = input.array(3 * pm_monomial_count(degree), Input::float);
    output(|out| unsafe { pm_real_map_new(degree, values.as_ptr(), values.len(), out) })
}

/// The coordinates of a list of points, which are finite.
unsafe fn coordinates(points: Option<Box<pm_points>>) -> Option<Vec<f64>> {
    let points =
        Some(&*points?).filter(|points| pm_points_count(Some(points)) > 0).map(|points| {
            let (points, pieces) = (Some(points), pm_points_piece_count(Some(points)));
            assert!(
                (0..=pieces)
                    .all(|piece| pm_points_piece_start(points, piece) <= pm_points_count(points))
            );
            unsafe {
                from_raw_parts(
                    pm_points_data(points),
                    pm_points_count(points) * pm_points_dimension(points),
                )
            }
            .to_vec()
        })?;
    assert!(points.iter().all(|value| value.is_finite()));
    Some(points)
}

unsafe fn contour(input: &mut Input<'_>, map: &pm_real_map) -> Option<Vec<f64>> {
    if !input.is_deep {
        return None;
    }
    let mut window = [0.0; 4].map(|_| input.float());
    if input.below(4) != 0 {
        succeeded(unsafe { pm_real_map_overview(Some(map), window.as_mut_ptr()) });
    }
    let [left, top, right, bottom] = window;
    let tolerance = if input.rarely() { input.float() } else { (right - left) / 200.0 };
    unsafe {
        coordinates(output(|out| {
            pm_real_map_contour(Some(map), left, top, right, bottom, tolerance, out)
        }))
    }
}

unsafe fn reconstruct(input: &mut Input<'_>) -> Option<Box<pm_real_map>> {
    let (text, length, variables) = input.source();
    let degree = input.pick(&[0, 5, 6, 6, 6, 18]).min(input.largest_curve());
    unsafe {
        let curve =
            output(|out| pm_real_curve_parse(text, length, variables, out)).or_else(|| {
                let values = input.array(pm_monomial_count(degree), Input::float);
                output(|out| pm_real_curve_new(degree, values.as_ptr(), values.len(), out))
            })?;
        // The search in floating point takes long between two reports.
        let curve = Some(curve).filter(|_| input.is_deep || input.below(8) == 0)?;
        let found =
            output(|out| pm_real_curve_reconstruct(input.or_null(&curve), &input.options, out))?;
        let count = pm_real_reconstruction_map_count(Some(&found));
        output(|out| pm_real_reconstruction_residual(Some(&found), out));
        assert!(output(|out| pm_real_reconstruction_error(Some(&found), out)).unwrap() <= 0.01);
        array(input, 24, |out, n| pm_real_reconstruction_pencil(Some(&found), out, n));
        array(input, count, |out, n| pm_real_reconstruction_mu(Some(&found), out, n));
        output(|out| pm_real_reconstruction_map(Some(&found), input.below(count + 1), out))
    }
}

pub unsafe fn run(input: &mut Input<'_>) -> Option<()> {
    unsafe {
        let map = if input.below(3) == 0 { reconstruct(input) } else { map(input) }?;
        let count = 3 * pm_monomial_count(pm_real_map_degree(Some(&map)));
        let values = array(input, count, |out, n| pm_real_map_coefficients(Some(&map), out, n));
        assert!(values.iter().flatten().all(|value| value.is_finite()));
        output(|out| pm_real_map_print(input.or_null(&map), out));
        let ([s, t, u], mut pixel) = ([0.0; 3].map(|_| input.float()), [0.0; 2]);
        succeeded(pm_real_map_evaluate(input.or_null(&map), s, t, u, pixel.as_mut_ptr()));
        let options = &{ input.options };
        match if input.is_deep { input.below(3) } else { 3 } {
            0 => contour(input, &map),
            1 => coordinates(output(|out| {
                pm_real_map_cusps_with_options(input.or_null(&map), options, out)
            })),
            2 => coordinates(output(|out| {
                pm_real_map_nodes_with_options(input.or_null(&map), options, out)
            })),
            _ => coordinates(output(|out| pm_real_map_preimages(input.or_null(&map), s, t, out))),
        }
        .map(drop)
    }
}

/// The points of the text, of the map's contour, or of the fuzzer's choice.
unsafe fn points(input: &mut Input<'_>, map: Option<&pm_real_map>) -> Vec<f64> {
    let (text, length, _) = input.source();
    unsafe {
        if let Some(table) = output(|out| pm_point_table_parse(text, length, out)) {
            let count = pm_point_table_count(Some(&table));
            return from_raw_parts(pm_point_table_positions(Some(&table)), 2 * count).to_vec();
        }
        let traced = map.filter(|_| input.below(3) != 0).and_then(|map| contour(input, map));
        let count = input.below(if input.is_deep { 200 } else { 48 });
        traced.unwrap_or_else(|| input.array(count, Input::float))
    }
}

pub unsafe fn fit(input: &mut Input<'_>) -> Option<()> {
    unsafe {
        let (map, mut samples) = (map(input), output(|out| pm_samples_new(out))?);
        for _ in 0..=input.below(2) {
            let values = points(input, map.as_deref());
            let kind =
                if input.rarely() { input.pick(&[0, 1, 2, 4]) } else { PM_COORDINATE_DOUBLE };
            let stride = input.pick(&[0, 0, 16, 32, 64, 7]);
            let (data, count) =
                (values.as_ptr().cast(), (8 * values.len() / stride.max(16)).min(400));
            succeeded(match input.below(4) {
                0 => pm_samples_add_with_normals(
                    Some(&mut samples),
                    data,
                    kind,
                    count,
                    stride,
                    data,
                    kind,
                    stride,
                ),
                _ => pm_samples_add(Some(&mut samples), data, kind, count, stride),
            });
        }
        let defaults = output(|out| {
            pm_fit_options_init(out.unwrap().as_mut_ptr(), size_of::<pm_fit_options>())
        })?;
        let fit_options = pm_fit_options {
            start: map
                .as_deref()
                .filter(|_| input.below(2) == 0)
                .map_or(null(), std::ptr::from_ref),
            sigma: if input.below(2) == 0 { 0.0 } else { input.float().abs() / 16.0 },
            max_effort: if input.is_deep { input.pick(&[1, 2, 20]) } else { 1 },
            ..defaults
        };
        let degree =
            if input.rarely() { input.below(8) } else { pm_real_map_degree(map.as_deref()).max(2) };
        let fit = output(|out| {
            pm_samples_fit(input.or_null(&samples), degree, &fit_options, &input.options, out)
        })?;
        array(input, pm_samples_count(Some(&samples)), |out, n| pm_fit_inliers(Some(&fit), out, n));
        let summary = output(|out| {
            pm_fit_summarize(Some(&fit), out.unwrap().as_mut_ptr(), size_of::<pm_fit_summary>())
        });
        assert!(summary.unwrap().rms.is_finite());
        output(|out| pm_fit_map(Some(&fit), input.below(pm_fit_map_count(Some(&fit)) + 1), out))
            .map(drop)
    }
}
