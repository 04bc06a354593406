//! Reads sparse polynomials in named variables, and systems in msolve's format.

mod header;
#[cfg(feature = "rational")]
pub(super) mod rational;

use super::adapters::{Wrapping, with_plain};
use super::counting::reading;
use super::decode::decode_with;
use super::domain::Domain;
use super::grammar::expand::Expander;
use super::grammar::names::Names;
use super::grammar::terms::Terms;
use super::limits::MAX_SYSTEM_DEGREE;
use super::notes::{Note, Notes};
use super::outline::{Link, Outline, Piece, Subject};
use super::source::{Quoted, Source};
use crate::control::{Control, WorkCounter};
use crate::error::{Result, Status, error};
use crate::memory::{Buffer, Text};
use crate::poly::sparse::{Order, Polynomial, Ring};
use header::Header;

/// Polynomials with their ring and the names of its variables.
#[derive(Debug)]
#[non_exhaustive]
pub struct System {
    /// The name of each variable of the ring, with `_` before an index.
    pub names: Buffer<Text>,
    /// The same names as the text has them, such as `x(1)`.
    pub declared_names: Buffer<Text>,
    /// The ring, over the field that the text names.
    pub ring: Ring,
    /// The polynomials as they were listed, zeros included.
    pub polynomials: Buffer<Polynomial>,
    /// What was left out or assumed.
    pub notes: Buffer<Note>,
}

/// Reads msolve's format: a line of variables, a line with the prime, and polynomials
/// separated by commas.
pub fn read_system(bytes: &[u8], order: Order) -> Result<System> {
    read_system_with(bytes, order, &mut Control::default())
}

/// As [`read_system`], with progress and chances to cancel.
pub fn read_system_with(bytes: &[u8], order: Order, control: &mut Control<'_>) -> Result<System> {
    with_source(bytes, control, |source, notes| {
        System::of(source, &Header::of(source)?, order, notes)
    })
}

impl System {
    fn of(source: Source<'_>, header: &Header<'_>, order: Order, notes: &Notes) -> Result<Self> {
        let field = header.field.ok_or_else(|| {
            let message = format_args!("characteristic 0 needs the reader of rational systems");
            source.error(header.characteristic, Status::InvalidModulus, message)
        })?;
        let ring = Ring::new(field, header.names.len(), order)?;
        let polynomials = modular(source, header.body, ring, &header.names)?;
        if polynomials.is_empty() {
            return Err(header::no_polynomial(source, header.body));
        }
        let [names, declared_names] = header.spellings(source)?;
        Ok(Self { names, declared_names, ring, polynomials, notes: notes.take() })
    }
}

/// Reads any number of polynomials, separated by commas or each on a line of its own. `names`
/// has the name of each variable of the ring.
pub fn read_polynomials(
    bytes: &[u8],
    ring: Ring,
    names: &[impl AsRef<str>],
) -> Result<Buffer<Polynomial>> {
    read_polynomials_with(bytes, ring, names, &mut Control::default())
}

/// As [`read_polynomials`], with progress and chances to cancel.
pub fn read_polynomials_with(
    bytes: &[u8],
    ring: Ring,
    names: &[impl AsRef<str>],
    control: &mut Control<'_>,
) -> Result<Buffer<Polynomial>> {
    read_in_ring(bytes, ring, &plain_names(names)?, control)
}

fn read_in_ring(
    bytes: &[u8],
    ring: Ring,
    names: &[Text],
    control: &mut Control<'_>,
) -> Result<Buffer<Polynomial>> {
    let (needed, given) = (ring.variables(), names.len());
    if needed != given {
        return Err(error!(InvalidInput, "the ring has {needed} variables, but {given} are named"));
    }
    let names = Buffer::collect(names.iter().map(Text::as_str))?;
    with_source(bytes, control, |source, _| modular(source, source.text, ring, &names))
}

