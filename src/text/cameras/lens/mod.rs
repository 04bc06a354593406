//! What the keys of a file say of a lens. None that may describe it is passed over.

mod model;

use super::keys::{Member, Members, Place, is_among, mentions};
use super::tree::Node;
use crate::camera::Distortion;
use crate::error::{Error, Result};
use model::{MODEL_KEYS, Model};

/// The keys of a list of coefficients.
const LISTS: &[&str] = &[
    "distortioncoefficients",
    "distortioncoeffs",
    "distortion",
    "distcoeffs",
    "distcoeff",
    "dist",
    "d",
];
/// Its keys inside a section under one of those.
const INNER_LISTS: &[&str] = &["coefficients", "coeffs"];

/// The coefficients in OpenCV's order.
const NAMES: [&str; 14] =
    ["k1", "k2", "p1", "p2", "k3", "k4", "k5", "k6", "s1", "s2", "s3", "s4", "taux", "tauy"];
/// Where the four of a fisheye stand among them.
const FISHEYE_ORDER: [usize; 4] = [0, 1, 4, 5];

/// Words for a part of a lens, which the list must hold too.
const PARTS: &[&str] = &["radial", "tangential", "prism"];
/// Words in the key of a coefficient.
const SURE_WORDS: &[&str] =
    &["distort", "coef", "kappa", "barrel", "ftheta", "k1", "k2", "k3", "k4", "p1", "p2"];
/// Words that may as well be in the key of a length.
const UNSURE_WORDS: &[&str] = &["dist", "lens", "fisheye", "polynom", "d", "d1", "d2", "dc", "kc"];

/// Distortion coefficients, with how they are meant.
#[derive(Clone, Copy, Default)]
pub struct Coefficients {
    values: [f64; NAMES.len()],
    count: usize,
    is_fisheye: bool,
}

impl Coefficients {
    pub fn distortion(&self) -> Distortion<'_> {
        let values = &self.values[..self.count];
        if self.is_fisheye { Distortion::Fisheye(values) } else { Distortion::Standard(values) }
    }

    pub fn distorts(&self) -> bool {
        self.is_fisheye || self.values.iter().any(|&value| value != 0.0)
    }

    fn read(list: Node<'_>) -> Result<Self> {
        let numbers = if list.is_null() { Default::default() } else { list.numbers()? };
        let mut read = Self { count: numbers.len(), ..Self::default() };
        let Some(values) = read.values.get_mut(..read.count) else {
            return Err(list.wrong_count(read.count));
        };
        values.copy_from_slice(&numbers);
        // `-0,28` has become 0 and 28.
        if !numbers.iter().any(is_fraction) && numbers.iter().any(|value| value.abs() > 1.0) {
            let message = "has only whole numbers: the decimal mark must be a point";
            return Err(list.error(format_args!("{list} {message}")));
        }
        Ok(read)
    }
}

