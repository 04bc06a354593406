//! Where a `CameraInfo` message of ROS differs from OpenCV's files. Its R and P describe the
//! rectified picture, and K and D the raw one, which is the one that is read.

use super::keys::{Members, is_among};
use crate::error::Result;

/// Whether R is the rectification, and no pose.
pub fn is_message(members: &Members<'_>) -> bool {
    let has = |name: &str| members.own().any(|member| is_among(member.node.key(), &[name]));
    ["k", "d", "r", "p"].into_iter().all(has)
}

/// K is that of the whole sensor, even if the pictures are binned or cut.
pub fn check_whole_picture(members: &Members<'_>, frame: Option<[u32; 2]>) -> Result<()> {
    if !is_message(members) {
        return Ok(());
    }
    for member in members.own() {
        let (node, is_region) = (member.node, member.section == "roi");
        let whole = match node.key() {
            "binning_x" | "binning_y" => 1,
            "x_offset" | "y_offset" if is_region => 0,
            "width" | "height" if is_region => {
                frame.unwrap_or_default()[usize::from(node.key() == "height")]
            }
            _ => continue,
        };
        if ![0.0, f64::from(whole)].contains(&node.number()?) {
            let message = "says that the pictures are binned or cut, and K is that of whole ones";
            return Err(node.error(format_args!("{node} {message}")));
        }
    }
    Ok(())
}
