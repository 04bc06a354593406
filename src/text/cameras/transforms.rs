//! `transforms.json` of nerfstudio, instant-ngp and the Blender scenes of NeRF.
//!
//! Each frame has a matrix from the camera to the world, where the camera has y up and looks along
//! −z. A frame's own intrinsics replace those of the file.

use super::calibration::{Calibration, frame, from_corner};
use super::keys::{INTRINSICS, Members, has_value};
use super::lens::LensKeys;
use super::matrices::without_last_row;
use super::tree::Node;
use crate::camera::{Camera, Pose};
use crate::error::{Result, error};
use crate::memory::{Buffer, Text};

/// For x and for y: the focal length, the angle of view in radians and in degrees, the principal
/// point, and the side of the picture.
const AXES: [[&str; 5]; 2] = [
    ["fl_x", "camera_angle_x", "x_fov", "cx", "w"],
    ["fl_y", "camera_angle_y", "y_fov", "cy", "h"],
];

/// Keys of these programs and their relatives that change the camera, unless they are zero or false.
const UNREAD: [&str; 9] = [
    "distortion_params",
    "ftheta_p0",
    "ftheta_p1",
    "rolling_shutter",
    "transform_matrix_start",
    "transform_matrix_end",
    "intrinsic_matrix",
    "from_na",
    "normal_mts_args",
];

#[derive(Clone, Copy)]
enum Focal {
    Length(f64),
    /// The angle of view, in radians.
    Angle(f64),
}

/// What the file, or one frame, says of the camera. The arrays are for x and for y.
#[derive(Default)]
struct Intrinsics<'a> {
    focal: [Option<Focal>; 2],
    centre: [Option<f64>; 2],
    sides: [Option<f64>; 2],
    lens: LensKeys<'a>,
}

impl<'a> Intrinsics<'a> {
    fn read(map: Node<'a>) -> Result<Self> {
        let is_off = |node: &Node<'_>| {
            let mut numbers = node.spelt_numbers().peekable();
            node.word() == "false" || (numbers.peek().is_some() && numbers.all(|x| x == 0.0))
        };
        if let Some(node) = UNREAD.iter().filter_map(|key| map.get(key)).find(|node| !is_off(node))
        {
            return Err(node.error(format_args!("{node} changes the camera, and is not read")));
        }
        let mut lens = LensKeys::read(&Members::of(map, &|node| node.key() == "frames")?)?;
        map.get("camera_model").map_or(Ok(()), |node| lens.require_model(node))?;
        let mut read = Self { lens, ..Self::default() };
        for (axis, keys) in AXES.iter().enumerate() {
            let [length, radians, degrees, centre, side] =
                keys.map(|key| map.get(key).map(Node::number).transpose());
            let angle = radians?.or(degrees?.map(f64::to_radians));
            read.focal[axis] = length?.map(Focal::Length).or(angle.map(Focal::Angle));
            (read.centre[axis], read.sides[axis]) = (centre?, side?);
        }
        Ok(read)
    }

    fn or(&self, shared: &Self) -> Self {
        // A frame that replaces one focal length does not keep the file's other one.
        let replaces = (0..2).any(|axis| self.focal[axis].and(shared.focal[axis]).is_some());
        Self {
            focal: [0, 1].map(|axis| self.focal[axis].or(shared.focal[axis].filter(|_| !replaces))),
            centre: [0, 1].map(|axis| self.centre[axis].or(shared.centre[axis])),
            sides: [0, 1].map(|axis| self.sides[axis].or(shared.sides[axis])),
            lens: self.lens.or(&shared.lens),
        }
    }

    fn at(&self, pose: Pose, given: Option<[u32; 2]>) -> Result<Calibration> {
        let stated = self.sides[0].zip(self.sides[1]).and_then(|sides| frame(sides.into()));
        let side = |axis: usize| {
            let side = stated.or(given).map(|frame| f64::from(frame[axis]));
            side.ok_or_else(|| {
                error!(
                    InvalidInput,
                    "the file has no `w` and `h`, and needs the size of its pictures"
                )
            })
        };
        let focal = |axis: usize| match self.focal[axis] {
            None => Ok(None),
            Some(Focal::Length(length)) => Ok(Some(length)),
            Some(Focal::Angle(angle)) if 0.0 < angle && angle < core::f64::consts::PI => {
                Ok(Some(side(axis)? / 2.0 / libm::tan(angle / 2.0)))
            }
            Some(Focal::Angle(_)) => {
                Err(error!(InvalidInput, "the angle of view must lie between 0 and π radians"))
            }
        };
        let (x, y) = (focal(0)?, focal(1)?);
        let Some(focal) = x.or(y).zip(y.or(x)) else {
            return Err(error!(Syntax, "the file has no `fl_x` or `camera_angle_x`"));
        };
        let centre =
            |axis: usize| self.centre[axis].map_or_else(|| side(axis).map(|s| s / 2.0), Ok);
        let matrix = from_corner(focal.into(), [centre(0)?, centre(1)?]);
        let camera = Camera::new(matrix, self.lens.coefficients()?.distortion(), pose)?;
        let has_angle = self.focal.iter().any(|focal| matches!(focal, Some(Focal::Angle(_))));
        let frame = stated.or(given.filter(|_| has_angle || self.centre.contains(&None)));
        Ok(Calibration { frame, ..Calibration::new(camera, true) })
    }
}

fn pose(view: Node<'_>) -> Result<Pose> {
    let Some(node) = view.get("transform_matrix") else {
        return Err(view.error(format_args!("this frame has no `transform_matrix`")));
    };
    let Some(matrix) = without_last_row(&node.numbers()?) else {
        return Err(node.error(format_args!("{node} must be 4 × 4, with the last row 0 0 0 1")));
    };
    let axes = matrix.map(|[x, y, z, _]| [x, -y, -z]);
    let placed = Pose::new(axes, matrix.map(|row| row[3]));
    Ok(placed.map_err(|error| node.error(format_args!("{error}")))?.inverse())
}

/// The map that holds the frames, if this is such a file.
pub fn find(root: Node<'_>) -> Option<Node<'_>> {
    let file = root.branches().next()?;
    let mut members = file.get("frames")?.branches().flat_map(Node::branches);
    let has_matrices = members.any(|member| member.key().starts_with("transform_matrix"));
    let has_focal = AXES[0][..3].iter().any(|key| file.get(key).is_some());
    (has_matrices && (has_focal || !has_value(file, &INTRINSICS[..4]))).then_some(file)
}

/// A camera for each frame. `given` is the size of the pictures, for a file that needs it.
pub fn read(file: Node<'_>, given: Option<[u32; 2]>) -> Result<Buffer<Calibration>> {
    let shared = Intrinsics::read(file)?;
    Buffer::try_collect(file.get("frames").into_iter().flat_map(Node::branches).map(|view| {
        let path = |key| {
            view.get(key).filter(|node| !node.is_null()).map_or(Ok(Text::new()), Node::string)
        };
        let calibration = Intrinsics::read(view)?.or(&shared).at(pose(view)?, given)?;
        Ok(Calibration { name: path("file_path")?, mask: path("mask_path")?, ..calibration })
    }))
}
