//! Which model of a lens a file names, in the spellings of the programs that write one.

use super::{LISTS, is_list};
use crate::error::{Error, Result};
use crate::text::cameras::keys::{Member, Members, Place, is_among, mentions};
use crate::text::cameras::tree::Node;
use crate::text::source::Quoted;

/// Keys whose value must name a model.
pub const MODEL_KEYS: &[&str] = &["distortionmodel", "distortiontype"];
/// Words in the keys whose value may name a model, or a product.
const MODEL_WORDS: &[&str] = &["model", "type", "lens", "projection"];
/// The keys that say so in the files of OpenCV and ROS, which count in any section.
const USUAL_MODEL_KEYS: &[&str] = &["distortionmodel", "fisheyemodel"];

/// Models that a lens of either kind may go with.
const PINHOLE: &[&str] = &["pinhole", "simplepinhole", "perspective", "none", "null", "", "0"];
const STANDARD: &[&str] = &[
    "plumbbob",
    "rationalpolynomial",
    "radtan",
    "radialtangential",
    "brown",
    "brownconrady",
    "opencv",
    "fullopencv",
    "radial",
    "simpleradial",
];
const FISHEYE: &[&str] = &[
    "equidistant",
    "equi",
    "fisheye",
    "opencvfisheye",
    "radialfisheye",
    "simpleradialfisheye",
    "kannalabrandt",
    "kannalabrandt4",
    "kannalabrandt8",
    "kb4",
];
/// Words in the names of the models that a `Distortion` cannot hold.
const UNREAD: &[&str] = &[
    "division",
    "doublesphere",
    "equirect",
    "equisolid",
    "eucm",
    "fisheye62",
    "ftheta",
    "inversebrown",
    "latlong",
    "mei",
    "omnidir",
    "orthographic",
    "orthophoto",
    "prismfisheye",
    "scaramuzza",
    "stereographic",
    "ucm",
    "unified",
    "vr180",
];

#[derive(Clone, Copy, PartialEq)]
pub enum Model {
    Standard,
    Fisheye,
    /// A fisheye is spoken of, perhaps as a product or as another camera.
    PerhapsFisheye,
}

/// The model that the members agree on.
pub fn agreed<'a>(members: &Members<'a>) -> Result<Option<(Node<'a>, Model)>> {
    let mut found: Option<(Member<'a>, Model)> = None;
    let has_one_lens = members.own().filter(|&member| is_list(member)).count() < 2;
    for member in members.own() {
        let Some(model) = claim(member, has_one_lens)? else { continue };
        let is_doubtful = |model| model == Model::PerhapsFisheye;
        let rank = |member: Member<'_>, model| (is_doubtful(model), member.place != Place::Beside);
        match found {
            Some((first, known)) if rank(first, known) < rank(member, model) => {}
            Some((first, known)) if rank(first, known) == rank(member, model) && known != model => {
                let (node, first) = (member.node, first.node);
                return Err(node.error(format_args!("{node} and {first} name different lenses")));
            }
            _ => found = Some((member, model)),
        }
    }
    Ok(found.map(|(member, model)| (member.node, model)))
}

/// What one member says of the model. If the file has several lenses, one in another section may
/// speak of another.
fn claim(Member { node, place, section }: Member<'_>, has_one_lens: bool) -> Result<Option<Model>> {
    let (key, word) = (node.key(), node.word());
    let is_near = place < Place::Aside
        || has_one_lens
            && (is_among(key, USUAL_MODEL_KEYS)
                || is_among(section, LISTS)
                || is_among(section, &["lens"]));
    let fisheye = if is_near { Model::Fisheye } else { Model::PerhapsFisheye };
    let is_set = is_among(word, &["true", "yes", "on"]) || word.parse() == Ok(1.0);

    if mentions(key, &["fisheye"]) && (is_set || node.is_section()) {
        Ok(Some(if is_set { fisheye } else { Model::PerhapsFisheye }))
    } else if is_set && is_near && mentions(key, UNREAD) {
        Err(unknown_model(node, key))
    } else if !mentions(key, MODEL_WORDS) || is_among(word, PINHOLE) {
        Ok(None)
    } else if is_among(word, FISHEYE) {
        Ok(Some(fisheye))
    } else if is_among(word, STANDARD) {
        // `opencv` under another key may name the program.
        Ok((is_near && (is_among(key, MODEL_KEYS) || !is_among(word, &["opencv"])))
            .then_some(Model::Standard))
    } else if is_near && (is_among(key, MODEL_KEYS) || is_unread_model(word)) {
        Err(unknown_model(node, word))
    } else {
        Ok(mentions(word, &["fisheye", "equidist", "kannala"]).then_some(Model::PerhapsFisheye))
    }
}

/// The name of a product, which may hold any word, has spaces or digits after a dash.
fn is_unread_model(name: &str) -> bool {
    is_among(name, UNREAD)
        || is_among(name, &["ds", "fov", "omni", "spherical"])
        || (!name.contains([' ', '-']) && mentions(name, UNREAD))
}

/// Refuses a member that must name a model, and names none that is read.
pub fn check_known(node: Node<'_>) -> Result<()> {
    let is_known = [PINHOLE, STANDARD, FISHEYE].iter().any(|names| is_among(node.word(), names));
    if is_known { Ok(()) } else { Err(unknown_model(node, node.word())) }
}

fn unknown_model(node: Node<'_>, name: &str) -> Error {
    node.error(format_args!("the lens model {} is unknown", Quoted(name)))
}
