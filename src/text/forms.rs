//! Reads curves and maps.

use super::adapters::{Wrapping, with_plain};
use super::counting::reading;
use super::decode::decode_with;
use super::domain::Domain;
use super::grammar::expand::Expander;
use super::grammar::names::Names;
use super::grammar::terms::degree;
use super::grouping::{Polynomial, curve_polynomial, map_polynomials};
use super::limits::MAX_DEGREE;
use super::notes::{Note, Notes};
use super::options::ReadOptions;
use super::outline::{Outline, Subject};
use super::source::Source;
use super::variables::{NameList, Variables, coordinates, given_names};
use crate::control::{Control, WorkCounter};
use crate::error::{Error, Result, Status, error};
use crate::memory::{Buffer, Text};
use crate::poly::Form;
use crate::poly::form::{monomial_count, triple};

/// The three forms of a map.
type Map<D> = [Form<<D as Domain>::Coefficient>; 3];

/// What was read, and how.
#[derive(Debug)]
#[non_exhaustive]
pub struct Parsed<T> {
    /// The curve, map or maps.
    pub value: T,
    /// Which variable is which coordinate.
    pub variables: Variables,
    /// Whether a coefficient had a decimal point or an exponent, and so may have been rounded.
    pub has_decimals: bool,
    /// What was left out or assumed.
    pub notes: Buffer<Note>,
}

impl<T> Parsed<T> {
    fn try_map<U>(self, convert: impl FnOnce(T) -> Result<U>) -> Result<Parsed<U>> {
        let Self { value, variables, has_decimals, notes } = self;
        Ok(Parsed { value: convert(value)?, variables, has_decimals, notes })
    }
}

/// Reads the equation of a curve, which is not zero.
///
/// ```
/// use planarmap::{Field, text};
///
/// let curve = text::read_curve(b"b^2 = a^3 - a/2", Field::new(101)?, &Default::default())?;
/// assert_eq!(text::print::curve(&curve.value).to_string(), "100*x^3+51*x*z^2+y^2*z");
/// assert_eq!(curve.variables.to_string(), "(x : y : z) = (a : b : 1)");
/// # Ok::<(), planarmap::Error>(())
/// ```
pub fn read_curve<D: Domain>(
    bytes: &[u8],
    domain: D,
    options: &ReadOptions<'_>,
) -> Result<Parsed<Form<D::Coefficient>>> {
    read_curve_with(bytes, domain, options, &mut Control::default())
}

/// As [`read_curve`], with progress and chances to cancel.
#[inline(never)] // So callers share the copy that this crate has compiled.
pub fn read_curve_with<D: Domain>(
    bytes: &[u8],
    domain: D,
    options: &ReadOptions<'_>,
    control: &mut Control<'_>,
) -> Result<Parsed<Form<D::Coefficient>>> {
    reading(control, |counter| {
        let mut store = Text::new();
        let text = decode_with(counter, bytes, &mut store)?;
        let read = |wrapping| read_forms(text, counter, wrapping, Subject::Curve, domain, options);
        let mut parsed = read(Wrapping::Marked);
        if parsed.as_ref().is_err_and(|error| error.status() == Status::Syntax)
            && counter.lines(text).filter(|line| !line.is_empty()).nth(1).is_some()
        {
            // Lines that were joined wrongly do not give a homogeneous polynomial.
            match read(Wrapping::Anywhere) {
                Ok(joined) if !joined.variables.is_affine() => parsed = Ok(joined),
                Err(error) if error.status() == Status::OutOfMemory => return Err(error),
                _ => {}
            }
        }
        parsed?.try_map(|mut forms| forms.pop().ok_or_else(no_polynomial))
    })
}

/// Reads one or more maps. The three forms of each have one degree, and not all are zero.
pub fn read_maps<D: Domain>(
    bytes: &[u8],
    domain: D,
    options: &ReadOptions<'_>,
) -> Result<Parsed<Buffer<Map<D>>>> {
    read_maps_with(bytes, domain, options, &mut Control::default())
}

