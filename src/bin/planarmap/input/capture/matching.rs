//! Gives each view its own image of a model, or none.

use super::files::{self, IMAGE_FOLDERS, MASK_FOLDERS, parent};
use super::model::{Image, Key, Model};
use crate::failure::Failure;
use crate::input;
use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

/// What people add to an image's name for its mask.
const SUFFIXES: [&str; 3] = ["_mask", "-mask", ".mask"];
const PREFIX: &str = "mask_";

/// The index of each view's image.
pub type Matches = Vec<Option<usize>>;

/// `is_sorted` says that the order of the views is only that of their names, and not the user's.
pub fn images_of(views: &[PathBuf], model: &Model, is_sorted: bool) -> Result<Matches, Failure> {
    if model.key == Key::Number {
        return by_number(views, &model.images);
    }
    let matches = by_name(views, &model.images)?;
    if model.key == Key::Name || matches.iter().any(Option::is_some) {
        return Ok(matches);
    }
    check_count(views, &model.images)?;
    if is_sorted {
        note_order(views);
    }
    Ok((0..views.len()).map(Some).collect())
}

fn check_count(views: &[PathBuf], images: &[Image]) -> Result<(), Failure> {
    let (found, needed) = (images.len(), views.len());
    let message = format!("it holds {found} cameras, and there are {needed} views");
    (found == needed).then_some(()).ok_or_else(|| Failure::usage(message))
}

/// A program that sorts letter by letter has `10` before `2`.
fn note_order(sorted: &[PathBuf]) {
    if let Some([first, second]) = sorted.windows(2).find(|pair| pair[0] > pair[1]) {
        let note = format!("it is taken to come before {}", files::enumerate(&[second]));
        input::record(first, &[note]);
    }
}

/// A view that has an image's name.
#[derive(Clone, Copy)]
struct Candidate<'a> {
    image: usize,
    /// How many of the folders around the two have the same names, from the innermost on.
    depth: usize,
    /// Whether those are all the image's folders.
    is_whole: bool,
    /// Whether the view's name holds the image's ending too, as COLMAP names masks.
    has_ending: bool,
    /// The view's folder beyond those.
    root: &'a Path,
}

impl<'a> Candidate<'a> {
    fn new(view: &'a Path, name: &Path, image: usize, has_ending: bool) -> Self {
        let pairs = parent(view).iter().rev().zip(parent(name).iter().rev());
        let depth = pairs.take_while(|(own, other)| own == other).count();
        let root = view.ancestors().nth(depth + 1).unwrap_or(view);
        Self { image, depth, is_whole: depth == parent(name).iter().count(), has_ending, root }
    }

    fn rank(&self) -> (usize, bool, bool) {
        (self.depth, self.is_whole, self.has_ending)
    }
}

/// The image `a/b.jpg` belongs to the view `a/b.jpg.png` or `a/b.png` in any folder, and failing that
/// to `b.png`, unless the other views show that folders tell images apart.
pub fn by_name(views: &[PathBuf], images: &[Image]) -> Result<Matches, Failure> {
    let mut named: HashMap<String, Vec<(usize, bool)>> = HashMap::new();
    for (index, Image { name, .. }) in images.iter().enumerate() {
        named.entry(files::name(name)).or_default().push((index, true));
        // The 5 of `time_0.5` is no ending.
        if name
            .extension()
            .is_some_and(|end| !end.as_encoded_bytes().iter().all(u8::is_ascii_digit))
        {
            named.entry(files::stem(name)).or_default().push((index, false));
        }
    }
    let mut best = Vec::new();
    for view in views {
        let stem = files::stem(view);
        let bare = SUFFIXES.iter().filter_map(|suffix| stem.strip_suffix(suffix));
        let mut keys = [&*stem].into_iter().chain(bare).chain(stem.strip_prefix(PREFIX));
        let found = keys.find_map(|key| named.get(key)).into_iter().flatten();
        let candidate =
            |&(i, has_ending): &(usize, bool)| Candidate::new(view, &images[i].name, i, has_ending);
        let mut found = Vec::from_iter(found.map(candidate));
        let top = found.iter().map(Candidate::rank).max();
        found.retain(|candidate| Some(candidate.rank()) == top);
        best.push(found);
    }

    // For each folder of the model, the most folders that one of its images shares with a view.
    let mut depths: HashMap<&Path, usize> = HashMap::new();
    let unique = || best.iter().filter(|found| found.len() == 1).flatten();
    for candidate in unique() {
        let depth = depths.entry(parent(&images[candidate.image].name)).or_default();
        *depth = candidate.depth.max(*depth);
    }
    let roots: HashSet<&Path> = unique().map(|candidate| candidate.root).collect();
    let folders: HashSet<_> = images.iter().flat_map(|image| parent(&image.name)).collect();
    let is_elsewhere = |&Candidate { image, depth, is_whole, root, .. }: &Candidate<'_>| {
        let folder = parent(&images[image].name);
        let is_outdone = depths.get(folder).is_some_and(|&most| depth < most);
        let is_in_another = depth == 0 && root.file_name().is_some_and(|own| folders.contains(own));
        let is_below_others = root
            .ancestors()
            .skip(1)
            .any(|outer| outer.file_name().is_some() && roots.contains(outer));
        // The folders within `masks` are those within `images`.
        let is_unlike = !is_whole
            && MASK_FOLDERS.contains(&&*files::name(parent(root)))
            && !IMAGE_FOLDERS.contains(&&*files::name(folder));
        is_outdone || is_in_another || is_below_others || is_unlike
    };

    let (mut matches, mut owners) = (Vec::new(), HashMap::new());
    for (view, found) in views.iter().zip(&best) {
        let found =
            Vec::from_iter(found.iter().filter(|one| !is_elsewhere(one)).map(|one| one.image));
        let names = || files::enumerate(&Vec::from_iter(found.iter().map(|&i| &images[i].name)));
        let problem = match found[..] {
            [] => None,
            [image] => owners.insert(image, view).map(|other| {
                format!("the image {} has another view too, {}", names(), other.display())
            }),
            _ => Some(format!("the model has several images of this name: {}", names())),
        };
        if let Some(problem) = problem {
            return Err(Failure::usage(format_args!("{}: {problem}", view.display())));
        }
        matches.push(found.first().copied());
    }
    Ok(matches)
}