/// What one part of a file says of a lens.
#[derive(Clone, Copy, Default)]
pub struct LensKeys<'a> {
    list: Option<Coefficients>,
    named: [Option<(Node<'a>, f64)>; NAMES.len()],
    model: Option<(Node<'a>, Model)>,
    /// A key that may hold the lens, if nothing else does.
    unread: Option<Node<'a>>,
}

impl<'a> LensKeys<'a> {
    pub fn read(members: &Members<'a>) -> Result<Self> {
        let list = members.find_by(&is_list)?.map(Coefficients::read).transpose()?;
        let mut keys = Self { list, model: model::agreed(members)?, ..Self::default() };
        for (name, named) in NAMES.iter().zip(&mut keys.named) {
            // Beside a list, only a fraction that stands near it is a coefficient.
            let is_near = |Member { node, place, .. }: Member<'_>| {
                list.is_none()
                    || (place < Place::Aside
                        && node.spelt_numbers().map(|x| is_fraction(&x)).eq([true]))
            };
            let found = members.find_by(&|member| is_named(member, &[name]) && is_near(member))?;
            *named = found.map(|node| node.number().map(|value| (node, value))).transpose()?;
        }
        for member in members.all() {
            let (node, is_own) = (member.node, member.place != Place::Foreign);
            if is_own && is_among(node.key(), &["xi"]) && node.numbers()?.iter().any(|&x| x != 0.0)
            {
                let message = "belongs to an omnidirectional camera, which is not read";
                return Err(node.error(format_args!("{node} {message}")));
            }
            let is_read = is_own && (is_list(member) || is_named(member, &NAMES));
            if !is_read && may_hold_coefficients(member) {
                keys.unread = keys.unread.or(Some(node));
                let is_part = member.place < Place::Aside && mentions(node.key(), PARTS);
                if is_part && !node.spelt_numbers().all(|value| keys.has(value)) {
                    return Err(not_understood(node));
                }
            }
        }
        Ok(keys)
    }

    /// Takes account of a member that must name a model, even if that is a plain pinhole.
    pub fn require_model(&mut self, node: Node<'a>) -> Result<()> {
        self.model = self.model.or(Some((node, Model::Standard)));
        model::check_known(node)
    }

    fn has(&self, value: f64) -> bool {
        let listed = self.list.iter().flat_map(|list| list.values);
        let mut all = listed.chain(self.named.iter().flatten().map(|named| named.1));
        value == 0.0 || all.any(|given| is_same(given, value))
    }

    /// These keys of one view, with what the file says of all.
    pub fn or(self, shared: &Self) -> Self {
        let inherited = match (self.list, self.named[0], shared.list) {
            (Some(_), ..) | (_, Some(_), Some(_)) => Self::default(),
            _ => *shared,
        };
        // A view's own key may hold what replaces the shared lens.
        let is_unsure = self.unread.is_some() && self.list.is_none() && self.named[0].is_none();
        let inherited = if is_unsure { Self::default() } else { inherited };
        Self {
            list: self.list.or(inherited.list),
            named: core::array::from_fn(|i| self.named[i].or(inherited.named[i])),
            model: self.model.or(shared.model),
            unread: self.unread.or(shared.unread),
        }
    }

    pub fn coefficients(&self) -> Result<Coefficients> {
        let is_fisheye = matches!(self.model, Some((_, Model::Fisheye)));
        let given = match self.list {
            Some(list) => list,
            None => self.by_names(is_fisheye)?,
        };
        for (index, named) in self.named.iter().enumerate() {
            let Some((node, value)) = *named else { continue };
            let in_fisheye = FISHEYE_ORDER.iter().position(|&place| place == index);
            let place = if is_fisheye { in_fisheye } else { Some(index) };
            if !is_same(place.map_or(0.0, |place| given.values[place]), value) {
                return Err(not_understood(node));
            }
        }
        match (self.unread, self.model) {
            (Some(node), _) if !given.distorts() => Err(not_understood(node)),
            (_, Some((node, Model::PerhapsFisheye))) if given.count == FISHEYE_ORDER.len() => {
                let message = "speaks of a fisheye: add `fisheye_model: 1` if the lens is one, \
                               or `distortion_model: plumb_bob`";
                Err(node.error(format_args!("{node} {message}")))
            }
            (_, Some((node, _)))
                if is_among(node.key(), MODEL_KEYS) && self.list.is_none() && given.count == 0 =>
            {
                Err(not_understood(node))
            }
            _ => Ok(Coefficients { is_fisheye, ..given }),
        }
    }

    fn by_names(&self, is_fisheye: bool) -> Result<Coefficients> {
        let mut values = self.named.map(|named| named.map_or(0.0, |named| named.1));
        let [k1, _, _, _, _, k4, k5, ..] = self.named;
        if k1.is_none() {
            return Ok(Coefficients::default());
        } else if is_fisheye {
            values = core::array::from_fn(|i| FISHEYE_ORDER.get(i).map_or(0.0, |&at| values[at]));
        } else if let Some((node, _)) = k4.filter(|k4| k4.1 != 0.0 && k5.is_none()) {
            // It divides in OpenCV's model, multiplies in nerfstudio's, or is a fisheye's last.
            let message = "is read only beside `k5`, or if the file says that it is a fisheye";
            return Err(node.error(format_args!("{node} {message}")));
        }
        let is_short = is_fisheye || self.named[FISHEYE_ORDER.len()..].iter().all(Option::is_none);
        let count = if is_short { FISHEYE_ORDER.len() } else { NAMES.len() };
        Ok(Coefficients { values, count, is_fisheye: false })
    }
}

fn not_understood(node: Node<'_>) -> Error {
    let advice = "the lens belongs under `distortion_coefficients`";
    node.error(format_args!("{node} is not understood: {advice}"))
}

/// A coefficient that is given twice may have been rounded to three decimals.
fn is_same(first: f64, second: f64) -> bool {
    (first - second).abs() <= if first == 0.0 { 0.0 } else { 5e-4 }
}

/// Flags and counts are whole, and coefficients are not.
fn is_fraction(value: &f64) -> bool {
    libm::trunc(*value) != *value
}

fn is_list(Member { node, section, .. }: Member<'_>) -> bool {
    let is_inner = is_among(node.key(), INNER_LISTS) && is_among(section, LISTS);
    (is_inner || is_among(node.key(), LISTS)) && !node.is_section()
}

/// The `P1` and `P2` of a stereo pair are matrices, and no coefficients.
fn is_named(Member { node, .. }: Member<'_>, names: &[&str]) -> bool {
    let is_matrix = || {
        node.spelt_numbers().nth(8).is_some()
            || node.is_encoded() && node.get("data").or(node.get("state")).is_some()
    };
    is_among(node.key(), names) && !node.is_section() && !is_matrix()
}

fn may_hold_coefficients(Member { node, section, .. }: Member<'_>) -> bool {
    let says = |words| [node.key(), section].iter().any(|key| mentions(key, words));
    let is_sure = says(SURE_WORDS) || says(PARTS);
    let is_unsure = says(UNSURE_WORDS) && !says(&["distance"]);
    if !(is_sure || is_unsure) || node.is_section() {
        return false;
    }
    let fractions = || node.spelt_numbers().filter(is_fraction);
    let is_list = node.spelt_numbers().nth(1).is_some();
    node.is_encoded() || fractions().any(|x| is_sure || x < 0.0 || (is_list && x < 1.0))
}
