//! Which variable is which coordinate.

use super::grammar::names::{FAMILIES, same};
use super::grammar::token::{Kind, Tokens, saturating_value};
use super::limits::MAX_NAME;
use super::source::{Quoted, Source};
use crate::control::WorkCounter;
use crate::error::{Result, error};
use core::fmt;

/// Up to three names.
pub(super) type NameList<'a> = heapless::Vec<&'a str, 3>;

/// The variable of the text that each coordinate stands for.
///
/// It displays as `(x : y : z) = (a : b : 1)`, or with s, t and u for a map.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variables {
    names: [heapless::String<MAX_NAME, u8>; 3],
    coordinates: &'static str,
    affine: bool,
}

impl Variables {
    pub(super) fn new(names: [&str; 3], coordinates: &'static str, affine: bool) -> Self {
        // Longer names have been refused.
        Self { names: names.map(|name| name.try_into().unwrap_or_default()), coordinates, affine }
    }

    /// The name for each coordinate, or `None` where the text has no variable for it.
    pub fn names(&self) -> [Option<&str>; 3] {
        self.names.each_ref().map(|name| Some(name.as_str()).filter(|name| !name.is_empty()))
    }

    /// Whether the text was not homogeneous, so that a coordinate without a name was added.
    pub fn is_affine(&self) -> bool {
        self.affine
    }
}

impl fmt::Display for Variables {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut names = self.names().map(|name| name.unwrap_or("_"));
        if let Some(added) = self.names().iter().rposition(Option::is_none).filter(|_| self.affine)
        {
            names[added] = "1";
        }
        let [a, b, c] = names;
        write!(out, "({}) = ({a} : {b} : {c})", self.coordinates)
    }
}

/// The names in the caller's list, such as `b,a,c`, which is in plain notation.
pub(super) fn given_names(list: Source<'_>) -> Result<NameList<'_>> {
    let refuse = || {
        let list = Quoted(list.text.trim());
        error!(
            InvalidInput,
            "the order of the variables must be two or three different names, such as x,y,z, not {list}"
        )
    };
    let mut names = NameList::new();
    for token in Tokens::new(list.text, list.counter) {
        match token.kind {
            Kind::Comma | Kind::Colon | Kind::Open | Kind::Close => {}
            Kind::Word if !names.iter().any(|name| same(name, token.text)) => {
                names.push(token.text).map_err(|_| refuse())?;
            }
            _ => return Err(refuse()),
        }
    }
    match names[..] {
        [word]
            if word.len() == 3
                && word.bytes().all(|c| {
                    c.is_ascii_alphabetic() && word.matches(char::from(c)).count() == 1
                }) =>
        {
            Ok(NameList::from_array([&word[..1], &word[1..2], &word[2..]]))
        }
        [] | [_] => Err(refuse()),
        _ => Ok(names),
    }
}

/// A name without its index, and the index.
pub(super) fn split_index(name: &str) -> (&str, Option<u64>) {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let digits = Some(&name[stem.len()..]).filter(|digits| !digits.is_empty());
    (stem.trim_end_matches('_'), digits.map(saturating_value))
}

/// The coordinate of each of the `used` names, in their order.
pub(super) fn coordinates(
    used: &[&str],
    given: &[&str],
    declarations: &[&str],
    counter: &WorkCounter<'_>,
) -> [usize; 3] {
    let in_family = |family: &str| {
        places(used, |name| match split_index(name).0.as_bytes() {
            [letter] => family.find(char::from(letter.to_ascii_lowercase())),
            _ => None,
        })
    };
    let declared = |text: &&str| {
        ranks(used, |name| {
            Tokens::new(text, counter)
                .enumerate()
                .filter(|(_, word)| same(word.text, name))
                .last()
                .map(|last| last.0)
        })
    };
    let stem = used.first().map(|name| split_index(name).0);
    let by_index = |first: u64| {
        places(used, |name| match split_index(name) {
            (each, Some(index)) if Some(each) == stem => {
                usize::try_from(index.checked_sub(first)?).ok()
            }
            _ => None,
        })
    };
    // Beside x and y, any other letter is the third coordinate.
    let has_x_and_y =
        ["x", "y"].iter().all(|wanted| used.iter().any(|name| name.eq_ignore_ascii_case(wanted)));
    let alphabetical = |name| {
        let (stem, index) = split_index(name);
        let late =
            has_x_and_y && !name.eq_ignore_ascii_case("x") && !name.eq_ignore_ascii_case("y");
        let mut lower = [0; MAX_NAME];
        lower.iter_mut().zip(stem.bytes()).for_each(|(to, c)| *to = c.to_ascii_lowercase());
        Some((late, lower, index, name))
    };
    places(used, |name| given.iter().position(|each| same(each, name)))
        .or_else(|| FAMILIES[..2].iter().copied().find_map(in_family))
        .or_else(|| declarations.iter().rev().find_map(declared))
        .or_else(|| FAMILIES[2..].iter().copied().find_map(in_family))
        .or_else(|| by_index(1))
        .or_else(|| by_index(0))
        .or_else(|| ranks(used, alphabetical))
        .unwrap_or([0, 1, 2])
}

/// A permutation that starts with the place of each name, if all have one and they differ.
pub(super) fn places(names: &[&str], place: impl Fn(&str) -> Option<usize>) -> Option<[usize; 3]> {
    let mut places = [3; 3];
    for at in 0..3 {
        let free = |place: &usize| *place < 3 && !places.contains(place);
        places[at] = match names.get(at) {
            Some(name) => place(name).filter(free)?,
            None => (0..3).find(free)?,
        };
    }
    Some(places)
}

/// The permutation that sorts the names by a key, if all have one and they differ.
pub(super) fn ranks<'a, K: Ord>(
    names: &[&'a str],
    key: impl Fn(&'a str) -> Option<K>,
) -> Option<[usize; 3]> {
    places(names, |name| {
        let own = key(names.iter().find(|each| **each == name)?)?;
        names.iter().try_fold(0, |rank, other| Some(rank + usize::from(key(other)? < own)))
    })
}
