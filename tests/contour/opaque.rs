//! Opaque surfaces in rendered pictures, through the library and the command line.

use crate::program::{self, assert_fails, scratch};
use crate::rendered::Rendered;
use crate::scene::distance;
use crate::{case, one_piece, parse_map, run};
use image::{GenericImageView, imageops::FilterType};
use planarmap::Status;
use planarmap::contour::{FitOptions, RealMap, Samples};
use planarmap::control::Random;
use planarmap::surface::Domain::{Plane, Square, Triangle};

fn scene(set: &str) -> Rendered {
    Rendered(case(&format!("opaque/{set}/1")).into())
}

fn file(set: &str, name: &str) -> String {
    case(&format!("opaque/{set}/1/{name}"))
}

fn points(set: &str) -> Vec<[f64; 2]> {
    planarmap::text::read_points(&scene(set).read("edges.csv")).unwrap().positions.to_vec()
}

/// The map followed by x ↦ `factor`·x + `shift` on both axes.
fn moved(map: &RealMap, factor: f64, shift: f64) -> RealMap {
    let [x, y, w] = map.forms().each_ref().map(|form| form.coefficients());
    let change =
        |form: &[f64]| Vec::from_iter(form.iter().zip(w).map(|(c, w)| factor * c + shift * w));
    RealMap::from_coefficients(map.degree(), &[change(x), change(y), w.to_vec()].concat()).unwrap()
}

#[test]
fn finds_both_closed_surfaces_in_clutter() {
    let scene = scene("closed2-clutter");
    let found = run(&scene.edges(), FitOptions::new(2).opaque(Plane)).unwrap();
    assert!(found.maps.len() == 2 && found.warning.is_none(), "{:?}", found.warning);
    assert!(found.maps.iter().all(|map| scene.errors(map).is_recovered()));
    let inliers = found.inliers.iter().filter(|&&inlier| inlier).count();
    assert!(inliers > 1000 && 10 * inliers < found.inliers.len());

    // The third map with this contour covers the whole plane.
    assert!(found.maps.iter().all(|map| map.preimages([-5000.0, 0.0]).unwrap().is_empty()));
    assert!(found.maps[0] != found.maps[1]);
    let cusps = scene.map("true.map").cusps().unwrap();
    let hidden = Vec::from_iter(found.hidden.iter().flat_map(|line| line.iter()));
    assert!(cusps.iter().any(|&cusp| hidden.iter().any(|&&point| distance(point, cusp) < 5.0)));
}

#[test]
fn tracks_each_kind_and_keeps_the_corners_in_order() {
    for (set, domain) in
        [("closed2-clutter", Plane), ("patch2-plain", Triangle), ("patch3-plain", Triangle)]
    {
        let (scene, corners) = (scene(set), [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]]);
        let (start, truth) = (scene.map("start.map"), scene.map("true.map"));
        let found = run(&scene.edges(), FitOptions::tracking(&start).opaque(domain)).unwrap();
        let errors = scene.errors(&found.maps[0]);
        assert!(scene.errors(&start).is_wrong() && errors.is_recovered(), "{set}: {errors:?}");
        assert!(errors.whole < 3.0 * found.predicted_pixels && !found.underdetermined, "{set}");
        let gap = |corner| {
            distance(found.maps[0].evaluate(corner).unwrap(), truth.evaluate(corner).unwrap())
        };
        assert!(
            corners.map(gap).iter().all(|&gap| gap < if domain == Plane { 30.0 } else { 5.0 }),
            "{set}"
        );
    }
}

#[test]
fn finds_a_quadratic_patch() {
    let scene = scene("patch2-plain");
    let found = run(&scene.edges(), FitOptions::new(2).opaque(Triangle)).unwrap();
    assert!(found.maps.len() == 1 && scene.errors(&found.maps[0]).is_recovered());
}

