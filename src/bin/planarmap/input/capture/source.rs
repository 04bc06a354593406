//! Finds where a capture keeps its cameras.

use super::files;
use crate::failure::Failure;
use std::path::{Path, PathBuf};

/// The names of the file with K, and of a list of poses beside it, without their endings.
pub const INTRINSICS: [&str; 4] = ["k", "intrinsics", "intrinsic", "camera_matrix"];
pub const POSES: [&str; 4] = ["poses", "trajectory", "groundtruth", "extrinsics"];
const TEXTS: &[&str] = &["txt", "csv", "tum", "yml", "yaml", "xml", "json"];

pub enum Source {
    /// The folder of a model, or its file of images.
    Colmap(PathBuf),
    /// One file with all cameras; or their poses or their K, with the other beside it.
    File(PathBuf),
    /// A camera for each view, under its name.
    Cameras(Vec<PathBuf>),
}

impl Source {
    /// What `--cameras` names.
    pub fn named(path: &Path) -> Result<Self, Failure> {
        let is_part = ["images", "cameras"].contains(&&*files::stem(path));
        let images = path.with_file_name(files::name(path).replace("cameras", "images"));
        if is_part && files::has_ending(path, &["txt", "bin"]) && images.exists() {
            Ok(Self::Colmap(images))
        } else if let Some(model) =
            [path.into(), path.join("0")].into_iter().find(|at| is_colmap(at))
        {
            Ok(Self::Colmap(model))
        } else if path.is_dir() {
            Self::find(path)
        } else {
            Ok(Self::File(path.into()))
        }
    }

    /// The one source in a folder.
    pub fn find(folder: &Path) -> Result<Self, Failure> {
        let listed = files::list(folder)?;
        let mut found = usual(folder, &listed)?;
        // These often lie beside one of the others, which was made from them.
        if found.is_empty() {
            found.extend(
                Some(folder.join("colmap/sparse/0"))
                    .filter(|model| is_colmap(model))
                    .map(Self::Colmap),
            );
        }
        if found.is_empty() {
            found.extend(named_in(folder, INTRINSICS)?.into_iter().map(Self::File));
        }
        if found.is_empty() {
            found.extend(
                files::with_ending(&listed, &["yml", "yaml", "xml"]).into_iter().map(Self::File),
            );
        }
        if found.len() > 1 {
            let names = files::enumerate(&Vec::from_iter(found.iter().map(Self::path)));
            let failure = Failure::usage(format_args!("it has several sets of cameras: {names}"));
            return Err(failure.context(folder.display()).hint("choose one with --cameras"));
        }
        let failure = Failure::usage(
            "it has no cameras: there is no sparse/0, transforms.json, *_par.txt, cameras.npz, \
             K.txt or *.camera",
        );
        found.pop().ok_or_else(|| failure.context(folder.display()).hint("or give --cameras"))
    }

    /// For messages.
    pub fn path(&self) -> PathBuf {
        match self {
            Self::Colmap(path) | Self::File(path) => path.clone(),
            Self::Cameras(paths) => paths[0].with_file_name("*.camera"),
        }
    }
}

fn is_colmap(folder: &Path) -> bool {
    ["images.bin", "images.txt"].iter().any(|images| {
        let cameras = images.replace("images", "cameras");
        folder.join(images).exists() && folder.join(cameras).exists()
    })
}

/// Each source that a program leaves under a fixed name.
fn usual(folder: &Path, listed: &[PathBuf]) -> Result<Vec<Source>, Failure> {
    let sparse = folder.join("sparse");
    // COLMAP numbers the models of a scene that fell apart. Other programs take the first.
    let first = files::list(&sparse)?
        .into_iter()
        .find(|model| is_colmap(model) && files::number(model).is_some());
    let models = [folder.into(), sparse].into_iter().filter(|model: &PathBuf| is_colmap(model));
    let mut found = Vec::from_iter(models.chain(first).map(Source::Colmap));

    let existing = |names: [&str; 2]| {
        names.map(|name| folder.join(name)).into_iter().filter(|path| path.exists())
    };
    found.extend(existing(["transforms.json", "transforms_train.json"]).next().map(Source::File));
    let mut archives = Vec::from_iter(existing(["cameras.npz", "cameras_sphere.npz"]));
    archives.dedup_by(|a, b| {
        let read = |path| super::npz::read(&crate::input::bytes(path)?);
        read(a).is_ok_and(|a| read(b).is_ok_and(|b| a == b))
    });
    found.extend(archives.into_iter().map(Source::File));

    let lists = listed.iter().filter(|path| files::name(path).ends_with("_par.txt"));
    found.extend(lists.cloned().map(Source::File));
    if !named_in(folder, INTRINSICS)?.is_empty() {
        found.extend(named_in(folder, POSES)?.into_iter().map(Source::File));
    }
    let cameras = files::with_ending(listed, &["camera"]);
    found.extend((!cameras.is_empty()).then_some(Source::Cameras(cameras)));
    Ok(found)
}

/// The text files in a folder that have one of these names.
pub fn named_in(folder: &Path, stems: [&str; 4]) -> Result<Vec<PathBuf>, Failure> {
    let mut found = files::with_ending(&files::list(folder)?, TEXTS);
    found.retain(|path| stems.contains(&&*files::stem(path).to_lowercase()));
    Ok(found)
}
