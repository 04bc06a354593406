//! Cameras against OpenCV's and COLMAP's own files and projections.

use crate::studio::shadow::distance;
use crate::{assert_refused, read_case, resaved};
use planarmap::Status::{InvalidInput, Syntax};
use planarmap::camera::{Camera, Distortion, Pose};
use planarmap::text::{Calibration, read_camera, read_cameras, read_colmap};

const K: [[f64; 3]; 3] = [[800.0, 0.0, 320.0], [0.0, 800.0, 240.0], [0.0, 0.0, 1.0]];

fn cameras_of(file: &str) -> Vec<Calibration> {
    let text = |name: &str| read_case(&format!("cameras/{name}")).into_bytes();
    let cameras = match file {
        "colmap" => read_colmap(&text("colmap/cameras.txt"), &text("colmap/images.txt")),
        _ => read_cameras(&text(file)),
    };
    cameras.unwrap_or_else(|error| panic!("{file}: {error}")).into_iter().collect()
}

fn bare(cameras: impl IntoIterator<Item = Calibration>) -> Vec<Camera> {
    cameras.into_iter().map(|calibration| calibration.camera).collect()
}

#[test]
fn each_file_projects_as_the_program_that_wrote_it() {
    let table = read_case("cameras/projections.txt");
    for line in table.lines().filter(|line| !line.starts_with('#')) {
        let words: Vec<_> = line.split(' ').collect();
        let [x, y, z, u, v] = [2, 3, 4, 5, 6].map(|i| words[i].parse().unwrap());
        let cameras = cameras_of(words[0]);
        let named = || cameras.iter().position(|camera| camera.name.as_str() == words[1]).unwrap();
        let camera = cameras[words[1].parse().unwrap_or_else(|_| named())].camera;
        assert!(distance(camera.project([x, y, z]).unwrap(), [u, v]) < 1e-6, "{line}");
        let pinhole = Camera::from_matrix(camera.matrix()).unwrap().project([x, y, z]).unwrap();
        assert!(distance(camera.undistort([u, v]).unwrap(), pinhole) < 1e-5, "{line}");
    }
    for file in ["calibration.yml", "calibration.xml", "calibration.json", "colmap"] {
        assert_eq!(cameras_of(file)[1].frame, Some([640, 480]));
    }
}

#[test]
fn saving_a_file_another_way_changes_nothing() {
    for file in ["calibration.yml", "calibration.xml", "lists.json", "numpy.camera"] {
        for bytes in resaved(&read_case(&format!("cameras/{file}"))) {
            assert_eq!(bare(read_cameras(&bytes).unwrap()), bare(cameras_of(file)), "{file}");
        }
    }
    let [cameras, images] =
        ["cameras", "images"].map(|name| read_case(&format!("cameras/colmap/{name}.txt")));
    let with_commas = [&cameras, &images].map(|text| text.replace('.', ",").into_bytes());
    for (cameras, images) in
        resaved(&cameras).into_iter().zip(resaved(&images)).chain([with_commas.into()])
    {
        assert_eq!(bare(read_colmap(&cameras, &images).unwrap()), bare(cameras_of("colmap")));
    }
}

#[test]
fn a_matrix_is_read_in_each_spelling() {
    let expected = [[1.5, 0.0, 2.0, -3.0], [0.0, 1.5, 4.0, 5.25], [0.0, 0.0, 1.0, 6.0]];
    for text in [
        "CONTOUR\n1.5 0 2 -3\n0 1.5 4 5.25\n0 0 1 6\n",
        "1.5,0,2,-3\n0,1.5,4,5.25\n0,0,1,6",
        "1,5;0;2;-3\n0;1,5;4;5,25\n0;0;1;6",
        "1,5 0 2 −3\n0 1,5 4 5,25\n0 0 1 6",
        "\"1,5\",\"0\",\"2\",\"-3\"\n\"0\",\"1,5\",\"4\",\"5,25\"\n\"0\",\"0\",\"1\",\"6\"",
        "[[1.5, 0., 2, -3],\n [0, 1.5, 4, 5.25],\n [0, 0, 1, 6]]",
        "[[1.5,0,2,-3],[0,1.5,4,5.25],[0,0,1,6]]",
        "# left\nP =\n[1.5, 0, 2, -3;\n 0, 1.5, 4, 5.25;\n 0, 0, 1, 6]",
        "P2: 1.5e0 0 2 -3 0 1.5 4 5.25 0 0 1 6",
    ] {
        let read = read_camera(text.as_bytes()).unwrap_or_else(|error| panic!("{text}: {error}"));
        assert!(read.has_pose && read.camera.matrix() == expected, "{text}");
    }
    assert!(!read_camera(b"800 0 320\n0 800 240\n0 0 1").unwrap().has_pose);
}

#[test]
fn what_is_not_understood_is_refused() {
    let yaml = read_case("cameras/tilted.yml");
    for (text, status, words) in [
        ("", Syntax, "empty"),
        ("1 0 0 0\n0 1 0\n0 0 1 4", Syntax, "line 2"),
        ("1 0 0 0\n0 1 0 0\n0 0 1 4\n0 0 0 1", Syntax, "4 × 4"),
        ("1,700 0 0 0\n0 1.5 0 0\n0 0 1 4", Syntax, "decimal mark"),
        ("1 0 0 0\n0 nan 0 0\n0 0 1 4", Syntax, "`nan`"),
        ("1 2 3 0\n2 4 6 1\n0 0 1 4", InvalidInput, "singular"),
        ("800 0 0\n0 800 0\n320 240 1", InvalidInput, "transposed"),
        (&read_case("cameras/lists.yml"), InvalidInput, "2 cameras"),
        (&yaml.replace("820.5", "820,5"), Syntax, "decimal mark"),
        (&yaml.replace("\nD:", "\nlens_coeffs:"), Syntax, "`lens_coeffs` is not understood"),
        (&yaml.replace("\nt:", "\nwhere:"), Syntax, "0 for translations"),
        (&yaml.replace("\nK:", "\nM1:"), Syntax, "no `camera_matrix`"),
        (&format!("{yaml}camera_matrix: [1]"), Syntax, "says again"),
    ] {
        assert_refused(read_camera(text.as_bytes()), status, words);
    }
    let image = b"1 1 0 0 0 0 0 4 7 a.png\n";
    assert_refused(read_colmap(b"7 FOV 9 9 1 1 4 4 0.1", image), Syntax, "`FOV`");
    assert_refused(read_colmap(b"7 PINHOLE 9 9 1 4 4", image), Syntax, "needs 6 numbers");
    assert_refused(read_colmap(b"1 PINHOLE 9 9 1 1 4 4", image), Syntax, "no camera 7");
    assert_refused(Pose::new(K, [0.0; 3]), InvalidInput, "not a rotation");
    assert_refused(
        Camera::new(K, Distortion::Standard(&[0.1; 3]), Pose::IDENTITY),
        InvalidInput,
        "not 3",
    );
}

#[test]
fn a_lens_is_not_undone_beyond_its_fold_and_nothing_is_seen_behind() {
    let camera =
        Camera::new(K, Distortion::Standard(&[-0.3, 0.0, 0.0, 0.0]), Pose::IDENTITY).unwrap();
    // r − 0.3 r³ is at most 0.7027.
    assert!(camera.undistort([320.0 + 800.0 * 0.70, 240.0]).is_some());
    assert_eq!(camera.undistort([320.0 + 800.0 * 0.71, 240.0]), None);
    assert_eq!(camera.project([0.0, 0.0, -1.0]), None);
}