/// As [`read_maps`], with progress and chances to cancel.
#[inline(never)] // So callers share the copy that this crate has compiled.
pub fn read_maps_with<D: Domain>(
    bytes: &[u8],
    domain: D,
    options: &ReadOptions<'_>,
    control: &mut Control<'_>,
) -> Result<Parsed<Buffer<Map<D>>>> {
    let parsed = reading(control, |counter| {
        let mut store = Text::new();
        let text = decode_with(counter, bytes, &mut store)?;
        read_forms(text, counter, Wrapping::Marked, Subject::Maps, domain, options)
    });
    parsed?.try_map(|forms| {
        let count = forms.len() / 3;
        let mut forms = forms.into_iter();
        Buffer::try_collect((0..count).map(|_| triple(|_| forms.next().ok_or_else(no_polynomial))))
    })
}

/// Reads exactly one map.
pub fn read_map<D: Domain>(
    bytes: &[u8],
    domain: D,
    options: &ReadOptions<'_>,
) -> Result<Parsed<Map<D>>> {
    read_map_with(bytes, domain, options, &mut Control::default())
}

/// As [`read_map`], with progress and chances to cancel.
pub fn read_map_with<D: Domain>(
    bytes: &[u8],
    domain: D,
    options: &ReadOptions<'_>,
    control: &mut Control<'_>,
) -> Result<Parsed<Map<D>>> {
    read_maps_with(bytes, domain, options, control)?.try_map(|mut maps| match maps.len() {
        count @ 2.. => Err(error!(InvalidInput, "the text holds {count} maps, and one is needed")),
        _ => maps.pop().ok_or_else(no_polynomial),
    })
}

fn no_polynomial() -> Error {
    error!(Syntax, "the input is empty: it holds no polynomial")
}

/// The curve, or the forms of all maps in a row.
fn read_forms<D: Domain>(
    text: &str,
    counter: &WorkCounter<'_>,
    wrapping: Wrapping,
    subject: Subject,
    domain: D,
    options: &ReadOptions<'_>,
) -> Result<Parsed<Buffer<Form<D::Coefficient>>>> {
    let list = Source::new(options.variables.unwrap_or_default(), counter, None);
    let list = with_plain(list, Wrapping::Marked, |list| Ok(Text::of(list.text)?))?;
    let given = match options.variables {
        Some(_) => given_names(Source::new(list.as_str(), counter, None))?,
        None => NameList::new(),
    };
    let notes = Notes::default();
    let written = Source::new(text, counter, Some(&notes));
    if wrapping == Wrapping::Anywhere {
        written.note(text, "joined the long lines, which a terminal seems to have cut")?;
    }
    let parsed = with_plain(written, wrapping, |source| expand(source, subject, domain, &given))?;
    Ok(Parsed { notes: notes.take(), ..parsed })
}

/// The forms of a text in plain notation.
#[inline(never)]
fn expand<D: Domain>(
    source: Source<'_>,
    subject: Subject,
    domain: D,
    given: &[&str],
) -> Result<Parsed<Buffer<Form<D::Coefficient>>>> {
    let outline = Outline::new(source, source.text, subject, domain.characteristic(), given)?;
    if outline.pieces.is_empty() {
        return Err(no_polynomial());
    }
    let names = Names::of_forms(source, outline.pieces.iter().map(|piece| piece.text), given)?;
    let mut expander = Expander::new(source, &names, domain, MAX_DEGREE)?;
    let (mut polynomials, group, letters) = match subject {
        Subject::Maps => (map_polynomials(source, &outline.pieces, &mut expander)?, 3, "s : t : u"),
        _ => (curve_polynomial(source, &outline.pieces, &mut expander)?, 1, "x : y : z"),
    };

    let used = NameList::from_iter(names.iter().take(3));
    let places = coordinates(&used, given, &outline.declarations, source.counter);
    let mut by_coordinate = [""; 3];
    used.iter().zip(places).for_each(|(name, place)| by_coordinate[place] = name);
    let added = by_coordinate.iter().rposition(|name| name.is_empty());

    let mut builder = Builder { source, places, added, affine: false, forms: Buffer::new() };
    for polynomials in polynomials.chunks_mut(group) {
        builder.add(polynomials, &mut expander)?;
    }
    let variables = Variables::new(by_coordinate, letters, builder.affine);
    let has_decimals = expander.has_decimals;
    Ok(Parsed { value: builder.forms, variables, has_decimals, notes: Buffer::new() })
}

