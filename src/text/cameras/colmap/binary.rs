//! cameras.bin and images.bin: a count and that many records, in little-endian order.

use super::models::{Cameras, Intrinsics, Model};
use crate::error::{Error, Result, error};
use crate::memory::{Buffer, Text};
use crate::text::cameras::calibration::{Calibration, in_file, pose_of_quaternion};

/// A camera with the fewest parameters, an image with no name and no points, and one of its points.
const MIN_CAMERA_BYTES: usize = 48;
const MIN_IMAGE_BYTES: usize = 73;
const POINT_BYTES: usize = 24;

struct Reader<'a>(&'a [u8]);

fn cut_off() -> Error {
    error!(Syntax, "the file ends inside a record; is it cut off?")
}

impl Reader<'_> {
    fn take<const N: usize>(&mut self) -> Result<[u8; N]> {
        let (bytes, rest) = self.0.split_first_chunk().ok_or_else(cut_off)?;
        self.0 = rest;
        Ok(*bytes)
    }

    fn id(&mut self) -> Result<u32> {
        self.take().map(u32::from_le_bytes)
    }

    fn size(&mut self) -> Result<u64> {
        self.take().map(u64::from_le_bytes)
    }

    fn real(&mut self) -> Result<f64> {
        self.take().map(f64::from_le_bytes)
    }

    /// A count of things that take `min_bytes` each, which the rest of the file must have room for.
    fn count(&mut self, things: &str, min_bytes: usize) -> Result<usize> {
        let count = self.size()?;
        if count > (self.0.len() / min_bytes) as u64 {
            let advice = "is it cut off?";
            return Err(error!(
                Syntax,
                "the file declares {count} {things} and holds fewer; {advice}"
            ));
        }
        Ok(count as usize)
    }

    fn name(&mut self) -> Result<Text> {
        let len = self.0.iter().position(|&byte| byte == 0).ok_or_else(cut_off)?;
        let mut name = Text::new();
        for chunk in self.0[..len].utf8_chunks() {
            name.push_str(chunk.valid())?;
            name.push_str(if chunk.invalid().is_empty() { "" } else { "\u{fffd}" })?;
        }
        self.0 = &self.0[len + 1..];
        Ok(name)
    }

    fn camera(&mut self) -> Result<(u32, Intrinsics)> {
        let (id, model) = (self.id()?, Model::numbered(self.id()?)?);
        let sides = [self.size()? as f64, self.size()? as f64];
        let parameters = Buffer::try_collect((0..model.parameter_count()).map(|_| self.real()))?;
        Ok((id, model.with(sides, &parameters)))
    }

    fn image(&mut self, cameras: &Cameras<u32>) -> Result<Calibration> {
        self.id()?;
        let quaternion = [self.real()?, self.real()?, self.real()?, self.real()?];
        let pose = pose_of_quaternion(quaternion, [self.real()?, self.real()?, self.real()?])?;
        let (id, name) = (self.id()?, self.name()?);
        let points = self.count("points", POINT_BYTES)?;
        self.0 = &self.0[points * POINT_BYTES..];
        let camera =
            cameras.get(id).ok_or_else(|| error!(Syntax, "cameras.bin has no camera {id}"));
        camera?.at(pose, name)
    }
}

/// The records of a whole file.
fn records<T>(
    bytes: &[u8],
    things: &str,
    min_bytes: usize,
    record: impl Fn(&mut Reader<'_>) -> Result<T>,
) -> Result<Buffer<T>> {
    let mut reader = Reader(bytes);
    let count = reader.count(things, min_bytes)?;
    let all = Buffer::try_collect((0..count).map(|_| record(&mut reader)))?;
    match (count, reader.0.len()) {
        (0, _) => Err(error!(Syntax, "the input is empty: it holds no {things}")),
        (_, 0) => Ok(all),
        (_, left) => Err(error!(Syntax, "{left} bytes follow the last of the {count} {things}")),
    }
}

pub fn read(cameras: &[u8], images: &[u8]) -> Result<Buffer<Calibration>> {
    let cameras = records(cameras, "cameras", MIN_CAMERA_BYTES, |reader| reader.camera());
    let cameras = cameras.and_then(Cameras::new).map_err(in_file("cameras.bin"))?;
    let images = records(images, "images", MIN_IMAGE_BYTES, |reader| reader.image(&cameras));
    images.map_err(in_file("images.bin"))
}
