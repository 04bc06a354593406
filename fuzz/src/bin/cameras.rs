//! Camera files: what is read is a regular camera, and the same as its clean copy.

#![no_main]

use planarmap::camera::Camera;
use planarmap::text::{read_camera, read_cameras, read_colmap};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    // With a byte 1, it is COLMAP's two files.
    let cameras = match data.iter().position(|&byte| byte == 1) {
        Some(at) => read_colmap(&data[..at], &data[at + 1..]),
        None => read_cameras(data),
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
