//! `fit`, `plot` and `reconstruct --real`.

use crate::program::{self, assert_fails, scratch};
use crate::scene::distance;
use crate::{case, parse_map};
use std::fs;

#[test]
fn fit_prints_maps_with_the_true_cusps() {
    for (degree, tracks) in [("2", false), ("3", true), ("4", true)] {
        let [points, truth] =
            ["csv", "map"].map(|end| case(&format!("contours/d{degree}-seed101.{end}")));
        let how = if tracks { ["--start", &truth] } else { ["--degree", degree] };
        let (code, out, errors) = program::run(&["fit", how[0], how[1], &points], "");
        assert!(code == 0 && out.contains("estimated noise 0."), "{out}{errors}");
        let found = parse_map(out.split("\n\n").next().unwrap()).cusps().unwrap();
        let mut cusps = parse_map(&fs::read_to_string(truth).unwrap()).cusps().unwrap();
        cusps.retain(|cusp| cusp.iter().all(|x| (0.0..1000.0).contains(x)));
        assert!(
            !cusps.is_empty() && cusps.iter().all(|&a| found.iter().any(|&b| distance(a, b) < 8.0))
        );
    }
}

#[test]
fn the_mask_follows_the_rows_when_pieces_interleave() {
    let text = fs::read_to_string(case("contours/d2-seed101.csv")).unwrap();
    let mut rows: Vec<&str> = text.lines().collect();
    rows.insert(2, "77,-300,-200");
    let points = scratch("interleaved.csv", &rows.join("\n"));
    let (code, out, _) =
        program::run(&["fit", "--degree", "2", "--sigma", "0.5", "--json", &points], "");
    assert!(code == 0 && out.contains("\"inliers\": [true, false, true, true"), "{out}");
    assert!(out.contains("\"sigma\": 0.5,") && out.contains("\"underdetermined\": false"), "{out}");
}

#[test]
fn failures_have_their_exit_codes() {
    let (points, map) = (case("contours/d4-seed101.csv"), case("contours/d2-seed101.map"));
    let nan = scratch("nan.csv", "x,y\n1,2\nNaN,3\n");
    let cases: [(&[&str], i32, &str); 7] = [
        (&["fit", "--degree", "4", &points], 2, "a guess is needed"),
        (&["fit", "--degree", "2", "--max-effort", "20", &points], 1, "no map of degree 2"),
        (&["fit", "--degree", "2", "--sigma", "-1", &points], 2, "sigma"),
        (&["fit", "--degree", "2", &nan], 2, "line 3"),
        (&["plot", &map, "-o", "picture.jpg"], 2, ".svg or .png"),
        (&["plot", &map, "--window", "0,0,-1,1"], 2, "empty"),
        (&["reconstruct", "--real", "--prime", "7", &map], 2, "--prime"),
    ];
    for (arguments, expected, words) in cases {
        assert_fails(program::run(arguments, ""), expected, words);
    }
}

#[test]
fn the_papers_figure_is_drawn_from_its_sextic() {
    let (code, maps, _) =
        program::run(&["reconstruct", "--real", &case("spellings/plain.curve")], "");
    assert!(code == 0 && maps.contains("# mu = -31.3740493"), "{maps}");
    // No text of the user's may reach the picture.
    let (maps, picture) =
        (scratch("<evil>.map", &format!("# <evil>\n{maps}")), scratch("paper.png", ""));
    let (_, svg, _) = program::run(&["plot", &maps], "");
    assert!(svg.starts_with("<svg") && svg.ends_with("</svg>\n") && !svg.contains("evil"));
    assert!(["0", "2", "4"].iter().all(|count| svg.contains(&format!(">{count} real preimages<"))));

    assert_eq!(
        program::run(
            &["plot", &maps, "--window", "-1,-1,1,1", "--size", "200", "-o", &picture],
            ""
        )
        .0,
        0
    );
    let mut reader =
        png::Decoder::new(std::io::Cursor::new(fs::read(picture).unwrap())).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    let line = reader.next_frame(&mut pixels).unwrap().line_size;
    let colours = |[x, y]: [usize; 2]| {
        [0, 1, 2].map(|panel| &pixels[(16 + y) * line + 3 * (16 + 216 * panel + x)..][..3])
    };
    let [outside, ring, inside] = [[195, 195], [150, 100], [60, 105]].map(colours);
    let (none, two, four) = (outside[0], ring[0], inside[0]);
    assert!(none != two && two != four && four != none);
    assert_eq!([outside, ring, inside], [[none, none, four], [two; 3], [four; 3]]);
}
