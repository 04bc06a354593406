//! Each program's layout against pixels that OpenCV or pycolmap projected.

use crate::studio::shadow::distance;
use crate::{assert_refused, case, read_case, resaved};
use planarmap::Status::{InvalidInput, Syntax};
use planarmap::text::{
    Calibration, needs_frame, read_camera, read_cameras, read_cameras_for, read_colmap, read_poses,
};

const FRAME: [u32; 2] = [160, 120];

fn file(name: &str) -> Vec<u8> {
    std::fs::read(case(&format!("cameras/layouts/{name}"))).unwrap()
}

fn text(name: &str) -> String {
    read_case(&format!("cameras/layouts/{name}"))
}

fn shots(folder: &str, ending: &str) -> Vec<u8> {
    (0..3).flat_map(|k| file(&format!("{folder}/shot{k}.{ending}"))).collect()
}

/// Cameras without names are those of shot0, shot1 and shot2.
#[track_caller]
fn assert_pixels(folder: &str, cameras: &[Calibration]) {
    for line in text(&format!("{folder}/pixels.csv")).lines().skip(1) {
        let cells: Vec<_> = line.split(',').collect();
        let [x, y, z, u, v] = [1, 2, 3, 4, 5].map(|i| cells[i].parse().unwrap());
        let view = cells[0].trim_end_matches(".png");
        let found = match cameras[0].name.as_str() {
            "" => &cameras[view["shot".len()..].parse::<usize>().unwrap()],
            _ => {
                let is_named = |name: &str| name == view || name.ends_with(&format!("/{view}"));
                cameras.iter().find(|c| is_named(c.name.as_str().trim_end_matches(".png"))).unwrap()
            }
        };
        let pixel = found.camera.project([x, y, z]).unwrap();
        assert!(found.has_pose && distance(pixel, [u, v]) < 1e-6, "{folder}: {line}: {pixel:?}");
    }
}

#[test]
fn each_text_projects_to_its_pixels_however_it_is_saved() {
    for name in [
        "middlebury/ball_par.txt",
        "nerfstudio/transforms.json",
        "nerf-blender/transforms_train.json",
    ] {
        for bytes in resaved(&text(name)) {
            assert_pixels(
                name.split('/').next().unwrap(),
                &read_cameras_for(&bytes, FRAME).unwrap(),
            );
        }
    }
    assert_pixels("matrix-4x4", &read_cameras(&shots("matrix-4x4", "camera")).unwrap());
    let intrinsics = file("tum-poses/K.txt");
    let trajectory = text("tum-poses/poses.txt");
    for bytes in resaved(&trajectory).into_iter().chain([trajectory.replace(' ', ",").into()]) {
        assert_pixels("tum-poses", &read_poses(&bytes, &intrinsics).unwrap());
    }
    let poses = shots("poses-and-one-k", "txt");
    assert_pixels("poses-and-one-k", &read_poses(&poses, &intrinsics).unwrap());
    assert_refused(read_cameras(trajectory.as_bytes()), Syntax, "needs K");
    assert_refused(read_poses(&poses, &file("matrix-4x4/shot0.camera")), InvalidInput, "a pose");
    assert_refused(
        read_poses(&shots("matrix-4x4", "camera"), &intrinsics),
        InvalidInput,
        "rotation",
    );
}

#[test]
fn colmap_is_read_in_both_forms_and_with_a_rig_of_each_model() {
    for (folder, ending) in [("colmap-binary", "bin"), ("colmap-rig", "bin"), ("colmap-rig", "txt")]
    {
        let [cameras, images] =
            ["cameras", "images"].map(|n| file(&format!("{folder}/{n}.{ending}")));
        let model = read_colmap(&cameras, &images).unwrap();
        assert_pixels(folder, &model);
        assert!(model.iter().all(|image| image.frame == Some(FRAME)));
    }
}

#[test]
fn a_model_that_is_cut_off_or_claims_too_much_is_refused() {
    let [cameras, images] = ["cameras", "images"].map(|n| file(&format!("colmap-binary/{n}.bin")));
    assert!((0..cameras.len()).all(|len| read_colmap(&cameras[..len], &images).is_err()));
    assert!((0..images.len()).all(|len| read_colmap(&cameras, &images[..len]).is_err()));
    let with = |bytes: &[u8], at: usize, part: &[u8]| {
        [&bytes[..at], part, &bytes[at + part.len()..]].concat()
    };
    for count in [1 << 31, 1 << 40, u64::MAX].map(u64::to_le_bytes) {
        assert_refused(read_colmap(&with(&cameras, 0, &count), &images), Syntax, "cameras and");
        assert_refused(read_colmap(&cameras, &with(&images, 0, &count)), Syntax, "images and");
        let points = with(&images, images.len() - 8, &count);
        assert_refused(read_colmap(&cameras, &points), Syntax, "points and");
    }
    assert_refused(read_colmap(&with(&cameras, 12, &[10]), &images), Syntax, "THIN_PRISM_FISHEYE");
    let list = text("middlebury/ball_par.txt").replacen('3', "99999999999999999999", 1);
    assert_refused(read_cameras(list.as_bytes()), Syntax, "holds 3");
}

