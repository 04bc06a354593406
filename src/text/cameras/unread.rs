//! Formats that are not read, so that a refusal can name them.

use crate::error::{Error, error};
use crate::text::lines::head;

/// The marks of a format stand near the start of its files.
const SEARCHED_BYTES: usize = 1 << 16;

/// Each format, with the strings that all stand in its files.
const FORMATS: [(&str, &[&str]); 19] = [
    ("Bundler", &["# Bundle file"]),
    ("VisualSFM (NVM)", &["NVM_V3"]),
    ("Metashape", &["<document", "<sensor"]),
    ("Metashape", &["<calibration", "<projection>"]),
    ("Meshroom (AliceVision)", &["\"viewId\"", "\"poseId\""]),
    ("OpenMVG", &["sfm_data_version"]),
    ("OpenSfM", &["\"projection_type\"", "\"focal"]),
    ("Kalibr", &["cam0:", "camera_model:", "intrinsics:"]),
    ("EuRoC", &["T_BS:", "intrinsics:"]),
    ("Basalt", &["\"T_imu_cam\""]),
    ("RealityCapture (XMP)", &["xcr:"]),
    ("ORB-SLAM", &["Camera.fx"]),
    ("ORB-SLAM", &["Camera1.fx"]),
    ("Open3D", &["PinholeCamera", "intrinsic_matrix"]),
    ("MVSNet", &["extrinsic\n", "intrinsic\n"]),
    ("MeshLab", &["<VCGCamera"]),
    ("Gaussian splatting (cameras.json)", &["\"img_name\"", "\"position\"", "\"fx\""]),
    ("NeuS2", &["\"from_na\""]),
    ("ROS's calibrator in INI form", &["[image]", "camera matrix"]),
];

/// The refusal of a text that is in one of these formats.
pub fn text_format(text: &str) -> Option<Error> {
    let start = head(text, SEARCHED_BYTES);
    if ["CAMERA_ID, MODEL", "IMAGE_ID, QW"].iter().any(|mark| start.contains(mark)) {
        return Some(error!(Syntax, "this is one file of a COLMAP model: give the whole model"));
    }
    let (name, _) =
        FORMATS.iter().find(|(_, marks)| marks.iter().all(|mark| start.contains(mark)))?;
    Some(refusal(name))
}

/// The same for a binary file.
pub fn binary_format(bytes: &[u8]) -> Option<Error> {
    let signatures: [(&[u8], &str); 3] = [
        (b"\x93NUMPY", "NumPy, such as LLFF's poses_bounds.npy"),
        (b"MATLAB ", "MATLAB"),
        (b"SQLite format", "SQLite, such as COLMAP's database"),
    ];
    signatures.iter().find(|(start, _)| bytes.starts_with(start)).map(|(_, name)| refusal(name))
}

fn refusal(name: &str) -> Error {
    error!(
        Syntax,
        "this is a file of {name}, which is not read: \
         export the cameras as a COLMAP model, as transforms.json or as 3 × 4 matrices"
    )
}
