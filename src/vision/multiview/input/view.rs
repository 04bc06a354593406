//! One picture of an object, as a caller gives it.

use crate::control::{Control, Stage};
use crate::error::{Result, error};
use crate::memory::Buffer;
use crate::vision::camera::Camera;
use crate::vision::edges::mask::{Border, Mask};
use crate::vision::numeric::Vec2;

/// No picture is this large, and the squares of such coordinates keep their digits.
const MAX_COORDINATE: f64 = 1e9;

/// The work of keeping one point of a border.
const POINT_WORK: usize = 32;

/// A camera with the outline that it sees.
#[derive(Debug)]
pub struct View {
    pub(crate) camera: Camera,
    pub(crate) frame: Option<[u32; 2]>,
    /// The caller's outlines, or the borders of a mask's parts.
    pub(crate) outlines: Buffer<Buffer<OutlinePoint>>,
    /// The borders of a mask's holes, and all those of its occluders.
    pub(crate) holes: Buffer<Buffer<OutlinePoint>>,
    pub(crate) occluders: Buffer<Buffer<OutlinePoint>>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct OutlinePoint {
    pub position: Vec2,
    pub hidden: bool,
}

impl OutlinePoint {
    /// `index` is for the message.
    fn checked(index: usize, [x, y]: [f64; 2], hidden: bool) -> Result<Self> {
        if !(x.abs() <= MAX_COORDINATE && y.abs() <= MAX_COORDINATE) {
            return Err(error!(
                InvalidInput,
                "point {index} of the outline (counted from 0) is ({x:e}, {y:e}): \
                 coordinates must be finite and at most {MAX_COORDINATE:e}"
            ));
        }
        Ok(Self { position: [x, y].into(), hidden })
    }
}

impl View {
    /// A view with no outline yet.
    pub fn new(camera: Camera) -> Self {
        Self {
            camera,
            frame: None,
            outlines: Buffer::new(),
            holes: Buffer::new(),
            occluders: Buffer::new(),
        }
    }

    /// Gives the picture's width and height. Stretches along its frame are then no outline, and the
    /// surface may leave the picture there.
    pub fn set_frame(&mut self, width: u32, height: u32) -> Result<()> {
        if width == 0 || height == 0 {
            return Err(error!(InvalidInput, "the frame of {width} × {height} pixels is empty"));
        }
        self.frame = Some([width, height]);
        Ok(())
    }

    /// A view with the frame and the outlines of a mask, which it does not keep.
    pub fn from_mask(camera: Camera, mask: Mask<'_>, control: &mut Control<'_>) -> Result<Self> {
        control.report(Stage::Tracing, 0, 0)?;
        let traced = mask.trace(control.work())?;
        let mut view = Self { frame: Some(mask.size()), ..Self::new(camera) };
        let points = |border: &Border| {
            Buffer::collect(border.pixels.iter().map(|&pixel| OutlinePoint {
                position: pixel.map(f64::from).into(),
                hidden: traced.is_hidden(pixel),
            }))
        };
        for border in &traced.object {
            control.work().add(POINT_WORK * border.pixels.len())?;
            (if border.is_hole { &mut view.holes } else { &mut view.outlines })
                .push(points(border)?)?;
        }
        view.occluders = Buffer::try_collect(traced.occluders.iter().map(points))?;
        Ok(view)
    }

    /// All outlines, with those of a mask's holes. The object lies inside an odd number of them.
    pub fn outlines(&self) -> impl Iterator<Item = impl Iterator<Item = [f64; 2]>> {
        let all = self.outlines.iter().chain(&self.holes);
        all.map(|outline| outline.iter().map(|point| point.position.0))
    }

    /// Whether grey in its mask was taken for an occluder.
    pub fn has_occluder(&self) -> bool {
        !self.occluders.is_empty()
    }

    /// Adds a closed outline, as `cv::findContours` gives one: `[x, y]` in order, in either sense,
    /// and with the lens's distortion. If that fails, nothing is added.
    ///
    /// For a mesh all outlines count, and one inside another is a hole. For a surface the outline of
    /// the greatest area is the object's, and another counts only if it lies apart from that one and
    /// is cut off by the frame or by an occluder.
    pub fn add_outline<T: Into<f64>>(
        &mut self,
        points: impl IntoIterator<Item = [T; 2]>,
    ) -> Result<()> {
        self.add_marked_outline(points.into_iter().map(|point| (point, false)))
    }

    /// The same with a mark on each point where something else hides the object. The surface need
    /// not touch those points, and may go on beyond them.
    pub fn add_marked_outline<T: Into<f64>>(
        &mut self,
        points: impl IntoIterator<Item = ([T; 2], bool)>,
    ) -> Result<()> {
        let points = points.into_iter().enumerate();
        let outline = Buffer::try_collect(
            points.map(|(i, (point, hidden))| OutlinePoint::checked(i, point.map(T::into), hidden)),
        )?;
        Ok(self.outlines.push(outline)?)
    }
}