#[test]
fn order_repeats_units_and_chain_codes_do_not_matter() {
    let (scene, walk) = (scene("patch3-plain"), points("patch3-plain"));
    let start = scene.map("start.map");
    let recovers = |samples: Samples, factor: f64, shift: f64| {
        let start = moved(&start, factor, shift);
        let found = run(&samples, FitOptions::tracking(&start).opaque(Triangle)).unwrap();
        scene.errors(&moved(&found.maps[0], 1.0 / factor, -shift / factor)).is_recovered()
    };
    let (mut shuffled, random) = (walk.clone(), &mut Random::new(1));
    (1..shuffled.len()).for_each(|i| shuffled.swap(i, random.below(i as u64 + 1) as usize));
    assert!(recovers(one_piece(shuffled), 1.0, 0.0));
    for (factor, shift) in [(1.0, 1e6), (6.0, 0.0), (1.0 / 640.0, -0.5)] {
        let scaled = walk.iter().map(|point| point.map(|x| factor * x + shift));
        assert!(recovers(one_piece(scaled), factor, shift), "{factor} {shift}");
    }
    // As with CHAIN_APPROX_SIMPLE, only the ends of straight stretches are kept.
    let mut coded = Samples::new();
    for piece in walk.chunk_by(|&a, &b| distance(a, b) < 1.5) {
        let turns =
            |three: &&[[f64; 2]]| (0..2).any(|a| three[0][a] + three[2][a] != 2.0 * three[1][a]);
        coded.add_piece(piece.windows(3).filter(turns).map(|three| three[1])).unwrap();
    }
    assert!(3 * coded.len() < 2 * walk.len() && recovers(coded, 1.0, 0.0));
}

#[test]
fn no_surface_is_no_fit() {
    let start = scene("closed2-clutter").map("start.map");
    let (truth, random) = (scene("closed2-clutter").map("true.map"), &mut Random::new(2));
    let contour = truth.contour(&truth.overview().unwrap(), 0.01).unwrap();
    let mut background = points("closed2-clutter");
    background
        .retain(|&point| contour.iter().flatten().step_by(3).all(|&on| distance(on, point) > 25.0));
    let circle = (0..900)
        .map(|i| [f64::from(i).cos(), f64::from(i).sin()].map(|x| (240.0 + 100.0 * x).round()));
    let noise = (0..20_000).map(|_| [640.0 * random.unit(), 480.0 * random.unit()]);
    let pictures = [
        one_piece(background),
        one_piece(circle),
        one_piece(noise),
        one_piece(points("patch2-plain")),
        one_piece([[3, 4]]),
        Samples::new(),
    ];
    for (number, samples) in pictures.iter().enumerate() {
        for mut options in
            [FitOptions::new(2), FitOptions::tracking(&start), FitOptions::new(2).opaque(Triangle)]
        {
            if (number, options.opaque) != (3, Some(Triangle)) {
                (options.opaque, options.max_effort) = (options.opaque.or(Some(Plane)), Some(100));
                let status = run(samples, options)
                    .map(|found| found.warning)
                    .map_err(|error| error.status());
                assert_eq!(status, Err(Status::NoFit), "picture {number}, {:?}", options.opaque);
            }
        }
    }
}

#[test]
fn says_what_one_picture_cannot_give() {
    let (samples, cubic) = (scene("patch3-plain").edges(), scene("patch3-plain").map("start.map"));
    let unbounded = parse_map("s^2\nt*u\ns^2+t^2-u^2");
    for (options, status, words) in [
        (FitOptions::new(3).opaque(Triangle), Status::GuessNeeded, "a guess or more views"),
        (FitOptions::new(4).opaque(Plane), Status::GuessNeeded, "a guess or more views"),
        (FitOptions::new(2).opaque(Square), Status::InvalidInput, "more views"),
        (FitOptions::tracking(&cubic).opaque(Plane), Status::InvalidInput, "must be even"),
        (FitOptions::tracking(&unbounded).opaque(Plane), Status::InvalidInput, "bounded"),
        (FitOptions::tracking(&unbounded).opaque(Triangle), Status::InvalidInput, "bounded"),
    ] {
        let error = run(&samples, options).unwrap_err();
        assert!(error.status() == status && error.message().contains(words), "{error}");
    }
}

#[test]
fn the_plain_fit_does_not_take_sides_for_a_fold() {
    let scene = scene("patch3-plain");
    let mut options = FitOptions::new(3);
    options.max_effort = Some(400);
    for options in [options, FitOptions::tracking(&scene.map("true.map"))] {
        assert!(
            run(&scene.edges(), options).map_or_else(
                |error| error.status() == Status::NoFit,
                |found| found.underdetermined
            )
        );
    }
}

fn first_map(output: &str) -> RealMap {
    parse_map(output.split("\n\n").next().unwrap())
}

