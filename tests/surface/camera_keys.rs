//! Calibrations in YAML, JSON and XML, each against the same camera written plainly.

use crate::studio::shadow::distance;
use crate::{assert_refused, read_case, resaved};
use planarmap::Status::{LimitExceeded, Syntax};
use planarmap::camera::{Camera, Distortion, Pose};
use planarmap::text::{read_camera, read_cameras};

const K: &str = "[800, 0, 320, 0, 800, 240, 0, 0, 1]";
const D: &str = "[-0.25, 0.125, 0, 0]";

fn awkward(name: &str) -> String {
    read_case(&format!("cameras/awkward/{name}"))
}

/// A text with `$K` and `$D` filled in.
fn filled(text: &str) -> Vec<u8> {
    text.replace("$K", K).replace("$D", D).into()
}

#[test]
fn awkward_files_give_the_camera_of_plain_ones() {
    for (name, plain, frame) in [
        ("ros-camera-model-fisheye.yaml", "fisheye.yml", Some([480, 360])),
        ("fisheye-flag.json", "fisheye.yml", None),
        ("lens-by-names.json", "lens.yml", None),
        ("hash-in-json-string.json", "lens.yml", None),
        ("xml-commented-out.xml", "nolens.yml", None),
        ("filestorage-comments.json", "lens.yml", None),
        ("sorted-keys.yaml", "lens.yml", Some([480, 360])),
        ("nested-width.yml", "cal.yml", Some([480, 360])),
        ("colon-in-string.yml", "lens.yml", None),
        ("projection-in-lists.json", "nolens.yml", None),
        ("matrix-percent-comment.txt", "nolens.yml", None),
        ("list-of-cameras.json", "cal.yml", None),
        ("nerfstudio-transforms.json", "cal.yml", Some([480, 360])),
        ("base64.yml", "lens.yml", None),
    ] {
        let expected = read_cameras(awkward(plain).as_bytes()).unwrap();
        for bytes in resaved(&awkward(name)) {
            let found = read_cameras(&bytes).unwrap_or_else(|error| panic!("{name}: {error}"));
            assert_eq!((found.len(), found[0].frame), (expected.len(), frame), "{name}");
            for pair in found.iter().zip(&expected) {
                let [a, b] = [pair.0, pair.1].map(|c| c.camera.project([0.5, -0.4, 0.3]).unwrap());
                assert!(distance(a, b) < 1e-6, "{name}");
            }
        }
    }
}

#[test]
fn a_message_of_ros_has_no_pose_and_a_pair_may_be_the_frame() {
    let message = awkward("ros-camera-info.yaml");
    let plain = read_camera(awkward("lens.yml").as_bytes()).unwrap().camera;
    for text in [message.clone(), message.repeat(3), message.to_lowercase()] {
        let read = read_camera(text.as_bytes()).unwrap();
        assert_eq!((read.has_pose, read.frame), (false, Some([480, 360])));
        assert_eq!(read.camera.distort([9.0, 9.0]), plain.distort([9.0, 9.0]));
    }
    let binned = message.replace("binning_x: 0", "binning_x: 2");
    assert_refused(read_camera(binned.as_bytes()), Syntax, "binned");
    let paired = read_camera(awkward("frame-under-other-key.yml").as_bytes()).unwrap();
    assert_eq!(paired.frame, Some([960, 720]));
}

#[test]
fn typed_and_nested_files_have_one_reading() {
    let matrix = [[800.0, 0.0, 320.0], [0.0, 800.0, 240.0], [0.0, 0.0, 1.0]];
    let lens = Distortion::Standard(&[-0.25, 0.125, 0.0, 0.0]);
    let expected = Camera::new(matrix, lens, Pose::IDENTITY).unwrap();
    for text in [
        "My camera\nK:\n800 0 320\n0 800 240\n0 0 1\nD:\n-0.25 0.125 0 0",
        "K:\n[[800 0 320]\n [0 800 240]\n [0 0 1]]\ndist:$D",
        "rms: 0.3, K: $K, D: $D",
        "K: !!opencv-matrix\nrows: 3\ncols: 3\ndt: d\ndata: $K\nD: !!opencv-matrix\nrows: 1\ncols: 4\ndata: $D",
        "  K: $K\n D: $D\n   name: it's mine",
        "camera = {'K': $K 'D': $D, 'shape': (1, 2), 'ok': True,}",
        "%YAML:1.0\n---\nK: $K\n...\n---\nlens: { name:a b, D:$D }",
        "a: &a {D: $K, K: $K}\nb: &b $D\n<<: *a\nD: *b",
        "K: $K\nD: $D\nwide: {D: [0.5, 0, 0, 0, 0]}\nnote: |\n  fisheye_model: 1",
        "K: $K\nk1: -0.25\nk2: 0.125\nboard: {width: 400, height: 300}",
        "\n<?xml version=\"1.0\"?><!-- -- --><K unit=\"px\">$K</K><dist k1=\"-0.25\" k2=\"0.125\"/>",
    ] {
        let read = read_camera(&filled(text)).unwrap_or_else(|error| panic!("{text}: {error}"));
        assert_eq!((read.camera, read.frame), (expected, None), "{text}");
    }
}

