//! Which column is which, and how a header says so.

use super::names::{self, Meaning, ROLES, Role, Style};
use crate::error::{Result, Status};
use crate::memory::{Buffer, Fallible};
use crate::text::source::{Quoted, Source};

/// The place of each column that is read.
#[derive(PartialEq, Eq)]
pub(super) struct Columns {
    /// x and y. Several pairs are a piece each, and then no other column is read.
    pub pairs: Buffer<[usize; 2]>,
    pub piece: Option<usize>,
    pub normal: Option<[usize; 2]>,
    pub hidden: Option<usize>,
    pub count: usize,
}

impl Columns {
    /// From the place of each role, if x and y have one, and nx and ny both or neither.
    pub fn of(count: usize, place: impl Fn(Role) -> Option<usize>) -> Fallible<Option<Self>> {
        let [Some(x), Some(y), piece, nx, ny, hidden] = ROLES.map(|role| place(role.1)) else {
            return Ok(None);
        };
        let (pairs, normal) = (Buffer::collect([[x, y]])?, nx.zip(ny).map(Into::into));
        Ok((nx.is_some() == ny.is_some()).then_some(Self { pairs, piece, normal, hidden, count }))
    }

    /// Puts one more column before all others.
    pub fn shift(&mut self) {
        let pairs = self.pairs.iter_mut().chain(&mut self.normal).flatten();
        pairs.chain(&mut self.piece).chain(&mut self.hidden).for_each(|place| *place += 1);
        self.count += 1;
    }

    /// The roles in the order of [`ROLES`], for the first pair.
    pub fn places(&self) -> [Option<usize>; 6] {
        let ([x, y], [nx, ny]) = (self.pairs[0], self.normal.map_or([None; 2], |n| n.map(Some)));
        [Some(x), Some(y), self.piece, nx, ny, self.hidden]
    }

    /// Whether x and y have usual names, which leave no doubt that their line is a header.
    pub fn are_usual(&self, names: &[&str]) -> bool {
        self.pairs[0].iter().all(|&place| names::is_usual(names[place]))
    }

    /// Says which of the named columns are left out, and what the others were taken for.
    pub fn note(&self, source: Source<'_>, names: &[&str]) -> Fallible<()> {
        let mut is_read = Buffer::filled(self.count.max(names.len()), false)?;
        let places =
            self.pairs.iter().flatten().copied().chain(self.places().into_iter().flatten());
        places.for_each(|place| is_read[place] = true);
        for (name, _) in
            names.iter().zip(&is_read).filter(|(name, read)| !**read && !name.is_empty())
        {
            source.note(name, "left out the column %")?;
        }
        let [x, y] = self.pairs[0].map(|place| names.get(place).copied().unwrap_or_default());
        if self.pairs.len() > 1 {
            let words = format_args!("took {} pairs of columns for a piece each", self.pairs.len());
            source.note_as(x, "pairs", words)?;
        } else if !names::is_named(x, "x") || !names::is_named(y, "y") {
            source.note_as(
                x,
                "axes",
                format_args!("took {} for x and {} for y", Quoted(x), Quoted(y)),
            )?;
        }
        Ok(())
    }

    /// The columns that these names give, if x and y are among them.
    pub fn named(source: Source<'_>, names: &[&str]) -> Result<Option<Self>> {
        let mut known = Buffer::new();
        for (place, name) in names.iter().enumerate().filter(|(_, name)| !name.is_empty()) {
            source.counter.add_bytes(NAME_WORK)?;
            known.extend(names::meaning(name).map(|meaning| (place, meaning)))?;
        }
        let header = Header { source, names, known: &known };
        let usual = header.usual_pair();
        let mut pairs = match (header.pairs(), usual) {
            (Ok(Some(pairs)), _) if usual.is_none_or(|usual| pairs[0] == usual) => pairs,
            (Err(error), _) if usual.is_none() || error.status() != Status::Syntax => {
                return Err(error);
            }
            (_, Some(usual)) => Buffer::collect([usual])?,
            (_, None) => return Ok(None),
        };
        let [piece, nx, ny] = [Role::Piece, Role::Nx, Role::Ny].map(|role| header.only(role));
        // napari numbers its shapes in `index`, and their points in `vertex-index`.
        let piece = piece?.or_else(|| header.find("vertexindex").and(header.find("index")));
        let (nx, ny) = match (nx?, ny?) {
            // `x_norm` alone is a normalised coordinate.
            (Some(only), None) | (None, Some(only)) if !names::is_usual(names[only]) => {
                (None, None)
            }
            both => both,
        };
        let hidden = header.single(Role::Hidden).map(|column| column.0);
        if usual.is_some() && piece.or(nx).or(hidden).is_some() {
            pairs.truncate(1);
        }
        let refuse = |message| Err(source.syntax(names[0], message));
        if nx.is_some() != ny.is_some() {
            return refuse("the header names only one of the columns nx and ny");
        } else if pairs.len() > 1 && piece.or(nx).or(hidden).is_some() {
            return refuse(
                "the header names several x and y beside other columns; choose with --columns",
            );
        } else if header.find("axis2 centroid2").is_some()
            && usual.is_none()
            && header.find("x").is_none()
        {
            return refuse("the header names three axes; choose two with --columns");
        }
        Ok(Some(Self {
            pairs,
            piece,
            normal: nx.zip(ny).map(Into::into),
            hidden,
            count: names.len(),
        }))
    }
}

