//! Finds the masks, or the outlines, in a capture's folder.

use super::files::{self, IMAGE_FOLDERS, MASK_FOLDERS, PICTURES, parent};
use super::matching::{self, Matches};
use super::model::{Key, Model};
use crate::failure::Failure;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

/// The masks that nerfstudio has scaled down, which serve if there are no others.
const SCALED_FOLDERS: [&str; 3] = ["masks_2", "masks_4", "masks_8"];

/// The files that may be views, and the image of each.
pub fn find(folder: &Path, model: &Model) -> Result<(Vec<PathBuf>, Matches), Failure> {
    let listed = (0..).zip(&model.images).filter(|(_, image)| image.mask != Path::new(""));
    let listed: (Vec<_>, Matches) =
        listed.map(|(i, image)| (folder.join(&image.mask), Some(i))).unzip();
    if listed.0.iter().any(|mask| mask.exists()) {
        return Ok(listed);
    }
    let with_images = |views: Vec<PathBuf>| {
        let matches = matching::images_of(&views, model, true)?;
        Ok((views, matches))
    };
    for names in [&MASK_FOLDERS[..]].into_iter().chain(SCALED_FOLDERS.chunks(1)) {
        let found = names.iter().map(|name| folder.join(name)).filter(|path| path.is_dir());
        match &Vec::from_iter(found)[..] {
            [] => {}
            [masks] => return with_images(views(&files::list_deep(masks)?, model)),
            several => {
                let message =
                    format!("it has several folders of masks: {}", files::enumerate(several));
                return Err(Failure::usage(message).hint("give one as the FOLDER, with --cameras"));
            }
        }
    }
    if let Some(mask) = listed.0.first().filter(|_| model.folder.as_deref() == Some(folder)) {
        return Err(Failure::usage(format_args!("its mask {} does not exist", mask.display())));
    }
    // The images themselves, where the model says or in their usual folders; or a folder of masks.
    let own: BTreeSet<_> = model.images.iter().map(|image| parent(&image.name)).collect();
    let mut places =
        vec![Vec::from_iter(own.iter().map(|own| folder.join(own))), vec![folder.into()]];
    places.extend(
        IMAGE_FOLDERS.map(|name| own.iter().map(|own| folder.join(name).join(own)).collect()),
    );
    for place in places {
        let listed =
            place.iter().map(|folder| files::list(folder)).collect::<Result<Vec<_>, _>>()?;
        let views = views(&listed.concat(), model);
        let has_match = || {
            Ok::<_, Failure>(matching::by_name(&views, &model.images)?.iter().any(Option::is_some))
        };
        if model.key != Key::Name && !views.is_empty() || has_match()? {
            return with_images(views);
        }
    }
    Ok(Default::default())
}

/// The pictures, and the tables that may be outlines. Only their names could tell those from others.
fn views(listed: &[PathBuf], model: &Model) -> Vec<PathBuf> {
    let pictures = files::with_ending(listed, PICTURES);
    if model.key == Key::Name || pictures.is_empty() {
        files::with_ending(listed, &[PICTURES, &["csv"]].concat())
    } else {
        pictures
    }
}