/// IDR and NeuS sort their masks by name, and number them from 0. Where some are missing, only the
/// photographs can show which.
fn by_number(views: &[PathBuf], images: &[Image]) -> Result<Matches, Failure> {
    let mut order = Vec::from_iter(0..views.len());
    if views.iter().all(|view| files::number(view).is_some()) {
        order.sort_by_cached_key(|&k| files::natural_key(&views[k]));
    }
    let numbers = order
        .iter()
        .zip(images)
        .filter_map(|(&k, image)| Some(files::number(&views[k])? - files::number(&image.name)?));
    if views.len() == images.len() && HashSet::<i64>::from_iter(numbers).len() <= 1 {
        note_order(&Vec::from_iter(order.iter().map(|&k| views[k].clone())));
        let mut matches = vec![None; views.len()];
        order.iter().enumerate().for_each(|(rank, &k)| matches[k] = Some(rank));
        return Ok(matches);
    }
    let matches = by_name(views, images)?;
    if matches.iter().any(Option::is_some) {
        return Ok(matches);
    }
    // DTU's photograph 000007.png has the mask 007.png.
    let same_number = |view: &PathBuf| {
        let number = files::number(view)?;
        images.iter().position(|image| files::number(&image.name) == Some(number))
    };
    let matches = Vec::from_iter(views.iter().map(same_number));
    if HashSet::<&usize>::from_iter(matches.iter().flatten()).len() == views.len() {
        return Ok(matches);
    }
    check_count(views, images)?;
    Err(Failure::usage("the numbers of the masks are not those of the photographs"))
}

#[cfg(test)]
mod tests {
    use super::{Image, by_name};
    use planarmap::camera::Camera;

    /// The image of each view, or `-`.
    fn matched(views: &str, names: &str) -> String {
        let camera =
            Camera::from_matrix([[1., 0., 0., 0.], [0., 1., 0., 0.], [0., 0., 1., 1.]]).unwrap();
        let image = |name: &str| Image { camera, frame: None, name: name.into(), mask: "".into() };
        let images = Vec::from_iter(names.split(' ').map(image));
        let matches = by_name(&Vec::from_iter(views.split(' ').map(Into::into)), &images).unwrap();
        let name = |found: Option<usize>| found.map_or("-", |i| images[i].name.to_str().unwrap());
        Vec::from_iter(matches.into_iter().map(name)).join(" ")
    }

    #[test]
    fn no_view_gets_another_images_camera() {
        for (views, names, expected) in [
            ("m/1.png m/0_mask.png", "images/0.jpg images/1.jpg", "images/1.jpg images/0.jpg"),
            ("x/0.png y/1.png", "0.jpg 1.jpg", "0.jpg 1.jpg"),
            ("m/0.png.png m/0.jpg.png", "0.jpg 0.png", "0.png 0.jpg"),
            ("m/top/0.jpg.png m/0.jpg.png", "0.jpg top/0.jpg", "top/0.jpg 0.jpg"),
            ("m/left/0.png m/right/1.png", "left/0.jpg left/1.jpg", "left/0.jpg -"),
            ("m/top/1.png", "1.jpg top/0.jpg", "-"),
            ("m/0.png m/other/1.png", "0.jpg 1.jpg", "0.jpg -"),
            ("m/1.png m/left/0.png", "left/0.jpg left/1.jpg", "- left/0.jpg"),
            ("masks/right/0.png", "left/0.jpg", "-"),
            ("0.png redone/1.png", "0.jpg 1.jpg", "0.jpg 1.jpg"),
            ("m/t_0.png", "t_0.5", "-"),
        ] {
            assert_eq!(matched(views, names), expected, "{views}");
        }
    }
}
