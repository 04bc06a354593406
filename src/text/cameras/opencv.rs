//! Cameras under the keys of OpenCV's samples and tutorials, which ROS's `camera_info` shares.

use super::calibration::{Calibration, rows};
use super::keys::{INTRINSICS, Members, PROJECTION, has_value, is_foreign, is_value};
use super::lens::LensKeys;
use super::matrices::without_last_row;
use super::sides::Sides;
use super::tree::Node;
use super::{extrinsics, ros};
use crate::camera::{Camera, Pose};
use crate::error::{Result, error};
use crate::memory::{Buffer, Text};

/// The keys for the name of a view's picture, the surest first.
const NAMES: [&str; 7] =
    ["filepath", "filename", "imagename", "imagepath", "file", "image", "name"];

/// What one part of a file says of a camera.
#[derive(Default)]
struct Keys<'a> {
    intrinsics: Option<[[f64; 3]; 3]>,
    projection: Option<[[f64; 4]; 3]>,
    lens: LensKeys<'a>,
    poses: Buffer<Pose>,
    sides: Sides,
}

impl<'a> Keys<'a> {
    /// With `has_intrinsics`, K stands in another part.
    fn read(members: &Members<'a>, has_intrinsics: bool) -> Result<Self> {
        let mut keys = Self { lens: LensKeys::read(members)?, ..Self::default() };
        if let Some(node) = members.find(INTRINSICS)? {
            let numbers = node.numbers()?;
            if numbers.len() != 9 {
                return Err(node.wrong_count(numbers.len()));
            }
            keys.intrinsics = Some(rows(&numbers));
        } else if let Some(node) = members.find(PROJECTION)?.filter(|_| !has_intrinsics) {
            let numbers = node.numbers()?;
            let matrix = without_last_row(&numbers).filter(|_| node.row_length() != Some(3));
            let wrong = || node.error(format_args!("{node} must have three rows of 4 numbers"));
            keys.projection = Some(matrix.ok_or_else(wrong)?);
        }
        if keys.projection.is_none() {
            keys.poses = extrinsics::read(members, ros::is_message(members))?;
        }
        keys.sides = Sides::read(members)?;
        ros::check_whole_picture(members, keys.sides.stated())?;
        Ok(keys)
    }

    /// A camera for each pose, or one without a pose. What is missing here comes from `shared`.
    fn cameras(&self, shared: &Self) -> Result<Buffer<Calibration>> {
        let lens = self.lens.or(&shared.lens).coefficients()?;
        let has_other_matrix = self.intrinsics.zip(shared.intrinsics).is_some_and(|(a, b)| a != b);
        if has_other_matrix && lens.distorts() && !self.lens.coefficients()?.distorts() {
            return Err(error!(Syntax, "a view has its own K and no lens, and another K has one"));
        }
        let intrinsics = self.intrinsics.or(shared.intrinsics);
        let frame = self.sides.frame(intrinsics).or(shared.sides.frame(intrinsics));
        let calibration =
            |camera, has_pose| Calibration { frame, ..Calibration::new(camera, has_pose) };
        match (intrinsics, self.projection) {
            (Some(intrinsics), _) => {
                let has_pose = !self.poses.is_empty();
                let poses = if has_pose { &self.poses[..] } else { &[Pose::IDENTITY] };
                Buffer::try_collect(poses.iter().map(|&pose| {
                    Ok(calibration(Camera::new(intrinsics, lens.distortion(), pose)?, has_pose))
                }))
            }
            (None, Some(_)) if lens.distorts() => Err(error!(
                Syntax,
                "the file has a lens and `P`, but a lens's distortion needs `camera_matrix` or `K`"
            )),
            (None, Some(matrix)) => {
                Ok(Buffer::collect([calibration(Camera::from_matrix(matrix)?, true)])?)
            }
            (None, None) => Err(error!(Syntax, "the file has no `camera_matrix`, `K` or `P`")),
        }
    }
}

/// The outermost list or map that has a value under one of these keys in several of its branches,
/// unless such a value stands further out.
fn series<'a>(node: Node<'a>, names: &[&str]) -> Option<Node<'a>> {
    if node.branches().any(|member| is_value(member, names)) {
        return None;
    }
    let mut holders = node.branches().filter(|&branch| is_view(branch, names));
    let first = holders.next()?;
    if holders.next().is_some() { Some(node) } else { series(first, names) }
}

fn is_view(branch: Node<'_>, names: &[&str]) -> bool {
    has_value(branch, names) && !is_foreign(branch)
}

fn name_of(view: Node<'_>, has_own_key: bool) -> Result<Text> {
    let is_name = |member: Node<'_>, name| {
        is_value(member, &[name])
            && !member.word().is_empty()
            && member.word().parse::<f64>().is_err()
    };
    match NAMES.iter().find_map(|&name| view.branches().find(|&member| is_name(member, name))) {
        Some(member) => member.string(),
        None if has_own_key => view.name(),
        None => Ok(Text::new()),
    }
}

/// A camera for each branch of a series. The rest of the file speaks of them all.
fn read_views<'a>(root: Node<'a>, series: Node<'a>, names: &[&str]) -> Result<Buffer<Calibration>> {
    // An item that lacks its value still counts, so that the next does not take its place.
    let is_one = |node: Node<'_>| {
        series.holds(node)
            && node.depth() == series.depth() + 1
            && (is_view(node, names) || (series != root && node.key().is_empty()))
    };
    // A foreign section would pass for the camera's own in a part that has no other K.
    let is_apart = |node: Node<'_>| {
        is_one(node) || (is_foreign(node) && !node.holds(series) && has_value(node, INTRINSICS))
    };
    let shared = Keys::read(&Members::of(root, &is_apart)?, false)?;
    let has_intrinsics = shared.intrinsics.is_some();
    let views = series.branches().filter(|&node| is_one(node));
    // The elements of XML may all have one name.
    let mut keys = views.clone().map(Node::key);
    let has_own_keys = keys.next() != keys.next();
    let mut all = Buffer::new();
    for view in views {
        let keys = Keys::read(
            &Members::of(view, &|node| has_intrinsics && is_apart(node))?,
            has_intrinsics,
        )?;
        let mut cameras = keys.cameras(&shared)?;
        if let [only] = &mut cameras[..] {
            only.name = name_of(view, has_own_keys)?;
        }
        all.extend(cameras)?;
    }
    if !all.iter().any(|view| view.has_pose) {
        // ROS echoes one message again and again.
        all.dedup_by(|next, last| (next.camera, next.frame) == (last.camera, last.frame));
        if all.len() > 1 {
            let count = all.len();
            return Err(error!(Syntax, "the file holds {count} cameras without poses: keep one"));
        }
    }
    Ok(all)
}

/// The cameras of one calibration, or of a list or a map with a branch for each view.
pub fn read(root: Node<'_>) -> Result<Buffer<Calibration>> {
    let telling = [extrinsics::POSITIONS, INTRINSICS, PROJECTION];
    // A file with K has P only as the matrix of the rectified picture.
    let telling = &telling[..if has_value(root, INTRINSICS) { 2 } else { 3 }];
    match telling.iter().find_map(|&names| Some((series(root, names)?, names))) {
        Some((series, names)) => read_views(root, series, names),
        None => Keys::read(&Members::of(root, &|_| false)?, false)?.cameras(&Keys::default()),
    }
}
