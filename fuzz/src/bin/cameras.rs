//! Camera files: what is read is a regular camera, and the same as its clean copy.

#![no_main]

use planarmap::camera::Camera;
use planarmap::text::{read_camera, read_cameras, read_cameras_for, read_colmap, read_poses};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    // The first byte may choose a reader. Those of two files find them on either side of `|||`.
    let rest = data.get(1..).unwrap_or_default();
    let at = rest.windows(3).position(|part| part == b"|||");
    let (first, second) = at.map_or((rest, rest), |at| (&rest[..at], &rest[at + 3..]));
    let cameras = match data.first() {
        Some(1) => read_colmap(first, second),
        Some(2) => read_poses(first, second),
        Some(3) => read_cameras_for(rest, [160, 120]),
        _ => read_cameras(data),
    };
    for calibration in cameras.iter().flatten() {
        let camera = calibration.camera;
        let rows = camera.matrix().map(|row| format!("{row:?}")).join("\n");
        let again = read_camera(rows.as_bytes()).unwrap().camera;
        assert_eq!(again, Camera::from_matrix(camera.matrix()).unwrap());
        if let Some(pixel) = camera.project([0.1, 0.2, 0.3]) {
            assert!(pixel.iter().all(|x| x.is_finite()));
            assert!(camera.has_distortion() || camera.undistort(pixel) == Some(pixel));
            let _ = camera.undistort(pixel);
        }
    }
});
