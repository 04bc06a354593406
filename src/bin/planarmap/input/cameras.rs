//! Finds the camera of each view: beside it, in one file, or in COLMAP's model.

use crate::failure::Failure;
use crate::input;
use planarmap::text::{self, Calibration};
use std::path::{Path, PathBuf};

/// The first camera in a file. Those of one OpenCV calibration all have the same lens.
pub fn read(path: &Path) -> Result<Calibration, Failure> {
    Ok(input::parse(path, text::read_cameras)?.swap_remove(0))
}

/// A camera with a pose for each view.
pub fn of_views(views: &[PathBuf], model: Option<&Path>) -> Result<Vec<Calibration>, Failure> {
    let Some(model) = model else { return views.iter().map(|view| read_beside(view)).collect() };
    if let Some(folder) = colmap_folder(model) {
        return match_by_name(views, read_colmap(folder)?);
    }
    let cameras: Vec<_> = input::parse(model, text::read_cameras)?.into_iter().collect();
    cameras.iter().try_for_each(|camera| check_pose(camera, model))?;
    if cameras.len() != views.len() {
        let (found, needed) = (cameras.len(), views.len());
        let message = format!("it holds {found} cameras, and there are {needed} views");
        return Err(Failure::usage(message).context(model.display()));
    }
    Ok(cameras)
}

fn read_beside(view: &Path) -> Result<Calibration, Failure> {
    let path = view.with_extension("camera");
    if !path.exists() {
        let message = format!("its camera {} does not exist", path.display());
        return Err(Failure::usage(message).context(view.display()).hint("or give --cameras"));
    }
    read_with_pose(&path)
}

/// The one camera in a file, which must have a pose.
pub fn read_with_pose(path: &Path) -> Result<Calibration, Failure> {
    let camera = input::parse(path, text::read_camera)?;
    check_pose(&camera, path)?;
    Ok(camera)
}

fn check_pose(camera: &Calibration, path: &Path) -> Result<(), Failure> {
    if camera.has_pose {
        return Ok(());
    }
    let message = "it does not say where the camera stands: add `R` or `rvec`, and `t`";
    Err(Failure::usage(message).context(path.display()))
}

/// The folder of a model that is named by that folder, or by its images.txt.
fn colmap_folder(model: &Path) -> Option<&Path> {
    let is_part = ["images.txt", "cameras.txt"].iter().any(|name| model.ends_with(name))
        && model.with_file_name("images.txt").exists();
    if model.is_dir() { Some(model) } else { model.parent().filter(|_| is_part) }
}

fn read_colmap(folder: &Path) -> Result<Vec<Calibration>, Failure> {
    if folder.join("images.bin").exists() && !folder.join("images.txt").exists() {
        let failure = Failure::usage("the model is binary").context(folder.display());
        return Err(failure.hint("run `colmap model_converter --output_type TXT` first"));
    }
    let bytes = |name| input::bytes(&folder.join(name));
    let model = text::read_colmap(&bytes("cameras.txt")?, &bytes("images.txt")?);
    Ok(model.map_err(|error| Failure::from(error).context(folder.display()))?.into_iter().collect())
}

/// The view `a/b.png` belongs to the image `b.jpg`, and so does `a/b.jpg.png`, as COLMAP names masks.
fn match_by_name(
    views: &[PathBuf],
    mut images: Vec<Calibration>,
) -> Result<Vec<Calibration>, Failure> {
    let mut take = |view: &PathBuf| {
        let stem = view.with_extension("");
        let matching = |shorten: fn(&Path) -> PathBuf| -> Vec<usize> {
            let name = |i: usize| shorten(Path::new(images[i].name.as_str()));
            let is_match =
                |name: PathBuf| stem.ends_with(name.with_extension("")) || stem.ends_with(name);
            (0..images.len()).filter(|&i| is_match(name(i))).collect()
        };
        let mut found = matching(Path::to_owned);
        if found.is_empty() {
            found = matching(|name| name.file_name().unwrap_or_default().into());
        }
        let problem = match found[..] {
            [index] => return Ok(images.swap_remove(index)),
            [] => "the model has no image of this name, or another view took it",
            _ => "the model has several images of this name",
        };
        Err(Failure::usage(problem).context(view.display()))
    };
    views.iter().map(&mut take).collect()
}