#[test]
fn only_blenders_layout_needs_a_frame() {
    let [blender, studio] =
        ["nerf-blender/transforms_train.json", "nerfstudio/transforms.json"].map(file);
    assert!(needs_frame(&blender) && !needs_frame(&studio) && !needs_frame(b"nonsense"));
    assert_refused(read_cameras(&blender), InvalidInput, "size of its pictures");
    assert_eq!(read_cameras_for(&studio, [80, 60]).unwrap()[0].frame, Some(FRAME));
}

#[test]
fn a_frame_has_its_own_intrinsics_and_mask() {
    let transforms = |shared: &str, own: &str| {
        let text = format!(
            r#"{{"fl_x": 9, "cx": 4.5, "cy": 3.5, "k1": 0.25, {shared} "frames": [{{{own}
            "transform_matrix": [[1,0,0,0], [0,-1,0,0], [0,0,-1,0], [0,0,0,1]]}}]}}"#
        );
        read_camera(text.as_bytes())
    };
    let opencv = |more: &str| {
        let text = format!("K: [7, 0, 4, 0, 7, 3, 0, 0, 1]\nD: [0.25, 0.5, 0, 0]\n{more}");
        read_camera(text.as_bytes()).unwrap().camera
    };
    let own = r#""fl_x": 7, "k2": 0.5, "file_path": "a\\\u00e9", "mask_path": "m\/a.png","#;
    let fisheye = r#""camera_model": "OPENCV_FISHEYE","#;
    let read = transforms("", own).unwrap();
    assert_eq!(
        (read.camera, read.name.as_str(), read.mask.as_str()),
        (opencv(""), "a\\é", "m/a.png")
    );
    for mark in [fisheye, r#""is_fisheye": true,"#] {
        assert_eq!(transforms(mark, own).unwrap().camera, opencv("fisheye_model: 1"));
    }
    let standard = format!(r#"{own} "camera_model": "OPENCV","#);
    assert_eq!(transforms(fisheye, &standard).unwrap().camera, opencv(""));
    for (shared, words) in [
        (r#""camera_model": "EQUIRECTANGULAR","#, "EQUIRECTANGULAR"),
        (r#""camera_model": "NEW","#, "NEW"),
        (r#""k4": 0.5,"#, "`k4`"),
        (r#""fl_y": null,"#, "`fl_y`"),
        (r#""is_fisheye": true, "p1": 0.5,"#, "`p1`"),
        (r#""latlong": true,"#, "latlong"),
        (r#""ftheta_p0": 0.5,"#, "ftheta_p0"),
        (r#""distortion_params": [0.5, 0, 0, 0, 0, 0],"#, "distortion_params"),
        (r#""rolling_shutter": [0, 0, 1],"#, "rolling_shutter"),
    ] {
        assert_refused(transforms(shared, ""), Syntax, words);
    }
}

#[test]
fn a_resized_camera_keeps_the_edges_of_its_picture() {
    let camera = read_cameras(&file("nerfstudio/transforms.json")).unwrap()[0].camera;
    let resized = camera.resized(FRAME, [40, 360]).unwrap();
    let point = [0.5, 0.25, -0.125];
    let [x, y] = camera.project(point).unwrap();
    let expected = [(x + 0.5) / 4.0 - 0.5, (y + 0.5) * 3.0 - 0.5];
    assert!(distance(resized.project(point).unwrap(), expected) < 1e-9);
    assert_refused(camera.resized(FRAME, [0, 1]), InvalidInput, "positive");
}

#[test]
fn a_format_that_is_not_read_is_named() {
    for (text, name) in [
        (&b"# Bundle file v0.3\n2 0\n500 0 0\n"[..], "Bundler"),
        (b"NVM_V3\n\n1\na.jpg 500 1 0 0 0 0 0 0 0 0\n", "NVM"),
        (b"<document><chunk><sensors><sensor id=\"0\"/></sensors></chunk></document>", "Metashape"),
        (br#"{"views": [{"viewId": "1", "poseId": "1"}]}"#, "Meshroom"),
        (br#"{"sfm_data_version": "0.3", "intrinsics": []}"#, "OpenMVG"),
        (b"cam0:\n  camera_model: pinhole\n  intrinsics: [1, 1, 0, 0]", "Kalibr"),
        (b"\x93NUMPY\x01\x00", "LLFF"),
        (&file("colmap-rig/images.txt"), "COLMAP"),
    ] {
        assert_refused(read_cameras(text), Syntax, name);
    }
}
