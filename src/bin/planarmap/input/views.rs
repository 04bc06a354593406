//! Reads a view: an outline in a table, or a mask.

use crate::failure::Failure;
use crate::input::{self, pieces};
use crate::options::Options;
use crate::pictures::{self, Mask, Picture};
use planarmap::Control;
use planarmap::contour::views::{self, View};
use planarmap::text::{self, Calibration, Points};
use std::path::Path;

/// The view, and whether it came from a mask.
pub fn read(
    path: &Path,
    calibration: &Calibration,
    frame: Option<[u32; 2]>,
    options: &Options,
    control: &mut Control<'_>,
) -> Result<(View, bool), Failure> {
    let bytes = input::bytes(path)?;
    let mut view = View::new(calibration.camera);
    let is_mask = pictures::is_picture(&bytes);
    let mut fill = || {
        let mut own_frame = None;
        if is_mask {
            let mask = Mask::new(&Picture::decode(&bytes, options.memory_limit_in_bytes())?)?;
            let inverted = "the frame is bright, so the dark part is taken for the object";
            input::record(path, mask.is_inverted.then_some(inverted).as_slice());
            own_frame = Some(mask.frame);
            let [width, height] = mask.frame;
            let pixels = views::Mask::new(&mask.pixels, width, height, width as usize)?;
            view = View::from_mask(calibration.camera, pixels, control)?;
        } else {
            let points = text::read_points_with(&bytes, &options.read_options(), control)?;
            input::record(path, &points.notes);
            add_table(&mut view, &points)?;
        }
        set_frame(&mut view, [own_frame, frame, calibration.frame])
    };
    fill().map_err(|failure| failure.context(path.display()))?;
    Ok((view, is_mask))
}

/// The sizes from the mask, `--frame` and the camera must agree, or the camera is for another size of picture.
fn set_frame(view: &mut View, stated: [Option<[u32; 2]>; 3]) -> Result<(), Failure> {
    let mut frames = stated.into_iter().flatten();
    let Some([width, height]) = frames.next() else { return Ok(()) };
    match frames.find(|&other| other != [width, height]) {
        Some([x, y]) => Err(Failure::usage(format_args!(
            "its frame is {width} × {height} pixels, but its camera or --frame has {x} × {y}"
        ))),
        None => Ok(view.set_frame(width, height)?),
    }
}

fn add_table(view: &mut View, points: &Points) -> planarmap::Result<()> {
    pieces::rows_by_piece(points).iter().try_for_each(|rows| {
        let marked = |&row: &usize| (points.positions[row], pieces::is_hidden(points, row));
        view.add_marked_outline(rows.iter().map(marked))
    })
}
