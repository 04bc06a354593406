//! The caller's list of columns, which overrules the header.

use super::columns::Columns;
use super::names::{ROLES, Role};
use crate::error::{Result, error};
use crate::memory::{Buffer, Fallible};
use crate::text::grammar::token::is_among;
use crate::text::source::Quoted;

/// What marks a column to be left out, beside nothing.
const SKIPPED: &str = "_ - skip index";

pub(super) enum Given<'a> {
    /// What each column is in turn: `_,y,x`.
    InTurn(Buffer<Option<Role>>),
    /// The name or the number of the column for each role: `x=East,y=3`, or `East,North`.
    Placed(Buffer<(Role, &'a str)>),
}

fn role(name: &str) -> Option<Role> {
    ROLES.iter().find(|role| role.0.eq_ignore_ascii_case(name.trim())).map(|role| role.1)
}

impl<'a> Given<'a> {
    pub fn new(list: &'a str) -> Result<Self> {
        let refuse = || {
            error!(
                InvalidInput,
                "the columns must be a list such as piece,_,y,x or x=East,y=3, with x and y once each, \
                 and perhaps piece, hidden, and nx with ny; not {}",
                Quoted(list)
            )
        };
        let items = list.split(',').map(str::trim);
        let is_role =
            |item: &str| role(item).is_some() || item.is_empty() || is_among(item, SKIPPED);
        let given = if list.contains('=') {
            Self::Placed(Buffer::try_collect(items.map(|item| {
                let (name, place) = item.split_once('=').ok_or_else(refuse)?;
                Result::Ok((role(name).ok_or_else(refuse)?, place.trim()))
            }))?)
        } else if items.clone().all(is_role) {
            Self::InTurn(Buffer::collect(items.map(role))?)
        } else if items.clone().count() == 2 {
            Self::Placed(Buffer::collect([Role::X, Role::Y].into_iter().zip(items))?)
        } else {
            return Err(refuse());
        };
        let count = |role| match &given {
            Self::InTurn(roles) => roles.iter().filter(|&&each| each == Some(role)).count(),
            Self::Placed(places) => places.iter().filter(|place| place.0 == role).count(),
        };
        match ROLES.map(|role| count(role.1)) {
            [1, 1, 0 | 1, nx @ (0 | 1), ny, 0 | 1] if nx == ny => Ok(given),
            _ => Err(refuse()),
        }
    }

    /// The columns, if the list finds them by these names.
    pub fn by_name(&self, names: &[&str]) -> Fallible<Option<Columns>> {
        let Self::Placed(places) = self else { return Ok(None) };
        let find = |wanted: &str| {
            let mut all = (0..names.len()).filter(|&at| names[at].eq_ignore_ascii_case(wanted));
            all.next().filter(|_| all.next().is_none())
        };
        // Beside a name that is a word, a number may count the columns.
        let has_words = places.iter().any(|place| number(place.1).is_none());
        self.columns(names.len(), |place| find(place).or(number(place).filter(|_| has_words)))
    }

    /// The columns of a table this wide, if the list needs no names and fits it.
    pub fn by_place(&self, count: usize) -> Fallible<Option<Columns>> {
        self.columns(count, number)
    }

    fn columns(
        &self,
        count: usize,
        find: impl Fn(&str) -> Option<usize>,
    ) -> Fallible<Option<Columns>> {
        match self {
            Self::InTurn(roles) if roles.len() == count => {
                Columns::of(count, |role| roles.iter().position(|&each| each == Some(role)))
            }
            Self::InTurn(_) => Ok(None),
            Self::Placed(places) => {
                let found = places.iter().map(|place| find(place.1).filter(|&at| at < count));
                let is_own = |at: Option<usize>| {
                    at.is_some() && found.clone().filter(|&other| other == at).count() == 1
                };
                if !found.clone().all(is_own) {
                    return Ok(None);
                }
                Columns::of(count, |role| find(places.iter().find(|place| place.0 == role)?.1))
            }
        }
    }
}

/// The place of a column that is counted from 1.
fn number(text: &str) -> Option<usize> {
    text.parse::<usize>().ok()?.checked_sub(1)
}
