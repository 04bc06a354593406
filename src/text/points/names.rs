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
/// The names that version 0.1.0 knew. They outrank all others, so that a table keeps its reading
/// whatever its further columns are called.
const USUAL: &str = "x u col column px xpx xpix xpixel xpixels pixelx xpos posx positionx \
    xposition xcoord xcoordinate pointx y v row py ypx ypix ypixel ypixels pixely ypos posy \
    positiony yposition ycoord ycoordinate pointy nx normalx xnormal normx ny normaly ynormal normy";
/// Words for x and for y that are not read, but show which of the two comes first.
const UNREAD_AXES: [&str; 2] =
    ["lon long lng longitude easting spalte", "lat latitude northing zeile"];
/// Beside these, rows and columns are those of the picture.
const SIZES: &str = "size shape dimensions resolution";
/// Words after which an order is not that of the table, as in `converted from (row, col)`.
const OTHER_ORDER: &str = "from not was per each";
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

/// Whether a name is one of the usual ones for a coordinate of a point or of its normal.
pub(super) fn is_usual(cell: &str) -> bool {
    is_named(without_unit(cell), USUAL)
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

/// Whether a line gives the size of the picture, as `size: rows, cols` does.
pub(super) fn tells_size(line: &str) -> bool {
    line.split_once([':', '='])
        .is_some_and(|(caption, _)| words(caption).any(|word| is_among(&word, SIZES)))
}

/// Whether two names are for y and then for x, as `Row index` and `Column index`, or `cy` and `cx`.
pub(super) fn are_swapped(first: &str, second: &str) -> bool {
    let is_pair =
        |(y, x): (Meaning, Meaning)| (y.role, x.role) == (Role::Y, Role::X) && y.number == x.number;
    let [a, b] = [first, second].map(|cell| simplified(without_unit(cell)));
    let mut changes = a.bytes().zip(b.bytes()).filter(|(a, b)| a != b);
    meaning(first).zip(meaning(second)).is_some_and(is_pair)
        || a.len() == b.len() && changes.next() == Some((b'y', b'x')) && changes.next().is_none()
}

/// Whether a line of prose leaves no doubt that y comes first. A formula such as `y = x^2` does
/// not, nor do `rows, cols: 480, 640` and `converted from (row, col)`.
pub(super) fn states_y_first(line: &str) -> bool {
    let place = |word: &str| match axis(word) {
        Some((role, style)) => Some((role == Role::Y, Some(style))),
        None => {
            UNREAD_AXES.iter().position(|words| is_among(word, words)).map(|at| (at == 1, None))
        }
    };
    let (mut last, mut before_last, mut found) = (Word::new(), Word::new(), false);
    for word in words(line).filter(|word| word != "then") {
        let is_table = |lead: &str| !is_among(lead, OTHER_ORDER);
        match (place(&last), place(&word)) {
            (Some((false, a)), Some((true, b))) if a == b => return false,
            (Some((true, a)), Some((false, b))) if a == b => found |= is_table(&before_last),
            (Some((false, _)), _) if found && word.parse::<u32>().is_ok() => return false,
            _ if word == "first" => found |= last == "y",
            _ if word == "rc" => found |= last == "order" || is_among(&last, NEUTRAL),
            _ => found |= is_among(&word, "yx rowcol") && is_table(&last),
        }
        before_last = core::mem::replace(&mut last, word);
    }
    found && !["y =", "y=", "y("].iter().any(|formula| line.contains(formula))
}

/// Whether the name of an array says that y comes first, as `row_col` and `pts_yx` do.
pub(super) fn puts_y_first(text: &str) -> bool {
    states_y_first(text) || words(text).any(|word| word == "rc")
}
