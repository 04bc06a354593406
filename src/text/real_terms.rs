//! Reads one line of a larger file as a real polynomial in s, t and u.

use super::adapters::{Wrapping, with_plain};
use super::counting::reading;
use super::domain::{Arithmetic, Reals};
use super::grammar::expand::Expander;
use super::grammar::names::Names;
use super::limits::MAX_DEGREE;
use super::source::Source;
use crate::control::Control;
use crate::error::Result;
use crate::memory::Buffer;

/// The nonzero terms of `polynomial`, a slice of `text`. It need not be homogeneous.
pub(super) fn read_real_terms(
    text: &str,
    polynomial: &str,
    control: &mut Control<'_>,
) -> Result<Buffer<([usize; 3], f64)>> {
    reading(control, |counter| {
        with_plain(Source::new(text, counter, None).narrowed(polynomial), Wrapping::Marked, terms)
    })
}

fn terms(source: Source<'_>) -> Result<Buffer<([usize; 3], f64)>> {
    let names = Names::declared(["s", "t", "u"].into_iter())?;
    let mut expander = Expander::new(source, &names, Reals, MAX_DEGREE)?;
    let mut terms = expander.expand(source.text)?;
    // The last value shows whether all were scaled to fit.
    terms.values.push(Reals.one())?;
    let mut values = Reals
        .finish(core::mem::take(&mut terms.values), expander.counter)
        .map_err(|fault| source.fault(source.text, fault))?;
    if values.pop() != Some(1.0) {
        let message = format_args!("a coefficient is beyond the range of floating point");
        return Err(source.syntax(source.text, message));
    }
    let exponents = terms.monomials().map(|monomial| [0, 1, 2].map(|at| monomial[at].into()));
    Ok(Buffer::collect(exponents.zip(values).filter(|term| term.1 != 0.0))?)
}
