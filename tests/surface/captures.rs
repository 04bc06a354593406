//! `planarmap surface FOLDER`, on the captures of tests/cases/captures and on changed copies.

use crate::{case, program};
use image::{GrayImage, Luma};
use serde_json::Value;
use std::fs;
use std::path::{Path, PathBuf};

/// The semi-axes of the ellipsoid that all captures show.
const AXES: [f64; 3] = [0.8, 0.55, 0.65];
const SURFACE: &str = "surface --domain sphere --degree 1";

/// A copy of a capture.
struct Capture(PathBuf);

fn copy(from: &Path, to: &Path) {
    if from.is_dir() {
        for entry in from.read_dir().unwrap().map(Result::unwrap) {
            copy(&entry.path(), &to.join(entry.file_name()));
        }
    } else {
        fs::create_dir_all(to.parent().unwrap()).unwrap();
        fs::copy(from, to).unwrap();
    }
}

/// K, and the rows of [R t] for each view, from Middlebury's file.
fn planted() -> (Vec<f64>, Vec<[[f64; 4]; 3]>) {
    let text = crate::read_case("captures/middlebury/egg_par.txt");
    let numbers = |line: &str| line.split(' ').skip(1).map(|x| x.parse().unwrap()).collect();
    let lines: Vec<Vec<f64>> = text.lines().skip(1).map(numbers).collect();
    let pose =
        |x: &Vec<f64>| [0, 1, 2].map(|i| [9 + 3 * i, 10 + 3 * i, 11 + 3 * i, 18 + i].map(|k| x[k]));
    (lines[0][..9].to_vec(), lines.iter().map(pose).collect())
}

fn projection(view: usize) -> [[f64; 4]; 3] {
    let (k, poses) = planted();
    [0, 1, 2].map(|i| [0, 1, 2, 3].map(|j| (0..3).map(|m| k[3 * i + m] * poses[view][m][j]).sum()))
}

fn table<const N: usize>(rows: &[[f64; N]]) -> String {
    rows.iter().map(|row| row.map(|x| x.to_string()).join(" ") + "\n").collect()
}

impl Capture {
    fn new(layout: &str, name: &str) -> Self {
        let capture = Self(program::empty_folder(&format!("capture-{name}")));
        capture.add(layout, "");
        capture
    }

    fn add(&self, from: &str, to: &str) {
        copy(Path::new(&case(&format!("captures/{from}"))), &self.0.join(to));
    }

    fn rename(&self, from: &str, to: &str) {
        copy(&self.0.join(from), &self.0.join(to));
        self.remove(from);
    }

    fn remove(&self, name: &str) {
        let path = self.0.join(name);
        fs::remove_file(&path).or_else(|_| fs::remove_dir_all(&path)).unwrap();
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.0.join(name), text).unwrap();
    }

    fn redraw(
        &self,
        name: &str,
        [width, height]: [u32; 2],
        level: impl Fn(&GrayImage, u32, u32) -> u8,
    ) {
        let old = image::open(self.0.join(name)).unwrap().into_luma8();
        let new = GrayImage::from_fn(width, height, |x, y| Luma([level(&old, x, y)]));
        new.save(self.0.join(name)).unwrap();
    }

    /// Checks that the mesh is the ellipsoid's, and gives the answer and the mesh's coordinates.
    #[track_caller]
    fn fit(&self, arguments: &str) -> (Value, Vec<f64>) {
        let line = format!("{SURFACE} --json --mesh mesh.obj --triangles 200 {arguments}");
        let (code, out, errors) = program::run_in(&self.0, &line);
        assert_eq!(code, 0, "{errors}");
        let mesh = fs::read_to_string(self.0.join("mesh.obj")).unwrap();
        let vertices = mesh.lines().filter_map(|line| line.strip_prefix("v "));
        let mesh: Vec<f64> =
            vertices.flat_map(|line| line.split(' ')).map(|x| x.parse().unwrap()).collect();
        for vertex in mesh.chunks(3) {
            let square: f64 = vertex.iter().zip(AXES).map(|(x, axis)| (x / axis).powi(2)).sum();
            assert!((square.sqrt() - 1.0).abs() < 0.01, "{vertex:?}");
        }
        (serde_json::from_str(&out).unwrap(), mesh)
    }

    /// Checks that the views have these planted cameras, and that the notes hold these words.
    #[track_caller]
    fn assert_reads(&self, arguments: &str, views: &[usize], notes: &[&str]) {
        let (answer, _) = self.fit(arguments);
        let found = answer["views"].as_array().unwrap();
        assert_eq!(found.len(), views.len());
        for (view, &index) in found.iter().zip(views) {
            let camera: [[f64; 4]; 3] = serde_json::from_value(view["camera"].clone()).unwrap();
            let expected = projection(index);
            for (x, y) in camera.as_flattened().iter().zip(expected.as_flattened()) {
                assert!((x / camera[2][3] - y / expected[2][3]).abs() < 1e-4, "{view}");
            }
        }
        assert_notes(&answer, notes);
    }

    #[track_caller]
    fn assert_fails(&self, arguments: &str, words: &str) {
        program::assert_fails(
            program::run_in(&self.0, &format!("{SURFACE} {arguments}")),
            2,
            words,
        );
    }
}

#[track_caller]
fn assert_notes(answer: &Value, notes: &[&str]) {
    let all = answer["notes"].to_string();
    notes.iter().for_each(|note| assert!(all.contains(note), "`{note}` is not in {all}"));
}