#[test]
fn a_picture_gives_a_map_and_an_overlay_through_a_lens() {
    let (picture, lens, overlay) =
        (file("closed2-lens", "image.png"), case("opaque/lens.yml"), scratch("overlay.png", ""));
    let command = [
        "fit",
        "--opaque",
        "plane",
        "--degree",
        "2",
        &picture,
        "--camera",
        &lens,
        "--overlay",
        &overlay,
    ];
    let [bent, straight] = [6, command.len()].map(|count| {
        let (code, out, errors) = program::run(&command[..count], "");
        assert!(code == 0 && errors.is_empty(), "{errors}");
        scene("closed2-lens").errors(&first_map(&out)).visible
    });
    assert!(straight < 0.4 && bent > 2.0 * straight, "{bent} {straight}");

    // The solid line lies on the edges of the distorted picture, and dashes are drawn too.
    let (overlay, edges) = (image::open(overlay).unwrap(), points("closed2-lens"));
    let coloured = |[red, green, blue]: [u8; 3]| {
        let pixels = overlay.pixels().filter(|pixel| pixel.2.0 == [red, green, blue, 255]);
        Vec::from_iter(pixels.map(|(x, y, _)| [x, y].map(f64::from)))
    };
    let (solid, dashed) = (coloured([255, 200, 0]), coloured([0, 200, 255]));
    let astray =
        solid.iter().filter(|&&pixel| edges.iter().all(|&edge| distance(edge, pixel) > 1.5));
    assert!(
        solid.len() > 200 && dashed.len() > 10 && 10 * astray.count() < solid.len(),
        "{} {}",
        solid.len(),
        dashed.len()
    );
}

#[test]
fn a_large_colour_jpeg_gives_the_same_patch() {
    let picture = image::open(file("patch3-plain", "image.png")).unwrap();
    let mut large = picture.resize(1920, 1440, FilterType::Triangle).into_rgb8();
    large.pixels_mut().for_each(|pixel| pixel.0 = [pixel[0], 128 - pixel[0] / 2, 90]);
    let path = scratch("large.jpg", "");
    large.save(&path).unwrap();
    let start = moved(&scene("patch3-plain").map("start.map"), 3.0, 1.0);
    let start = scratch("large.map", &planarmap::text::print::map(start.forms()).to_string());
    let (code, out, errors) =
        program::run(&["fit", "--opaque", "triangle", "--start", &start, &path], "");
    assert_eq!(code, 0, "{errors}");
    let errors = scene("patch3-plain").errors(&moved(&first_map(&out), 1.0 / 3.0, -1.0 / 3.0));
    assert!(errors.is_recovered(), "{errors:?}");
}

#[test]
fn unusable_pictures_and_overlays_are_refused() {
    let (picture, edges) = (file("patch2-plain", "image.png"), file("patch2-plain", "edges.csv"));
    let [blank, tiny, cut] = ["blank.png", "tiny.png", "cut.png"].map(|name| scratch(name, ""));
    image::GrayImage::new(64, 48).save(&blank).unwrap();
    image::GrayImage::new(1, 1).save(&tiny).unwrap();
    std::fs::write(&cut, &scene("patch2-plain").read("image.png")[..5000]).unwrap();
    let cases: [(&[&str], i32, &str); 6] = [
        (&[&blank], 1, "no edges"),
        (&[&tiny], 1, "no edges"),
        (&[&cut], 2, "cannot decode"),
        (&[&edges, "--overlay", &blank], 2, "needs a picture"),
        (&[&picture, "--overlay", "overlay.svg"], 2, ".png"),
        (&[&scratch("own.png", "x,y\n1,2\n"), "--opaque", "cube"], 2, "plane or triangle"),
    ];
    for (arguments, expected, words) in cases {
        assert_fails(
            program::run(&[&["fit", "--degree", "2"], arguments].concat(), ""),
            expected,
            words,
        );
    }
    let small = scratch("small.png", "");
    image::open(&picture).unwrap().resize(320, 240, FilterType::Triangle).save(&small).unwrap();
    for (option, value, words) in [
        ("--camera", case("opaque/lens.yml"), "calibrated for 640"),
        ("--overlay", small.clone(), "overwrite"),
    ] {
        assert_fails(program::run(&["fit", "--degree", "2", &small, option, &value], ""), 2, words);
    }
}
