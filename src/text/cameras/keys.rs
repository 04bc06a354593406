//! Which members of a tree speak of one camera. Keys are compared by their letters and digits alone,
//! whatever their case.

use super::tree::Node;
use crate::error::Result;
use crate::memory::Buffer;

pub const INTRINSICS: &[&str] =
    &["cameramatrix", "k", "m", "mtx", "intrinsics", "intrinsic", "intrinsicmatrix"];
pub const PROJECTION: &[&str] = &["p", "projectionmatrix"];

/// Words that name a section on another device or state, or with a pose in the other direction.
const FOREIGN: &[&str] = &[
    "backup",
    "c2w",
    "cam2world",
    "cameratoworld",
    "camtoworld",
    "depth",
    "guess",
    "history",
    "imu",
    "initial",
    "lidar",
    "old",
    "previous",
    "projector",
    "rectif",
    "stereo",
    "worldfromcam",
];

/// A word no longer than this turns up inside others, as `old` does in `folder`.
const SHORT_WORD: usize = 3;

fn letters(key: &str) -> impl Iterator<Item = u8> + Clone {
    let is_kept = |byte: &u8| byte.is_ascii_alphanumeric() || !byte.is_ascii();
    key.bytes().filter(is_kept).map(|byte| byte.to_ascii_lowercase())
}

pub fn is_among(key: &str, names: &[&str]) -> bool {
    names.iter().any(|name| letters(key).eq(name.bytes()))
}

/// Whether one of the words is part of the key.
pub fn mentions(key: &str, words: &[&str]) -> bool {
    let mut plain = heapless::Vec::<u8, 64>::new();
    let _ = letters(key).try_for_each(|letter| plain.push(letter));
    words.iter().any(|word| match word.len() {
        ..=SHORT_WORD => key.split(['_', '-', '.', ' ']).any(|part| is_among(part, &[word])),
        len => plain.windows(len).any(|part| part == word.as_bytes()),
    })
}

/// A key with a point is the name of a picture.
pub fn is_foreign(section: Node<'_>) -> bool {
    mentions(section.key(), FOREIGN) && !section.key().contains('.')
}

/// Whether a node is a value under one of these keys.
pub fn is_value(node: Node<'_>, names: &[&str]) -> bool {
    is_among(node.key(), names) && !node.is_section() && !node.is_null()
}

/// Whether such a value stands anywhere in a node.
pub fn has_value(node: Node<'_>, names: &[&str]) -> bool {
    node.descendants().any(|member| is_value(member, names))
}

/// Where a member stands, from the nearest to the furthest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Place {
    /// In the map that holds the camera's matrix.
    Beside,
    /// In a map around that one.
    Above,
    /// In some other section.
    Aside,
    /// In a section on something else.
    Foreign,
}

#[derive(Clone, Copy)]
pub struct Member<'a> {
    pub node: Node<'a>,
    pub place: Place,
    /// The key of a section around it that is on the lens, or else of the nearest that has a key.
    pub section: &'a str,
}

/// All the members, at any depth, of the part of a tree that describes one camera.
pub struct Members<'a>(Buffer<Member<'a>>);

impl<'a> Members<'a> {
    /// Those of `scope`, without the branches that `is_left_out` names.
    pub fn of(scope: Node<'a>, is_left_out: &dyn Fn(Node<'a>) -> bool) -> Result<Self> {
        let mut members = Self(Buffer::new());
        members.gather(scope, "", Place::Beside, None, is_left_out)?;
        let outermost = |names| {
            let matrices = members.all().filter(|member| is_value(member.node, names));
            matrices.min_by_key(|member| (member.place == Place::Foreign, member.node.depth()))
        };
        if let Some(Member { node, .. }) = outermost(INTRINSICS).or_else(|| outermost(PROJECTION)) {
            members.0.clear();
            members.gather(scope, "", Place::Above, Some(node), is_left_out)?;
        }
        Ok(members)
    }

    fn gather(
        &mut self,
        parent: Node<'a>,
        section: &'a str,
        place: Place,
        matrix: Option<Node<'a>>,
        is_left_out: &dyn Fn(Node<'a>) -> bool,
    ) -> Result<()> {
        let is_home =
            |matrix: Node<'_>| parent.holds(matrix) && matrix.depth() == parent.depth() + 1;
        let place = if matrix.is_some_and(is_home) { Place::Beside } else { place };
        for node in parent.contents().filter(|&node| !is_left_out(node)) {
            let key = if node.key().is_empty() || mentions(section, &["distort", "lens"]) {
                section
            } else {
                node.key()
            };
            if !node.key().is_empty() {
                self.0.push(Member { node, place, section })?;
            }
            let is_other_camera = || node.branches().any(|member| is_value(member, INTRINSICS));
            let inner = match matrix {
                Some(matrix) if node.holds(matrix) => Place::Above,
                Some(_) if is_other_camera() => Place::Foreign,
                _ if is_foreign(node) => Place::Foreign,
                _ if node.key().is_empty() => place.max(Place::Above),
                _ => place.max(Place::Aside),
            };
            self.gather(node, key, inner, matrix, is_left_out)?;
        }
        Ok(())
    }

    pub fn all(&self) -> impl Iterator<Item = Member<'a>> + Clone {
        self.0.iter().copied()
    }

    /// All but the foreign ones.
    pub fn own(&self) -> impl Iterator<Item = Member<'a>> + Clone {
        self.all().filter(|member| member.place != Place::Foreign)
    }

    /// The value under one of these keys.
    pub fn find(&self, names: &[&str]) -> Result<Option<Node<'a>>> {
        self.find_by(&|member| is_value(member.node, names))
    }

    /// The value that is wanted. One beside the matrix hides those elsewhere, and any others must
    /// have the same numbers.
    pub fn find_by(&self, is_wanted: &dyn Fn(Member<'a>) -> bool) -> Result<Option<Node<'a>>> {
        let wanted = self.own().filter(|&member| is_wanted(member));
        let is_beside = |member: &Member<'_>| member.place == Place::Beside;
        let any_beside = wanted.clone().any(|member| is_beside(&member));
        let mut found = wanted.filter(|member| is_beside(member) == any_beside).peekable();
        let Some(Member { node: first, .. }) = found.next() else { return Ok(None) };
        let numbers = found.peek().map(|_| first.numbers()).transpose()?;
        for Member { node, .. } in found {
            if Some(node.numbers()?) != numbers {
                return Err(node.error(format_args!("{node} says again what {first} said before")));
            }
        }
        Ok(Some(first))
    }
}
