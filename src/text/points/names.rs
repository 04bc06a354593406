//! What the name of a column means.

use crate::text::grammar::token::is_among;
use crate::text::lines::head;

/// What a column holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    X,
    Y,
    Piece,
    Nx,
    Ny,
    Hidden,
}

/// The plain name of each role.
pub(super) const ROLES: [(&str, Role); 6] = [
    ("x", Role::X),
    ("y", Role::Y),
    ("piece", Role::Piece),
    ("nx", Role::Nx),
    ("ny", Role::Ny),
    ("hidden", Role::Hidden),
];

/// The way in which a name says its role. Two coordinates should be named in one way.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Style {
    Plain,
    /// Around the letter, as in `x_px` and `Y location`.
    Letter,
    /// Rows and columns of an image.
    Grid,
    /// `r` and `c`, which mean that only together.
    Initial,
    Uv,
}

/// What a name says.
#[derive(Clone, Copy)]
pub(super) struct Meaning {
    pub role: Role,
    pub style: Style,
    /// The number that ends it, as in `X.1`.
    pub number: Option<u32>,
}

/// The words for x and for y.
const AXES: [(Style, [&str; 2]); 4] = [
    (Style::Letter, ["x xs px xm", "y ys py ym"]),
    (Style::Grid, ["col cols column columns horizontal", "row rows vertical"]),
    (Style::Initial, ["c cc", "r rr"]),
    (Style::Uv, ["u", "v"]),
];
/// Words beside those that change nothing.
const NEUTRAL: &str = "location loc position pos coordinate coordinates coord coords index idx \
    indices value values val pixel pixels pix px point points pt image img centroid center centre \
    edge contour axis data mm cm um";
/// Words that make a sentence.
pub(super) const LINKS: &str = "and of in the vs versus against";
const NORMAL: &str = "normal norm";
const PIECES: &str =
    "pieces pieceid pieceno contour contourid segment segmentid curve curveid chain";
/// Names of coordinates that do not tell which is which in an image.
const DOUBTFUL: &str = "lat lon long lng latitude longitude north east northing easting i j h w \
    height width top left line sample z yx rc";
const OTHER_COLUMNS: &str = "piece nx ny hidden id unnamed 0 error";
/// What programs call a column that has no name, before its number.
const UNNAMED: &str = "v var column col field x c dim";
const ROW_NUMBERS: &str = "index idx id no nr n unnamed0";

/// No name that is known is longer.
const LONGEST: usize = 48;
type Word = heapless::String<LONGEST>;

/// A name without its unit.
fn without_unit(cell: &str) -> &str {
    let name = head(cell, 4 * LONGEST).split(['(', '[', '/']).next().unwrap_or(cell);
    name.split(" in ").next().unwrap_or(name)
}

/// A text in lower case, without punctuation.
fn simplified(text: &str) -> Word {
    let mut simple = Word::new();
    // A name too long to fit is none of ours, and neither is its start.
    let _ = text
        .chars()
        .filter(|c| c.is_alphanumeric())
        .try_for_each(|c| simple.push(c.to_ascii_lowercase()));
    simple
}

/// The words of a text, in lower case.
pub(super) fn words(text: &str) -> impl Iterator<Item = Word> + Clone {
    text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(simplified)
}

/// The coordinate that one word stands for.
fn axis(word: &str) -> Option<(Role, Style)> {
    AXES.into_iter().find_map(|(style, words)| {
        let at = words.iter().position(|words| is_among(word, words))?;
        Some(([Role::X, Role::Y][at], style))
    })
}

/// Whether `text` is made of the `words`, with nothing between them.
fn is_made_of(text: &str, words: &str, most: usize) -> bool {
    let goes_on =
        |word| text.strip_prefix(word).is_some_and(|rest| is_made_of(rest, words, most - 1));
    text.is_empty() || most > 0 && words.split(' ').any(goes_on)
}

