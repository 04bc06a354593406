//! Reads the views of a capture, each with its camera. docs/captures.md gives the rules.

mod files;
mod masks;
mod matching;
mod model;
mod npz;
mod source;
mod view;

use crate::failure::Failure;
use crate::input;
use crate::options::{Options, scope};
use crate::pictures::Label;
use model::Model;
use planarmap::Control;
use planarmap::contour::views::View;
use source::Source;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[group(id = "capture")]
pub struct Arguments {
    /// Masks, or outlines in CSV, each with its camera beside it, ending in .camera; or the folder of
    /// a capture, as COLMAP, nerfstudio, Blender, Middlebury or IDR has it
    #[arg(required = true, value_name = "VIEW|FOLDER")]
    views: Vec<PathBuf>,
    /// The cameras of all views: one file, or the folder of a model or a capture
    #[arg(long, value_name = "PATH")]
    cameras: Option<PathBuf>,
    /// The pictures' width and height: stretches on their frame are no outline
    #[arg(long, value_name = "W,H", value_parser = frame)]
    frame: Option<[u32; 2]>,
    /// The classes of the object in the masks: grey levels, indices of a palette, or colours as #rrggbb
    #[arg(long, value_name = "A,B,...", value_delimiter = ',')]
    labels: Vec<Label>,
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

/// Each view, with the index of its image.
type Pairs = Vec<(PathBuf, usize)>;

impl Arguments {
    pub fn read(&self, options: &Options, control: &mut Control<'_>) -> Result<Capture, Failure> {
        let source = self.cameras.as_deref().map(Source::named).transpose()?;
        let (mut model, pairs) = match (&self.views[..], source) {
            ([folder], Some(source)) if folder.is_dir() => pair_folder(folder, &source)?,
            ([folder], None) if folder.is_dir() => pair_folder(folder, &Source::find(folder)?)?,
            (views, Some(source)) => pair_views(views, &source)?,
            (views, None) => (Model::beside(views)?, views.iter().cloned().zip(0..).collect()),
        };
        let (mut views, mut paths, mut masks) = (Vec::new(), Vec::new(), 0);
        // Most notes hold for many views, and are given once.
        let mut notes: Vec<(String, Vec<PathBuf>)> = Vec::new();
        let settings = view::Settings { frame: self.frame, labels: &self.labels, options };
        for (path, image) in pairs {
            let read = view::read(&path, &mut model, image, &settings, control)?;
            for note in read.notes {
                match notes.iter_mut().find(|known| known.0 == note) {
                    Some(known) => known.1.push(path.clone()),
                    None => notes.push((note, vec![path.clone()])),
                }
            }
            masks += usize::from(read.is_mask);
            views.push(read.view);
            paths.push(path);
        }
        for (note, paths) in notes {
            let also = if paths.len() > 1 { "; so too in " } else { "" };
            input::record(&paths[0], &[format!("{note}{also}{}", files::enumerate(&paths[1..]))]);
        }
        if options.columns.is_some() && masks == views.len() {
            scope::note_no_effect("columns", "on masks");
        }
        if !self.labels.is_empty() && masks == 0 {
            scope::note_no_effect("labels", "on outlines");
        }
        Ok(Capture { views, paths })
    }
}

/// A view that was asked for by name must have an image.
fn pair_views(views: &[PathBuf], source: &Source) -> Result<(Model, Pairs), Failure> {
    let model = Model::read(source)?;
    let matches = matching::images_of(views, &model, false);
    let matches = matches.map_err(|why| why.context(source.path().display()))?;
    let pair = |(view, image): (&PathBuf, Option<usize>)| {
        let failure = || {
            let failure = Failure::usage("the model has no image of this name and folder");
            failure.context(view.display()).hint("give their FOLDER to leave out such views")
        };
        Ok((view.clone(), image.ok_or_else(failure)?))
    };
    let pairs = views.iter().zip(matches).map(pair).collect::<Result<_, Failure>>()?;
    Ok((model, pairs))
}

/// The views in a folder that have an image, in the order of their names.
fn pair_folder(folder: &Path, source: &Source) -> Result<(Model, Pairs), Failure> {
    let (model, cameras) = (Model::read(source)?, files::enumerate(&[source.path()]));
    let (views, matches) = masks::find(folder, &model).map_err(|why| why.context(&cameras))?;
    let (mut pairs, mut strays, mut is_seen) =
        (Pairs::new(), Vec::new(), vec![false; model.images.len()]);
    for (view, image) in views.into_iter().zip(matches) {
        match image {
            Some(image) => {
                is_seen[image] = true;
                pairs.push((view, image));
            }
            None => strays.push(view),
        }
    }
    let unseen = model.images.iter().zip(is_seen).filter(|pair| !pair.1).map(|pair| &pair.0.name);
    let unseen = files::enumerate(&Vec::from_iter(unseen));
    if pairs.is_empty() {
        let images = if model.key == model::Key::Name { &unseen } else { &cameras };
        let failure = Failure::usage(format_args!("it has no masks for {images}"));
        return Err(failure
            .context(folder.display())
            .hint("put them in masks/, under the images' names"));
    }
    pairs
        .sort_by_cached_key(|(view, _)| (files::parent(view).to_owned(), files::natural_key(view)));
    let strays = files::enumerate(&strays);
    let notes = [
        Some(format!("the cameras are those of {cameras}")),
        (!strays.is_empty()).then(|| format!("left out {strays}: the model has no such image")),
        (!unseen.is_empty()).then(|| format!("left out {unseen}: there is no such mask")),
    ];
    input::record(folder, &Vec::from_iter(notes.into_iter().flatten()));
    Ok((model, pairs))
}