/// Turns terms into dense forms.
struct Builder<'a, C> {
    source: Source<'a>,
    /// The coordinate of each variable.
    places: [usize; 3],
    /// The coordinate that has no variable, and can make a polynomial homogeneous.
    added: Option<usize>,
    affine: bool,
    forms: Buffer<Form<C>>,
}

impl<C: Clone + Default + PartialEq> Builder<'_, C> {
    /// Adds a curve, or the three forms of a map.
    fn add<D: Domain<Coefficient = C>>(
        &mut self,
        group: &mut [Polynomial<'_, D::Value>],
        expander: &mut Expander<'_, D>,
    ) -> Result<()> {
        let (source, start) = (self.source, group[0].text);
        let mut values = core::mem::take(&mut group[0].terms.values);
        for polynomial in &mut group[1..] {
            values.extend(core::mem::take(&mut polynomial.terms.values))?;
        }
        let coefficients = expander
            .domain
            .finish(values, expander.counter)
            .map_err(|fault| source.fault(start, fault))?;

        let zero = C::default();
        let terms =
            group.iter().flat_map(|each| each.terms.monomials().zip(each.terms.origins.iter()));
        let terms = terms.zip(coefficients.iter()).filter(|(_, coefficient)| **coefficient != zero);
        let terms = terms.take_while(|_| source.counter.add_bytes(1).is_ok());
        let degrees = terms.map(|((monomial, origin), _)| (degree(monomial), *origin as usize));
        let Some(top) = degrees.clone().map(|term| term.0).max() else {
            return Err(zero_error(group.len(), expander.domain.characteristic()));
        };
        if degrees.clone().any(|term| term.0 != top) {
            if self.added.is_none() {
                return Err(not_homogeneous(source, group.len(), degrees));
            }
            self.affine = true;
        }

        let steps = 2 * (group.len() * monomial_count(top)) as u64;
        expander.counter.take_steps(steps).map_err(|fault| source.fault(start, fault))?;
        let mut coefficients = coefficients.into_iter();
        for polynomial in group.iter() {
            let mut form = Form::zero(top)?;
            let terms = polynomial.terms.monomials().zip(&mut coefficients);
            for (monomial, coefficient) in terms.filter(|(_, coefficient)| *coefficient != zero) {
                source.counter.add_bytes(1)?;
                let mut exponents = [0; 3];
                self.places.iter().zip(monomial).for_each(|(&at, &e)| exponents[at] = e.into());
                exponents[self.added.unwrap_or(0)] += top - degree(monomial);
                form[exponents] = coefficient;
            }
            self.forms.push(form)?;
        }
        Ok(())
    }
}

fn zero_error(forms: usize, characteristic: u64) -> Error {
    let what = if forms == 1 { "the curve's equation is" } else { "each form of the map is" };
    match characteristic {
        0 => error!(InvalidInput, "{what} the zero polynomial"),
        prime => error!(InvalidInput, "{what} the zero polynomial modulo {prime}"),
    }
}

/// Points at the first term whose degree is not that of the majority.
fn not_homogeneous(
    source: Source<'_>,
    forms: usize,
    terms: impl Iterator<Item = (usize, usize)> + Clone,
) -> Error {
    let (usual, _) = terms.clone().fold((0, 0usize), |(usual, lead), (degree, _)| match lead {
        0 => (degree, 1),
        _ => (usual, if degree == usual { lead + 1 } else { lead - 1 }),
    });
    let (degree, origin) = terms.into_iter().find(|term| term.0 != usual).unwrap_or_default();
    let what = if forms == 1 {
        "the polynomial has three variables but is not homogeneous"
    } else {
        "the forms of the map are not homogeneous of one degree"
    };
    let message =
        format_args!("{what}: a term here has degree {degree}, and others have degree {usual}");
    source.error(source.text.get(origin..).unwrap_or(source.text), Status::InvalidInput, message)
}
