//! From samples of a contour to the map.
//!
//! There are two estimators, [`translucent`] and [`opaque`]. Each has the steps `init`, `matching`,
//! `refine`, `validate` and `uncertainty`.

mod conic;
mod opaque;
mod options;
mod result;
mod siblings;
mod translucent;
mod warning;

pub use options::FitOptions;
pub use result::Fit;
pub use warning::Warning;

use crate::control::Control;
use crate::error::Result;
use crate::memory::Buffer;
use crate::vision::edges::Samples;
use crate::vision::edges::border::on_border;
use crate::vision::edges::quantization::Quantization;
use crate::vision::surface::Domain;

/// Steps in one unit of effort. A step is about one evaluation of a cubic map for one sample.
const STEPS_PER_UNIT: u64 = 1000;

/// Fits a map to samples of its contour.
///
/// Fails with [`NoFit`](crate::Status::NoFit) unless the map meets the noise level, and with
/// [`GuessNeeded`](crate::Status::GuessNeeded) without a start for a degree above 3, or above 2
/// for an opaque surface.
pub fn fit(samples: &Samples, options: &FitOptions<'_>, control: &mut Control<'_>) -> Result<Fit> {
    options.check()?;
    control.work().set_limit(options.effort_limit(), STEPS_PER_UNIT);
    let camera = options.camera.filter(|camera| camera.has_distortion());
    let on_border = on_border(&samples.points)?;
    let (mut points, mut kept) = (Buffer::with_capacity(samples.len())?, Buffer::new());
    for (sample, &on_border) in samples.points.iter().zip(&on_border) {
        let point = camera
            .map_or(Some(*sample), |camera| sample.undistorted(camera))
            .filter(|_| !on_border);
        kept.push(point.is_some())?;
        points.extend(point)?;
    }
    let mut found = match options.opaque {
        Some(domain) => opaque::fit(&points, domain == Domain::Triangle, options, control)?,
        None => translucent::fit(&points, Quantization::of(&samples.points), options, control)?,
    };
    let mut inliers = found.inliers.iter();
    kept.iter_mut().for_each(|kept| *kept = *kept && inliers.next() == Some(&true));
    found.inliers = kept;
    if let Some(camera) = camera {
        let lines = found.seen.iter_mut().chain(found.hidden.iter_mut());
        lines.flat_map(|line| line.iter_mut()).for_each(|pixel| *pixel = camera.distort(*pixel));
    }
    Ok(found)
}
