//! `planarmap surface` and `planarmap query`.

use crate::program;
use crate::studio::Shoot;
use crate::studio::shapes::Kind;
use crate::studio::solid::Solid;
use crate::{case, parse_surface, read_case};
use image::{GrayImage, Luma, LumaA};
use std::f64::consts::{PI, TAU};
use std::fs;
use std::path::PathBuf;

/// A folder of its own for each test.
struct Folder(PathBuf);

impl Folder {
    fn new(name: &str) -> Self {
        Self(program::empty_folder(name))
    }

    /// With the masks of the pear, and its calibration.
    fn with_pear(name: &str) -> Self {
        let folder = Self::new(name);
        for entry in fs::read_dir(case("pear")).unwrap().map(Result::unwrap) {
            fs::copy(entry.path(), folder.0.join(entry.file_name())).unwrap();
        }
        folder
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.0.join(name), text).unwrap();
    }

    #[track_caller]
    fn answer(&self, line: &str) -> String {
        let (code, out, errors) = program::run_in(&self.0, line);
        assert_eq!((code, errors.as_str()), (0, ""), "{out}");
        out
    }

    #[track_caller]
    fn assert_fails(&self, line: &str, expected: i32, words: &str) {
        program::assert_fails(program::run_in(&self.0, line), expected, words);
    }

    fn mask(&self, name: &str) -> GrayImage {
        image::open(self.0.join(name)).unwrap().to_luma8()
    }
}

/// What OpenCV drew the shipped masks from.
fn pear() -> Solid {
    Solid::from_fn(120, |a, b| {
        let ((sine, z), (y, x)) = ((PI * a).sin_cos(), (TAU * b).sin_cos());
        let width = sine * (0.56 - 0.2 * (3.0 * (z - 0.1)).tanh());
        [width * x + 0.16 * (z + 0.4).powi(2) - 0.1, 0.92 * width * y, 0.92 * z]
    })
}

const PEAR: &str = "surface --domain sphere --degree 6 --cameras calibration.yml";

#[track_caller]
fn assert_is_the_pear(printed: &str) {
    let error = pear().error(&Solid::of(&parse_surface(printed).unwrap()));
    assert!(error < 0.005 && !printed.contains("warning"), "{error}");
}

#[test]
fn masks_and_a_calibration_give_the_pear_and_its_mesh() {
    let folder = Folder::with_pear("pear");
    let views = "view0.png view1.png view2.png view3.png view4.png view5.png";
    assert_is_the_pear(&folder.answer(&format!("{PEAR} --mesh pear.obj {views}")));
    let mesh = fs::read_to_string(folder.0.join("pear.obj")).unwrap();
    assert!(mesh.lines().filter(|line| line.starts_with("f ")).count() >= 20_000);
}

#[test]
fn masks_may_be_jpeg_inverted_transparent_labelled_or_occluded() {
    let folder = Folder::with_pear("masks");
    let redraw = |from: &str, to: &str, shade: fn(u32, u32, u8) -> u8| {
        let mask = folder.mask(from);
        GrayImage::from_fn(640, 480, |x, y| Luma([shade(x, y, mask[(x, y)][0])]))
            .save(folder.0.join(to))
            .unwrap();
    };
    redraw("view0.png", "a.jpg", |_, _, level| level);
    redraw("view1.png", "b.png", |_, _, level| !level);
    redraw("view3.png", "d.png", |x, y, level| {
        u8::from(level > 0 || (x < 20 && (30..40).contains(&y)))
    });
    redraw("view4.png", "e.png", |_, y, level| if (200..250).contains(&y) { 128 } else { level });
    let mask = folder.mask("view2.png");
    let cutout =
        image::GrayAlphaImage::from_fn(640, 480, |x, y| LumaA([(x + y) as u8, mask[(x, y)][0]]));
    cutout.save(folder.0.join("c.png")).unwrap();
    let printed = folder.answer(&format!("{PEAR} a.jpg b.png c.png d.png e.png view5.png"));
    assert_is_the_pear(&printed);
    assert!(
        printed.contains("# note: b.png: the frame is bright") && printed.contains("left out 1 ")
    );

    redraw("view0.png", "empty.png", |_, _, _| 0);
    redraw("view0.png", "photo.png", |x, _, _| (x / 3) as u8);
    image::imageops::rotate90(&mask).save(folder.0.join("turned.png")).unwrap();
    for (view, words) in [
        ("empty.png", "empty.png: the mask is empty"),
        ("photo.png", "no mask"),
        ("turned.png", "480 × 640"),
    ] {
        folder.assert_fails(&format!("{PEAR} {view} b.png c.png d.png e.png a.jpg"), 2, words);
    }
    folder.assert_fails(&format!("{PEAR} a.jpg b.png"), 2, "6 cameras, and there are 2 views");
}