const ALL: [usize; 6] = [0, 1, 2, 3, 4, 5];

#[test]
fn five_programs_folders_give_the_same_mesh() {
    let layouts = ["colmap", "nerfstudio", "blender", "middlebury", "idr"];
    let [first, others @ ..] = layouts.map(|layout| Capture::new(layout, layout).fit(".").1);
    assert!(first.len() >= 300);
    for mesh in others {
        assert!(
            mesh.len() == first.len() && mesh.iter().zip(&first).all(|(x, y)| (x - y).abs() < 1e-5)
        );
    }
}

#[test]
fn a_mask_keeps_to_its_images_folder() {
    let capture = Capture::new("colmap", "folders");
    capture.rename("masks/b/2.jpg.png", "masks/c/2.jpg.png");
    capture.rename("masks/a/1.jpg.png", "masks/a/1.png");
    capture.write("sparse/0/cameras.txt", "stale");
    capture.write("sparse/0/images.txt", "stale");
    let notes = ["c/2.jpg.png: the model has no", "b/2.jpg: there is no such mask", "binary model"];
    capture.assert_reads(".", &ALL[..5], &notes);
    capture.assert_fails(
        "--cameras sparse masks/c/2.jpg.png masks/a/2.jpg.png",
        "c/2.jpg.png: the model has no image",
    );
}

#[test]
fn ambiguous_folders_name_their_candidates() {
    let capture = Capture::new("colmap", "ambiguous");
    capture.add("idr/cameras.npz", "cameras.npz");
    capture.assert_fails(".", "several sets of cameras: ./sparse/0, ./cameras.npz");
    capture.add("idr/mask", "mask");
    capture.assert_fails(". --cameras sparse/0", "several folders of masks: ./masks, ./mask");
    capture.assert_reads("mask --cameras cameras.npz", &ALL, &[]);
    capture.assert_fails("mask --cameras sparse/0", "no masks for");
    capture.assert_fails("masks", "no cameras");
    capture.assert_fails("--cameras sparse/0 masks/a/0.jpg.png masks/a/0.png", "another view too");
    capture.assert_fails("--cameras sparse/0 0.png", "several images of this name");
}

#[test]
fn numbered_cameras_follow_the_photographs_where_a_mask_is_missing() {
    let capture = Capture::new("idr", "numbered");
    capture.remove("cameras.npz");
    capture.add("cameras_sphere.npz", "cameras_sphere.npz");
    capture.remove("mask/002.png");
    capture.assert_fails(".", "6 cameras, and there are 5 views");
    ALL.iter().for_each(|k| capture.add("idr/mask/000.png", &format!("image/{k:06}.png")));
    capture.assert_reads(".", &[0, 1, 3, 4, 5], &["000002.png: there is no such mask"]);
}

#[test]
fn masks_may_be_scaled_but_not_cropped() {
    let capture = Capture::new("nerfstudio", "scaled");
    for k in ALL {
        capture.redraw(&format!("masks/{k}.png"), [256, 192], |old, x, y| old[(x / 2, y / 2)][0]);
    }
    assert_notes(&capture.fit(".").0, &["scaled from 128 × 96 pixels to its 256 × 192; so too in"]);
    capture.redraw("masks/3.png", [256, 180], |old, x, y| old[(x, y)][0]);
    capture.assert_fails(".", "3.png: its frame is 256 × 180");
}

#[test]
fn labels_pick_the_object_and_an_occluder_is_noted() {
    let capture = Capture::new("middlebury", "labels");
    let with_bar = |old: &GrayImage, x, y| if y / 8 == 5 { 128 } else { old[(x, y)][0] };
    capture.redraw("egg0002.png", [128, 96], with_bar);
    capture.assert_reads(
        ".",
        &ALL,
        &["egg0002.png: its grey or uncertain part is taken for an occluder"],
    );
    capture.add("middlebury", "");
    for k in 1..=6 {
        let classes = |old: &GrayImage, x, y| {
            if old[(x, y)][0] > 0 { 1 + u8::from(x < 60) } else { 3 * u8::from(y > 50) }
        };
        capture.redraw(&format!("egg000{k}.png"), [128, 96], classes);
    }
    capture.assert_reads(". --labels 1,2", &ALL, &[]);
}

#[test]
fn cameras_or_poses_may_lie_beside_the_masks() {
    let capture = Capture::new("idr/mask", "beside");
    let (k, poses) = planted();
    capture.write("K.txt", &table(k.as_chunks::<3>().0));
    ALL.iter().for_each(|&i| capture.write(&format!("00{i}.txt"), &table(&poses[i])));
    capture.assert_reads(".", &ALL, &[]);
    capture.write("poses.txt", &table(poses.as_flattened()));
    capture.assert_reads(".", &ALL, &["poses.txt"]);
    capture.remove("poses.txt");
    ALL[1..].iter().for_each(|&i| capture.write(&format!("00{i}.camera"), &table(&projection(i))));
    capture.assert_reads(".", &ALL[1..], &["left out ./000.png"]);
}

#[test]
fn an_archive_that_claims_a_huge_array_is_refused() {
    let capture = Capture::new("idr", "huge");
    let mut bytes = fs::read(capture.0.join("cameras.npz")).unwrap();
    // The size of the first file, in the central directory.
    let record = bytes.windows(4).position(|window| window == b"PK\x01\x02").unwrap();
    bytes[record + 27] = 0x7f;
    fs::write(capture.0.join("cameras.npz"), bytes).unwrap();
    capture.assert_fails(".", "world_mat_0: it is too large");
}