/// Reads exactly one polynomial. `names` has the name of each variable of the ring.
pub fn read_polynomial(bytes: &[u8], ring: Ring, names: &[impl AsRef<str>]) -> Result<Polynomial> {
    let mut polynomials = read_polynomials(bytes, ring, names)?;
    let count = polynomials.len();
    polynomials
        .pop()
        .filter(|_| count == 1)
        .ok_or_else(|| error!(Syntax, "the text holds {count} polynomials, and one is needed"))
}

fn plain_names(names: &[impl AsRef<str>]) -> Result<Buffer<Text>> {
    Ok(Buffer::try_collect(names.iter().map(|name| header::plain_name(name.as_ref())))?)
}

fn with_source<T>(
    bytes: &[u8],
    control: &mut Control<'_>,
    read: impl FnOnce(Source<'_>, &Notes) -> Result<T>,
) -> Result<T> {
    reading(control, |counter| {
        let (mut store, notes) = (Text::new(), Notes::default());
        let written = Source::new(decode_with(counter, bytes, &mut store)?, counter, Some(&notes));
        with_plain(written, Wrapping::Marked, |source| read(source, &notes))
    })
}

fn modular(
    source: Source<'_>,
    text: &str,
    ring: Ring,
    names: &[&str],
) -> Result<Buffer<Polynomial>> {
    polynomials(source, text, *ring.field(), names, |_, terms, _| {
        let mut polynomial = Polynomial::with_capacity(ring, terms.len())?;
        for term in descending(&terms, ring.order(), source.counter)? {
            source.counter.add_bytes(1)?;
            polynomial.push(terms.values[term as usize], terms.monomial(term as usize))?;
        }
        Ok(polynomial)
    })
}

/// The numbers of the terms, largest first.
fn descending<V>(terms: &Terms<V>, order: Order, counter: &WorkCounter<'_>) -> Result<Buffer<u32>> {
    counter.sorted(terms.len(), |a, b| {
        // The sort itself stops after a cancellation.
        let _ = counter.add_bytes(terms.monomial(a).len() / 8);
        order.compare(terms.monomial(b), terms.monomial(a))
    })
}

/// What `build` makes of each polynomial in `text`, given its start and its terms.
fn polynomials<D: Domain, P>(
    source: Source<'_>,
    text: &str,
    domain: D,
    names: &[&str],
    build: impl Fn(&str, Terms<D::Value>, &WorkCounter<'_>) -> Result<P>,
) -> Result<Buffer<P>> {
    let names = Names::declared(names.iter().copied())?;
    if let Some((name, _)) = names.iter().zip(names.iter().skip(1)).find(|(a, b)| a == b) {
        return Err(error!(InvalidInput, "two variables have the name {}", Quoted(name)));
    }
    let outline = Outline::new(source, text, Subject::System, domain.characteristic(), &[])?;
    let mut expander = Expander::new(source, &names, domain, MAX_SYSTEM_DEGREE)?;
    let has_commas = outline.pieces.iter().skip(1).any(|piece| piece.link == Link::Separated);
    let goes_on = |piece: &Piece<'_>| matches!(piece.link, Link::RightSide | Link::Signed);
    let has_bare_lines = outline.pieces.iter().any(|piece| piece.link == Link::NewLine);
    Buffer::try_collect(outline.pieces.chunk_by(|_, next| goes_on(next)).map(|pieces| {
        let mut terms = expander.expand(pieces[0].text)?;
        let mut on_right_side = false;
        for (at, piece) in pieces.iter().enumerate() {
            let unclear = match piece.link {
                Link::NewLine if has_commas => {
                    Some("a comma or an operator is missing before this line")
                }
                Link::Signed if has_bare_lines => Some(
                    "it is unclear whether this line starts a polynomial; put commas between them",
                ),
                Link::RightSide if core::mem::replace(&mut on_right_side, true) => {
                    Some("a second `=` in one equation")
                }
                _ => None,
            };
            if let Some(message) = unclear {
                return Err(source.syntax(piece.text, message));
            } else if at > 0 {
                let more = expander.expand(piece.text)?;
                expander
                    .combine(&mut terms, &more, on_right_side)
                    .map_err(|fault| source.fault(piece.text, fault))?;
            }
        }
        build(pieces[0].text, terms, expander.counter)
    }))
}
