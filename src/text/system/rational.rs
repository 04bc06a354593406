//! Systems over the rationals.

use super::header::{self, Header};
use super::{System, descending, plain_names, polynomials, with_source};
use crate::control::Control;
use crate::error::{Result, Status, error};
use crate::memory::{Buffer, Text};
use crate::poly::sparse::Order;
use crate::rational::{Ideal, Polynomial};
use crate::text::domain::{Arithmetic, Rationals};
use crate::text::notes::{Note, Notes};
use crate::text::source::Source;

/// An ideal over the rationals, with the names of its variables.
#[derive(Debug)]
#[non_exhaustive]
pub struct RationalSystem {
    /// The name of each variable as the text has it, such as `x(1)`.
    pub declared_names: Buffer<Text>,
    /// Its generators are the polynomials as they were listed, zeros included.
    pub ideal: Ideal,
    /// What was left out or assumed.
    pub notes: Buffer<Note>,
}

/// A system over the field that its text names.
#[derive(Debug)]
pub enum AnySystem {
    /// The characteristic is a prime.
    Modular(System),
    /// The characteristic is 0.
    Rational(RationalSystem),
}

/// Reads msolve's format in any characteristic.
pub fn read_any_system(bytes: &[u8], order: Order, control: &mut Control<'_>) -> Result<AnySystem> {
    with_source(bytes, control, |source, notes| match Header::of(source)? {
        header if header.field.is_some() => {
            System::of(source, &header, order, notes).map(AnySystem::Modular)
        }
        header => RationalSystem::of(source, &header, order, notes).map(AnySystem::Rational),
    })
}

/// Reads msolve's format in characteristic 0. Decimals are taken exactly.
pub fn read_rational_system(
    bytes: &[u8],
    order: Order,
    control: &mut Control<'_>,
) -> Result<RationalSystem> {
    with_source(bytes, control, |source, notes| {
        RationalSystem::of(source, &Header::of(source)?, order, notes)
    })
}

/// Reads any number of generators in the named variables, separated by commas or each on a line
/// of its own.
pub fn read_rational_ideal(
    bytes: &[u8],
    order: Order,
    names: &[impl AsRef<str>],
    control: &mut Control<'_>,
) -> Result<Ideal> {
    let names = plain_names(names)?;
    let names = Buffer::collect(names.iter().map(Text::as_str))?;
    with_source(bytes, control, |source, _| ideal(source, source.text, order, &names))
}

impl RationalSystem {
    fn of(source: Source<'_>, header: &Header<'_>, order: Order, notes: &Notes) -> Result<Self> {
        if let Some(field) = header.field {
            let message = format_args!("the system is modulo {}, not rational", field.prime());
            return Err(source.error(header.characteristic, Status::InvalidModulus, message));
        }
        let ideal = ideal(source, header.body, order, &header.names)?;
        if ideal.generators().is_empty() {
            return Err(header::no_polynomial(source, header.body));
        }
        let [_, declared_names] = header.spellings(source)?;
        Ok(Self { declared_names, ideal, notes: notes.take() })
    }
}

fn ideal(source: Source<'_>, text: &str, order: Order, names: &[&str]) -> Result<Ideal> {
    // The terms can be sorted only once the order is known to fit the variables.
    Ideal::zero(names.len(), order)?;
    let generators = polynomials(source, text, Rationals, names, |start, mut terms, counter| {
        // Clearing the denominators turns this 1 into the common one.
        terms.values.push(Rationals.one())?;
        let values = core::mem::take(&mut terms.values);
        let mut numerators =
            Rationals.finish(values, counter).map_err(|fault| source.fault(start, fault))?;
        let denominator = numerators.pop().ok_or_else(|| error!(Internal, "a value is lost"))?;
        let mut polynomial = Polynomial::over(denominator, names.len());
        for term in descending(&terms, order, source.counter)? {
            source.counter.add_bytes(1)?;
            let numerator = core::mem::take(&mut numerators[term as usize]);
            polynomial.push(numerator, terms.monomial(term as usize))?;
        }
        Ok(polynomial)
    })?;
    Ideal::of_sorted(names.len(), order, generators)
}
