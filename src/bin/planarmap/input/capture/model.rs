//! Reads all the cameras of a capture.

use super::files::{self, IMAGE_FOLDERS, PICTURES, parent};
use super::npz;
use super::source::{self, INTRINSICS, POSES, Source};
use crate::failure::Failure;
use crate::input::{self, cameras};
use crate::pictures::Picture;
use planarmap::camera::Camera;
use planarmap::text::{self, Calibration};
use std::path::{Path, PathBuf};

/// A photograph of the capture.
pub struct Image {
    pub camera: Camera,
    /// The size that the camera was calibrated for.
    pub frame: Option<[u32; 2]>,
    /// Its path and that of its mask, as the model has them, or nothing.
    pub name: PathBuf,
    pub mask: PathBuf,
}

impl From<&Calibration> for Image {
    fn from(calibration: &Calibration) -> Self {
        // The model may have been written on Windows.
        let path = |text: &str| PathBuf::from(text.replace('\\', "/").trim_start_matches("./"));
        let (name, mask) = (path(calibration.name.as_str()), path(calibration.mask.as_str()));
        Self { camera: calibration.camera, frame: calibration.frame, name, mask }
    }
}

/// What tells a model's images apart.
#[derive(Default, PartialEq)]
pub enum Key {
    /// The names of their files.
    #[default]
    Name,
    /// Their numbers. Any names are those of the photographs beside the model.
    Number,
    /// Their order. Any names, such as `cam0`, need not be those of files.
    Order,
}

#[derive(Default)]
pub struct Model {
    pub images: Vec<Image>,
    /// Where its paths start, if it is one file.
    pub folder: Option<PathBuf>,
    pub key: Key,
    /// A file that gives an angle of view, and has to be read again for the size of the pictures.
    angles: Option<Vec<u8>>,
    /// The size that it was last read for.
    last_frame: Option<[u32; 2]>,
}

fn images(calibrations: &[Calibration]) -> Vec<Image> {
    calibrations.iter().map(Image::from).collect()
}

impl Model {
    pub fn read(source: &Source) -> Result<Self, Failure> {
        let images = match source {
            Source::File(path) => {
                return Ok(Self { folder: Some(parent(path).into()), ..Self::read_file(path)? });
            }
            Source::Colmap(path) => read_colmap(path)?,
            Source::Cameras(paths) => {
                let read = |path: &PathBuf| Ok(named_after(path, &cameras::read_with_pose(path)?));
                paths.iter().map(read).collect::<Result<_, Failure>>()?
            }
        };
        Ok(Self::of(images))
    }

    /// The camera beside each view, in their order.
    pub fn beside(views: &[PathBuf]) -> Result<Self, Failure> {
        let camera = |view: &PathBuf| match view.with_extension("camera") {
            path if path.exists() => Ok(path),
            path => {
                let message = format!("its camera {} does not exist", path.display());
                Err(Failure::usage(message).context(view.display()).hint("or give --cameras"))
            }
        };
        Self::read(&Source::Cameras(views.iter().map(camera).collect::<Result<_, _>>()?))
    }

    fn of(images: Vec<Image>) -> Self {
        Self { images, ..Self::default() }
    }

    fn of_list(calibrations: &[Calibration]) -> Self {
        let images = images(calibrations);
        let is_file = |Image { name, .. }: &Image| {
            files::has_ending(name, PICTURES) || name.components().count() > 1
        };
        let key = if images.iter().any(is_file) { Key::Name } else { Key::Order };
        Self { key, ..Self::of(images) }
    }

    fn read_file(path: &Path) -> Result<Self, Failure> {
        let bytes = input::bytes(path)?;
        let in_file = |error| Failure::from(error).context(input::name(path));
        if npz::is_archive(&bytes) {
            return Self::read_npz(&bytes, parent(path)).map_err(|why| why.context(path.display()));
        }
        let read = text::read_cameras(&bytes);
        let is_pose = |one: &Calibration| {
            one.has_pose && !one.camera.has_distortion() && npz::is_pose(&one.camera.matrix())
        };
        if read.is_err() && text::needs_frame(&bytes) {
            // For their names. Any size will do.
            let named = text::read_cameras_for(&bytes, [1, 1]).map_err(in_file)?;
            let images = named.iter().map(|one| Image { frame: None, ..one.into() }).collect();
            return Ok(Self { angles: Some(bytes), ..Self::of(images) });
        } else if read.as_ref().map_or(true, |all| all.iter().all(is_pose))
            && let [intrinsics] = &source::named_in(parent(path), INTRINSICS)?[..]
        {
            match text::read_poses(&bytes, &input::bytes(intrinsics)?) {
                Ok(posed) => return Ok(Self::of_list(&posed)),
                Err(error)
                    if read.is_ok()
                        || source::named_in(parent(path), POSES)?.contains(&path.into()) =>
                {
                    return Err(in_file(error));
                }
                Err(_) => {}
            }
        }
        let read = read.map_err(in_file)?;
        if matches!(&read[..], [only] if !only.has_pose)
            && let Some(model) = read_poses_beside(path, &bytes)?
        {
            return Ok(model);
        }
        read.iter().try_for_each(|camera| cameras::check_pose(camera, path))?;
        Ok(Self::of_list(&read))
    }

