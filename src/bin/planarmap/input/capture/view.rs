//! Reads a view: an outline in a table, or a mask.

use super::model::Model;
use crate::failure::Failure;
use crate::input::{self, pieces};
use crate::options::Options;
use crate::pictures::{self, Label, Mask, Picture};
use planarmap::Control;
use planarmap::camera::Camera;
use planarmap::contour::views::{self, View};
use planarmap::text::{self, Points};
use std::path::Path;

pub struct Settings<'a> {
    pub frame: Option<[u32; 2]>,
    pub labels: &'a [Label],
    pub options: &'a Options,
}

pub struct Read {
    pub view: View,
    pub is_mask: bool,
    pub notes: Vec<String>,
}

/// The view at `path`, with the camera of the model's `image`.
pub fn read(
    path: &Path,
    model: &mut Model,
    image: usize,
    settings: &Settings<'_>,
    control: &mut Control<'_>,
) -> Result<Read, Failure> {
    let calibrated = model.frame(image);
    let bytes = input::bytes(path)?;
    let read = || {
        if pictures::is_picture(&bytes) {
            let picture = Picture::decode(&bytes, settings.options.memory_limit_in_bytes())?;
            drop(bytes);
            let calibrated = calibrated.unwrap_or(picture.size);
            let camera = model.camera(image, Some(calibrated))?;
            return read_mask(picture, camera, calibrated, settings, control);
        }
        let points = text::read_points_with(&bytes, &settings.options.read_options(), control)?;
        input::record(path, &points.notes);
        let frame = settings.frame.or(calibrated);
        let mut view = View::new(model.camera(image, frame)?);
        add_table(&mut view, &points)?;
        if let Some(frame @ [width, height]) = frame {
            check_frame(frame, calibrated)?;
            view.set_frame(width, height)?;
        }
        Ok(Read { view, is_mask: false, notes: Vec::new() })
    };
    read().map_err(|failure: Failure| failure.context(path.display()))
}

fn read_mask(
    picture: Picture,
    mut camera: Camera,
    calibrated: [u32; 2],
    settings: &Settings<'_>,
    control: &mut Control<'_>,
) -> Result<Read, Failure> {
    let size @ [width, height] = picture.size;
    let Mask { pixels, mut notes } = Mask::new(picture, settings.labels)?;
    check_frame(size, settings.frame)?;
    if is_scaled(calibrated, size) {
        camera = camera.resized(calibrated, size)?;
        let [x, y] = calibrated;
        notes.push(format!("its camera is scaled from {x} × {y} pixels to its {width} × {height}"));
    } else {
        check_frame(size, Some(calibrated))?;
    }
    let mask = views::Mask::new(&pixels, width, height, width as usize)?;
    let view = View::from_mask(camera, mask, control)?;
    if view.has_occluder() {
        notes.push("its grey or uncertain part is taken for an occluder".into());
    }
    Ok(Read { view, is_mask: true, notes })
}

/// Whether one factor takes both sides to within a pixel of the new ones. If one side stays as it
/// is, the picture was cropped.
fn is_scaled(from: [u32; 2], to: [u32; 2]) -> bool {
    let [x, y] = from.map(u64::from);
    let [width, height] = to.map(u64::from);
    x != width && y != height && (width * y).abs_diff(height * x) < x + y
}

fn check_frame([width, height]: [u32; 2], stated: Option<[u32; 2]>) -> Result<(), Failure> {
    match stated.filter(|&other| other != [width, height]) {
        Some([x, y]) => Err(Failure::usage(format_args!(
            "its frame is {width} × {height} pixels, but its camera or --frame has {x} × {y}"
        ))),
        None => Ok(()),
    }
}

fn add_table(view: &mut View, points: &Points) -> planarmap::Result<()> {
    pieces::rows_by_piece(points).iter().try_for_each(|rows| {
        let marked = |&row: &usize| (points.positions[row], pieces::is_hidden(points, row));
        view.add_marked_outline(rows.iter().map(marked))
    })
}