fn write_views(folder: &Folder, shoot: &Shoot) {
    for (k, (camera, outline)) in shoot.cameras.iter().zip(&shoot.outlines).enumerate() {
        let rows = camera.map(|row| row.map(|x| x.to_string()).join(" "));
        folder.write(&format!("view{k}.camera"), &rows.join("\n"));
        let rows: Vec<_> = outline.iter().map(|[x, y]| format!("0,{x},{y}")).collect();
        folder.write(&format!("view{k}.csv"), &format!("piece,x,y\n{}\n", rows.join("\n")));
    }
}

#[test]
fn outlines_give_a_patch_that_can_be_followed_and_queried() {
    let (folder, shoot) = (Folder::new("patch"), Shoot::new(Kind::Triangle(2), 1, 3));
    write_views(&folder, &shoot);
    let views = "view0.csv view1.csv view2.csv";
    folder.answer(&format!("surface --domain triangle -o patch.surface {views}"));
    let surface =
        parse_surface(&fs::read_to_string(folder.0.join("patch.surface")).unwrap()).unwrap();
    assert!(shoot.truth.error(&Solid::of(&surface)) < 0.001);

    let json = folder.answer(&format!("surface --start patch.surface --json {views}"));
    let json: serde_json::Value = serde_json::from_str(&json).unwrap();
    assert!(
        json["followed"] == true && json["degree"] == 2 && json["views"][2]["file"] == "view2.csv"
    );

    let corner = surface.control_net().unwrap()[0].map(|x| x.to_string())[..3].join(",");
    assert!(folder.answer("query patch.surface --net").contains(&format!("\n{corner},1\n")));
    assert!(folder.answer("query patch.surface --at 1,0,0").contains(&format!("\n{corner},")));
    let contour =
        folder.answer("query patch.surface --contour view0.camera --mesh patch.ply --triangles 9");
    assert!(planarmap::text::read_points(contour.as_bytes()).unwrap().hidden.is_some());
    assert!(fs::read_to_string(folder.0.join("patch.ply")).unwrap().contains("element face 9\n"));
    folder.answer("query patch.surface --map view0.camera -o view0.map");
    folder.answer("plot view0.map -o view0.svg");

    folder.assert_fails("surface --domain triangle view0.csv", 3, "ambiguous");
    folder.assert_fails("surface --domain plane --degree 2 view0.csv view1.csv", 3, "ambiguous");
    folder.assert_fails(
        &format!("surface --domain triangle --degree 1 --polynomial {views}"),
        1,
        "no surface",
    );
    folder.assert_fails(
        &format!("surface --domain sphere --mesh a.stl {views}"),
        2,
        ".obj or .ply",
    );
    folder.write("view1.camera", "800 0 320\n0 800 240\n0 0 1");
    folder.assert_fails(&format!("surface --domain sphere {views}"), 2, "where the camera stands");
    folder.assert_fails(
        "surface --domain sphere view0.csv other.csv",
        2,
        "other.camera does not exist",
    );
}

#[test]
fn colmaps_images_are_matched_by_name() {
    let folder = Folder::new("colmap");
    let files = ["cameras.txt", "images.txt"]
        .map(|name| (name, read_case(&format!("cameras/colmap/{name}"))));
    files.iter().for_each(|(name, text)| folder.write(name, text));
    let model = planarmap::text::read_colmap(files[0].1.as_bytes(), files[1].1.as_bytes()).unwrap();
    let mut shoot = Shoot::new(Kind::Triangle(2), 2, 0);
    shoot.truth = shoot.truth.moved(|point| point.map(|x| 0.6 * x));
    for (index, name) in [(3, "view4.csv"), (4, "view5.jpg.csv"), (7, "view8.csv")] {
        let camera = model[index].camera;
        let exact = crate::studio::shadow::Shadow::new(&shoot.truth, &camera.matrix(), [640, 480])
            .outline(3.0);
        let rows: Vec<_> = exact
            .iter()
            .map(|&pixel| camera.distort(pixel))
            .map(|[x, y]| format!("{x},{y}\n"))
            .collect();
        folder.write(name, &rows.concat());
    }
    let printed = folder.answer(
        "surface --domain triangle --degree 2 --cameras . view8.csv view5.jpg.csv view4.csv",
    );
    assert!(shoot.truth.error(&Solid::of(&parse_surface(&printed).unwrap())) < 2e-4);
    folder.assert_fails(
        "surface --domain triangle --cameras images.txt view4.csv lost.csv",
        2,
        "lost.csv: the model has no image",
    );
}

#[test]
fn a_picture_is_not_given_one_of_several_lenses() {
    let folder = Folder::new("lenses");
    let view = |k1: f64| {
        let intrinsics = r#""K": [[500, 0, 320], [0, 500, 240], [0, 0, 1]]"#;
        format!(r#"{{{intrinsics}, "D": [{k1}, 0, 0, 0], "rvec": [0, 0, 0], "tvec": [0, 0, 4]}}"#)
    };
    folder.write("rig.json", &format!(r#"{{"views": [{}, {}]}}"#, view(0.1), view(0.2)));
    folder.assert_fails("fit --degree 2 --camera rig.json points.csv", 2, "different lenses");
}