pub(super) fn meaning(cell: &str) -> Option<Meaning> {
    let name = simplified(without_unit(cell));
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let number = name[stem.len()..].parse().ok();
    let meaning = |role, style| Some(Meaning { role, style, number });
    match (ROLES.iter().find(|role| role.0 == stem), stem, number) {
        (_, "", _) => return None,
        (Some(&(_, role @ (Role::X | Role::Y))), ..) | (Some(&(_, role)), _, None) => {
            return meaning(role, Style::Plain);
        }
        // napari and scikit-image count the axes of an array, whose first is y.
        (_, "axis" | "centroid", Some(axis @ (0 | 1))) => {
            return Some(Meaning {
                role: [Role::Y, Role::X][axis as usize],
                style: Style::Grid,
                number: None,
            });
        }
        (_, _, None) if is_among(stem, PIECES) => return meaning(Role::Piece, Style::Letter),
        _ if is_unnamed(cell) => return None,
        _ => {}
    }
    let around = |word: &str, others: &str| {
        stem.match_indices(word).any(|(at, _)| {
            is_made_of(&stem[..at], others, 2) && is_made_of(&stem[at + word.len()..], others, 2)
        })
    };
    for (word, role) in [("x", Role::Nx), ("y", Role::Ny)] {
        if number.is_none() && around(word, NORMAL) {
            return meaning(role, Style::Letter);
        }
    }
    AXES.into_iter().find_map(|(style, words)| {
        let is_named = |word: &str| match style {
            Style::Letter | Style::Grid => around(word, NEUTRAL),
            _ => word == stem,
        };
        let at = words.iter().position(|words| words.split(' ').any(is_named))?;
        meaning([Role::X, Role::Y][at], style)
    })
}

/// Whether a cell is one of the `names`, apart from case and punctuation.
pub(super) fn is_named(cell: &str, names: &str) -> bool {
    let name = simplified(head(cell, 4 * LONGEST));
    !name.is_empty() && is_among(&name, names)
}

/// Whether a name is only a number, as in `V1`, `Var2` or `0`.
pub(super) fn is_unnamed(cell: &str) -> bool {
    has_number(cell, UNNAMED) || cell.len() <= 2 && cell.parse::<u8>().is_ok()
}

/// Whether a name is one of the `stems` and a number.
pub(super) fn has_number(cell: &str, stems: &str) -> bool {
    let name = simplified(without_unit(cell));
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    stem.len() < name.len() && !stem.is_empty() && is_among(stem, stems)
}

/// Whether a name is that of a column of row numbers.
pub(super) fn numbers_rows(cell: &str) -> bool {
    matches!(cell, "" | "#") || is_named(cell, ROW_NUMBERS)
}

/// Whether a text is nothing but names of two or more coordinates, and x is not plainly first.
pub(super) fn lists_axes(text: &str) -> bool {
    let is_axis = |word: &Word| axis(word).is_some() || is_among(word, DOUBTFUL);
    let is_name = |word: Word| {
        is_axis(&word) || [NEUTRAL, OTHER_COLUMNS].iter().any(|names| is_among(&word, names))
    };
    let mut axes = words(text).filter(is_axis);
    words(text).all(is_name)
        && axes.next().is_some_and(|first| !matches!(axis(&first), Some((Role::X, _))))
        && axes.next().is_some()
}

/// Whether a text says that y comes first, as in `(row, col)`, `pts_yx` or `y then x`.
pub(super) fn puts_y_first(text: &str) -> bool {
    let mut last = None;
    words(text).filter(|word| word != "then").any(|word| {
        let this = axis(&word);
        let previous = core::mem::replace(&mut last, this);
        matches!(word.as_str(), "yx" | "rc" | "rowcol")
            || match (previous, this) {
                (Some((Role::Y, a)), Some((Role::X, b))) => a == b,
                (Some((Role::Y, _)), None) => word == "first",
                _ => false,
            }
    })
}