/// The work that looking up one name counts as.
const NAME_WORK: usize = 64;

/// Whether these are Engauge's names: x, and then the y of each curve.
pub(super) fn names_curves(names: &[&str]) -> bool {
    matches!(names, [x, curves @ ..] if names::is_named(x, "x")
        && !curves.is_empty()
        && curves.iter().all(|curve| names::has_number(curve, "curve")))
}

struct Header<'a> {
    source: Source<'a>,
    names: &'a [&'a str],
    known: &'a [(usize, Meaning)],
}

impl Header<'_> {
    fn find(&self, wanted: &str) -> Option<usize> {
        self.names.iter().position(|name| names::is_named(name, wanted))
    }

    fn twice<T>(&self, place: usize) -> Result<T> {
        let name = self.names[place];
        let message = format_args!(
            "the header names the column {} twice; choose with --columns",
            Quoted(name)
        );
        Err(self.source.syntax(name, message))
    }

    /// The columns with a role and the best kind of name: plain, or else usual, or else any.
    fn best(&self, role: Role) -> impl Iterator<Item = (usize, Meaning)> {
        let rank = |&(place, meaning): &(usize, Meaning)| {
            let is_plain = meaning.style == Style::Plain && meaning.number.is_none();
            (is_plain, names::is_usual(self.names[place]))
        };
        let all = self.known.iter().copied().filter(move |column| column.1.role == role);
        let best = all.clone().map(|column| rank(&column)).max();
        all.filter(move |column| Some(rank(column)) == best)
    }

    /// The best column for a role, if no other is as good.
    fn single(&self, role: Role) -> Option<(usize, Meaning)> {
        let mut best = self.best(role);
        best.next().filter(|_| best.next().is_none())
    }

    /// The best column for a role. A second one is refused.
    fn only(&self, role: Role) -> Result<Option<usize>> {
        let mut best = self.best(role);
        match (best.next(), best.next()) {
            (_, Some(again)) => self.twice(again.0),
            (first, None) => Ok(first.map(|column| column.0)),
        }
    }

    /// The one x and the one y with usual names, if they are named in one way.
    fn usual_pair(&self) -> Option<[usize; 2]> {
        let pair = [self.single(Role::X)?, self.single(Role::Y)?];
        let [x, y] = pair.map(|column| column.1.style);
        let has_letter = |style| matches!(style, Style::Plain | Style::Letter);
        let is_usual = pair.iter().all(|column| names::is_usual(self.names[column.0]));
        (is_usual && (x == y || has_letter(x) && has_letter(y)))
            .then(|| pair.map(|column| column.0))
    }

    fn pairs(&self) -> Result<Option<Buffer<[usize; 2]>>> {
        if names_curves(self.names) {
            return Ok(Some(Buffer::collect((1..self.names.len()).map(|y| [0, y]))?));
        }
        let of = |role, style: Option<Style>| {
            let fits = move |meaning: Meaning| match style {
                Some(style) => meaning.style == style,
                None => meaning.style != Style::Initial,
            };
            self.known.iter().filter(move |column| column.1.role == role && fits(column.1))
        };
        let has_both =
            |style| [Role::X, Role::Y].iter().all(|&role| of(role, style).next().is_some());
        let mut styles = [Style::Plain, Style::Letter, Style::Grid, Style::Initial, Style::Uv]
            .into_iter()
            .filter(|&style| has_both(Some(style)));
        let style = match (styles.next(), styles.next()) {
            (first @ Some(Style::Plain), _) | (first, None | Some(Style::Initial)) => first,
            _ => None,
        };
        if !has_both(style) {
            return Ok(None);
        }
        let sorted = |role| {
            let mut columns = Buffer::collect(of(role, style).copied())?;
            columns.sort_unstable_by_key(|column| (column.1.number, column.0));
            Fallible::Ok(columns)
        };
        let columns = [sorted(Role::X)?, sorted(Role::Y)?];
        let [xs, ys] = columns.each_ref().map(|columns| columns.iter());
        let numbers = xs.clone().map(|column| column.1.number);
        // X, X, X; or X, X.1, X.2; or x1, x2, x3.
        let counts_on = numbers.clone().zip(numbers.clone().skip(1)).all(|step| match step {
            (None, next) => matches!(next, None | Some(1 | 2)),
            (Some(last), next) => next == last.checked_add(1),
        });
        let is_single = xs.clone().count() == 1;
        if counts_on
            && (is_single || style.is_some())
            && numbers.eq(ys.clone().map(|column| column.1.number))
        {
            return Ok(Some(Buffer::collect(xs.zip(ys).map(|(x, y)| [x.0, y.0]))?));
        }
        let mut pair = [0; 2];
        for (place, all) in pair.iter_mut().zip([xs, ys]) {
            let mut bare = all.filter(|column| column.1.number.is_none());
            match (bare.next(), bare.next()) {
                (_, Some(again)) => return self.twice(again.0),
                (Some(only), None) => *place = only.0,
                (None, None) => return Ok(None),
            }
        }
        Ok(Some(Buffer::collect([pair])?))
    }
}
