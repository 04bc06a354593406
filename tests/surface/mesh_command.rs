//! `planarmap surface` on the domain free, and its preview.

use crate::{case, program};
use serde_json::Value;
use std::fs;
use std::path::Path;

fn teapot(options: &str) -> program::Outcome {
    let views = Vec::from_iter((0..8).map(|k| format!("view{k}.png"))).join(" ");
    program::run_in(
        Path::new(&case("teapot")),
        &format!("surface --cameras calibration.yml {options} {views}"),
    )
}

#[test]
fn masks_that_opencv_drew_through_a_lens_give_the_teapot_and_a_preview() {
    let folder = program::empty_folder("teapot");
    let [mesh, preview] = ["teapot.obj", "teapot.png"].map(|name| folder.join(name));
    let files = format!("--mesh {} --preview {}", mesh.display(), preview.display());
    let (code, out, errors) =
        teapot(&format!("--json --resolution 40 --triangles 3000 --ground 0,0,1,0.6 {files}"));
    assert_eq!((code, errors.as_str()), (0, ""));
    let json: Value = serde_json::from_str(&out).unwrap();
    assert!(json["domain"] == "free" && json["parts"] == 1 && json["handles"] == 1, "{json}");
    assert!(json["predicted_error"].as_f64().unwrap() < 0.02 && json["unseen_side"].is_null());

    // It was drawn from x = -1.03 to 1.02, and from z = -0.6 to 0.7.
    let mesh = fs::read_to_string(mesh).unwrap();
    let vertices = mesh.lines().filter_map(|line| line.strip_prefix("v "));
    for (axis, low, high) in [(0, -1.03, 1.02), (2, -0.6, 0.7)] {
        let values =
            vertices.clone().map(|line| line.split(' ').nth(axis).unwrap().parse().unwrap());
        let (least, most) = (values.clone().fold(0.0, f64::min), values.fold(0.0, f64::max));
        assert!((least - low).abs() < 0.03 && (most - high).abs() < 0.03, "{least} to {most}");
    }
    assert_eq!(json["triangles"], mesh.lines().filter(|line| line.starts_with("f ")).count());

    // The shaded mesh is blue, a mask is grey, and the outline on it is red.
    let sheet = image::open(preview).unwrap().to_rgb8();
    let (shaded, mask) = (sheet[(200, 220)].0, sheet[(900, 110)].0);
    assert!(sheet.dimensions() == (1600, 400) && shaded[2] > shaded[0] && mask == [205; 3]);
    assert!((0..110).any(|y| sheet[(900, y)][0] > sheet[(900, y)][1].saturating_add(60)));
}

#[test]
fn the_summary_names_its_units_and_what_no_view_sees() {
    let (code, out, _) = teapot("--quick");
    assert!(code == 0 && out.lines().all(|line| line.starts_with('#')));
    for words in ["world units", "hollow", "no predicted error", "--ground", "--mesh"] {
        assert!(out.contains(words), "`{words}` is not in: {out}");
    }
}

#[test]
fn options_of_another_domain_are_refused() {
    for (options, cause) in [
        ("--degree 3", "--degree is for a formula"),
        ("--domain sphere --quick", "--quick is for the domain free"),
        ("--ground 0,0,1", "four numbers"),
        ("--preview teapot.jpg", ".png"),
    ] {
        program::assert_fails(teapot(options), 2, cause);
    }
}

#[test]
fn exact_outlines_from_close_by_do_not_contradict_each_other() {
    let views = Vec::from_iter((0..8).map(|k| format!("v{k}.csv"))).join(" ");
    for options in ["--domain sphere", "--quick"] {
        let line = format!("surface {options} {views}");
        let (code, out, errors) = program::run_in(Path::new(&case("close-range")), &line);
        assert_eq!((code, errors.as_str()), (0, ""), "{out}");
    }
}