#[test]
fn views_have_the_names_of_their_keys_or_members() {
    let text = "K: $K\nviews:\n  old.png: {rvec: [0,0,0], t: [0,0,1]}\n  x: {rvec: [0,0,0], t: [0,0,2], file: 'it''s'}";
    let views = read_cameras(&filled(text)).unwrap();
    let found: Vec<_> = views.iter().map(|v| (v.name.as_str(), v.camera.matrix()[2][3])).collect();
    assert_eq!(found, [("old.png", 1.0), ("it's", 2.0)]);
}

#[test]
fn views_take_nothing_from_a_former_calibration() {
    let former = "previous: {K: [9,0,0,0,9,0,0,0,1], D: [0.5,0,0,0], fisheye_model: 1}";
    let (own, pose) = ("K: $K, D: $D", "rvec: [0,0,0], t: [0,0,1]");
    let expected = read_camera(&filled(&format!("{{{own}, {pose}}}"))).unwrap().camera;
    for (shared, view) in [(former, own), (own, former)] {
        let text = format!("{{{shared}, views: [{{{view}, {pose}}}, {{{view}, {pose}}}]}}");
        assert_eq!(read_cameras(&filled(&text)).unwrap()[1].camera, expected);
    }
}

#[test]
fn what_may_change_the_camera_is_never_passed_over() {
    for (name, words) in [
        ("lens-key-skipped.json", "`dist_matrix`"),
        ("projection-with-lens.yml", "lens"),
        ("omnidir-xi.xml", "`xi`"),
        ("euler-degrees.json", "Euler"),
    ] {
        assert_refused(read_cameras(awkward(name).as_bytes()), Syntax, words);
    }
    for (text, words) in [
        ("K: $K\nD: $D\nk3: 0.5", "`k3`"),
        ("K: $K\nk1: '-0,25'", "`k1`"),
        (
            "K: $K\nD: $D\nviews: [{K: [9,0,0,0,9,0,0,0,1], rvec: [0,0,0], t: [0,0,1]}, {t: 1}]",
            "its own K",
        ),
        ("K: $K\nD: $D\ntangential: [0.5, 0.5]", "`tangential`"),
        ("K: $K\nD: $D\ncamera_model: double_sphere", "double_sphere"),
        ("fisheye: {K: $K, D: $D}", "speaks of a fisheye"),
        ("K: $K\nD: $D\nfisheye: true\ndistortion_model: plumb_bob", "different lenses"),
        ("K: $K\nD: [-0,25, 0,125, 0,1, 0,2]", "decimal mark"),
        ("K: $K\nD: !!opencv-matrix", "cut off"),
        ("{\"K\": $K, \"name\": \"a", "cut off"),
        ("<a><K>$K</K>", "cut off"),
        ("K: {rows: 1e9, cols: 1e9, data: $K}", "declares"),
        ("K: $K\nR: [1,0,0,0,1,0,0,0,1]\nrvec: [0,1,0]\nt: [0,0,1]", "different rotations"),
        ("K: $K\nextrinsic_parameters: [[1,0,0,0], [0,1,0,0], [0,0,1,4]]", "rows of 4"),
        ("left: {K: $K}\nright: {K: $K, D: $D}", "2 cameras without poses"),
    ] {
        assert_refused(read_cameras(&filled(text)), Syntax, words);
    }
}

#[test]
fn nesting_and_aliases_are_bounded() {
    for opening in ["[", "{a: ", "- ", "<a>"] {
        let text = format!("{}K: 1", opening.repeat(100_000));
        assert_refused(read_cameras(text.as_bytes()), LimitExceeded, "nesting");
    }
    let line = |k: usize| format!("a{}: &a{0} [{}]\n", k + 1, format!("*a{k}, ").repeat(9));
    let repeated: String = (0..20).map(line).collect();
    assert_refused(read_cameras(repeated.as_bytes()), LimitExceeded, "aliases");
    assert_refused(read_cameras(b"K: &a [*a]"), Syntax, "holds itself");
}