    fn read_npz(bytes: &[u8], folder: &Path) -> Result<Self, Failure> {
        let matrices = npz::read(bytes)?;
        let mut names = Vec::new();
        for name in IMAGE_FOLDERS {
            let found = files::with_ending(&files::list(&folder.join(name))?, PICTURES);
            if found.len() == matrices.len() {
                names = found.iter().map(|path| Path::new(name).join(files::name(path))).collect();
            }
        }
        let mut names = names.into_iter();
        let image = |matrix| {
            let (camera, name) = (Camera::from_matrix(matrix)?, names.next().unwrap_or_default());
            Ok(Image { camera, frame: None, name, mask: PathBuf::new() })
        };
        let images = matrices.into_iter().map(image).collect::<Result<_, Failure>>()?;
        Ok(Self { key: Key::Number, ..Self::of(images) })
    }

    /// The size that an image's camera is for: as the model says, or else that of its photograph.
    pub fn frame(&self, index: usize) -> Option<[u32; 2]> {
        let Image { frame, name, .. } = &self.images[index];
        let Some(root) = &self.folder else { return *frame };
        let name = match files::has_ending(name, PICTURES) {
            true => name.clone(),
            // Blender's scenes leave out the ending.
            false if self.angles.is_some() => format!("{}.png", name.display()).into(),
            false => return *frame,
        };
        let folders = [""].into_iter().chain(IMAGE_FOLDERS);
        let mut paths = folders.map(|folder| root.join(folder).join(&name));
        frame.or_else(|| Picture::size_of(&input::bytes(&paths.find(|path| path.is_file())?).ok()?))
    }

    /// An image's camera, where the picture has the size `frame`.
    pub fn camera(&mut self, index: usize, frame: Option<[u32; 2]>) -> Result<Camera, Failure> {
        let Some(bytes) = &self.angles else { return Ok(self.images[index].camera) };
        let unknown =
            || Failure::usage("its camera needs the size of the picture").hint("give --frame");
        let frame = frame.ok_or_else(unknown)?;
        if self.last_frame != Some(frame) {
            let read = text::read_cameras_for(bytes, frame)?;
            self.images.iter_mut().zip(&read).for_each(|(image, read)| image.camera = read.camera);
            self.last_frame = Some(frame);
        }
        Ok(self.images[index].camera)
    }
}

fn named_after(path: &Path, calibration: &Calibration) -> Image {
    Image { name: files::stem(path).into(), mask: PathBuf::new(), ..calibration.into() }
}

/// COLMAP itself reads the binary files of a folder that has both.
fn read_colmap(path: &Path) -> Result<Vec<Image>, Failure> {
    let is_part = path.is_file();
    let folder = if is_part { parent(path) } else { path };
    let parts = |ending| ["cameras", "images"].map(|name| folder.join(name).with_extension(ending));
    let has = |ending| parts(ending).iter().all(|part| part.exists());
    let is_binary = if is_part { files::has_ending(path, &["bin"]) } else { has("bin") };
    if is_binary && has("txt") {
        input::record(path, &["the binary model is read, and not the text beside it"]);
    }
    let [cameras, listed] = parts(if is_binary { "bin" } else { "txt" });
    let model = text::read_colmap(&input::bytes(&cameras)?, &input::bytes(&listed)?);
    Ok(images(&model.map_err(|error| Failure::from(error).context(path.display()))?))
}

/// The cameras of the file with K, from a list of poses beside it or else from a file for each view.
fn read_poses_beside(path: &Path, intrinsics: &[u8]) -> Result<Option<Model>, Failure> {
    let read = |poses: &Path| input::parse(poses, |bytes| text::read_poses(bytes, intrinsics));
    if let [list] = &source::named_in(parent(path), POSES)?[..] {
        return Ok(Some(Model::of_list(&read(list)?)));
    }
    let (mut found, mut others) = (Vec::new(), Vec::new());
    for file in files::with_ending(&files::list(parent(path))?, &["txt"]) {
        match read(&file).as_deref() {
            _ if file.file_name() == path.file_name() => {}
            Ok([pose]) => found.push(named_after(&file, pose)),
            _ => others.push(file),
        }
    }
    if !found.is_empty() && !others.is_empty() {
        input::record(
            path,
            &[format!("left out {}: not one pose [R t]", files::enumerate(&others))],
        );
    }
    Ok((!found.is_empty()).then(|| Model::of(found)))
}
