//! Reads the views of a capture, each with its camera.

use crate::failure::Failure;
use crate::input::{cameras, views};
use crate::options::{Options, scope};
use planarmap::Control;
use planarmap::contour::views::View;
use std::path::PathBuf;

#[derive(clap::Args)]
#[group(id = "capture")]
pub struct Arguments {
    /// Outlines in CSV, or masks in PNG or JPEG; each has its camera beside it, ending in .camera
    #[arg(required = true, value_name = "VIEW")]
    views: Vec<PathBuf>,
    /// The cameras of all views: COLMAP's text model, or one file that has them in order
    #[arg(long, value_name = "PATH")]
    cameras: Option<PathBuf>,
    /// The pictures' width and height: stretches on their frame are no outline
    #[arg(long, value_name = "W,H", value_parser = frame)]
    frame: Option<[u32; 2]>,
}

fn frame(text: &str) -> Result<[u32; 2], &'static str> {
    let side = |digits: &str| digits.trim().parse().ok().filter(|&side| side > 0);
    let sides =
        text.split_once([',', 'x']).and_then(|(width, height)| Some([side(width)?, side(height)?]));
    sides.ok_or("it must be two whole numbers, such as 1024,768")
}

pub struct Capture {
    pub views: Vec<View>,
    /// The file of each view.
    pub paths: Vec<PathBuf>,
}

impl Arguments {
    pub fn read(&self, options: &Options, control: &mut Control<'_>) -> Result<Capture, Failure> {
        let calibrations = cameras::of_views(&self.views, self.cameras.as_deref())?;
        let (mut views, mut are_all_masks) = (Vec::new(), true);
        for (path, camera) in self.views.iter().zip(&calibrations) {
            let (view, is_mask) = views::read(path, camera, self.frame, options, control)?;
            views.push(view);
            are_all_masks &= is_mask;
        }
        if options.columns.is_some() && are_all_masks {
            scope::note_no_effect("columns", "on masks");
        }
        Ok(Capture { views, paths: self.views.clone() })
    }
}
