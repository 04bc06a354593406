//! Multiplies out a polynomial. Open brackets wait on the heap, so nesting costs no stack.

use super::names::Names;
use super::syntax::{Exponent, take_exponent, unexpected};
use super::terms::{Terms, degree};
use super::token::{Call, Kind, Token, Tokens, closer};
use crate::control::WorkCounter;
use crate::error::Result;
use crate::memory::Buffer;
use crate::text::domain::{Domain, Number};
use crate::text::fault::{Fault, Step};
use crate::text::limits::MAX_NESTING;
use crate::text::limits::{BASE_STEPS, STEPS_PER_BYTE};
use crate::text::lines::offset_in;
use crate::text::source::Source;

const NOT_POLYNOMIAL: Fault = Fault::Syntax(
    "this divides by a variable; only polynomials can be read, so clear the denominators",
);
const EQUATION_NUMBER: Fault =
    Fault::Syntax("this may be a factor or the number of an equation; write * or leave it out");

/// An open bracket: the sum so far, and the term being read, whose monomial is kept apart.
struct Level<'a, V> {
    open: &'a str,
    sum: Terms<V>,
    start: &'a str,
    negative: bool,
    dividing: bool,
    scalar: Option<V>,
    product: Option<Terms<V>>,
    degree: usize,
}

/// Multiplies out the pieces of one text, within one limit on steps.
pub(in crate::text) struct Expander<'a, D: Domain> {
    pub domain: D,
    pub counter: &'a WorkCounter<'a>,
    pub has_decimals: bool,
    source: Source<'a>,
    names: &'a Names<'a>,
    max_degree: usize,
    level: Level<'a, D::Value>,
    outer: Buffer<Level<'a, D::Value>>,
    /// The monomial of each level's term, the innermost last, and then one to work in.
    monomials: Buffer<u16>,
}

impl<'a, V> Level<'a, V> {
    fn new(open: &'a str, width: usize) -> Self {
        let (sum, scalar, product) = (Terms::new(width), None, None);
        Self {
            open,
            sum,
            start: open,
            negative: false,
            dividing: false,
            scalar,
            product,
            degree: 0,
        }
    }
}

impl<'a, D: Domain> Expander<'a, D> {
    pub fn new(
        source: Source<'a>,
        names: &'a Names<'a>,
        domain: D,
        max_degree: usize,
    ) -> Result<Self> {
        source.counter.set_limit(BASE_STEPS + STEPS_PER_BYTE * source.text.len() as u64, 1);
        Ok(Self {
            domain,
            counter: source.counter,
            has_decimals: false,
            source,
            names,
            max_degree,
            level: Level::new("", names.width()),
            outer: Buffer::new(),
            monomials: Buffer::filled(2 * names.width(), 0)?,
        })
    }

    /// The terms of `text`, a piece of the source.
    pub fn expand(&mut self, text: &'a str) -> Result<Terms<D::Value>> {
        let mut tokens = Tokens::new(text, self.source.counter);
        // The operator that awaits an operand, and the signs since the last operand.
        let (mut awaiting, mut signs) =
            (Some(Token { kind: Kind::Open, text: &text[..0], breaks: 0 }), 0);
        self.level.start = text;
        loop {
            let token = tokens.advance();
            let step = match (token.kind, awaiting) {
                (Kind::Word, _) => self.word(token.text, &mut tokens)?,
                (Kind::Number, Some(_)) => self.number(token.text, &mut tokens),
                (Kind::Open, None) if self.ends_with_a_tag(token, tokens) => Err(EQUATION_NUMBER),
                (Kind::Open, _) => self.open(token.text),
                (Kind::Times | Kind::Over, None) => {
                    self.level.dividing = token.kind == Kind::Over;
                    Ok(())
                }
                (Kind::Plus | Kind::Minus, None) => {
                    self.end_term().map_err(|fault| self.source.fault(self.level.start, fault))?;
                    (self.level.negative, self.level.start) =
                        (token.kind == Kind::Minus, tokens.start());
                    Ok(())
                }
                (Kind::Plus, Some(Token { kind: Kind::Open, .. })) => Ok(()),
                (Kind::Minus, Some(_)) if signs < 2 => {
                    self.level.negative ^= true;
                    Ok(())
                }
                (Kind::Close, None)
                    if !self.outer.is_empty() && token.text == closer(self.level.open) =>
                {
                    self.close(&mut tokens)
                }
                (Kind::End, None) if self.outer.is_empty() => {
                    self.end_term().map_err(|fault| self.source.fault(self.level.start, fault))?;
                    return Ok(core::mem::replace(
                        &mut self.level.sum,
                        Terms::new(self.names.width()),
                    ));
                }
                _ => return Err(unexpected(self.source, token, tokens, awaiting, self.level.open)),
            };
            step.map_err(|fault| self.source.fault(token.text, fault))?;
            awaiting = Some(token)
                .filter(|_| !matches!(token.kind, Kind::Word | Kind::Number | Kind::Close));
            signs = if matches!(token.kind, Kind::Plus | Kind::Minus) { signs + 1 } else { 0 };
        }
    }

    /// Whether the text ends in something like ` (2.1)` that would change its last term.
    fn ends_with_a_tag(&self, open: Token<'_>, mut after: Tokens<'_>) -> bool {
        [Kind::Number, Kind::Close, Kind::End].into_iter().all(|kind| after.advance().kind == kind)
            && self.source.before(open.text).ends_with(' ')
            && !self.level.scalar.as_ref().is_some_and(|scalar| self.domain.is_zero(scalar))
    }

    fn value(&mut self, text: &str) -> Step<D::Value> {
        let number = Number::new(text)?;
        if number.is_decimal() {
            self.has_decimals = true;
            if !text.contains('.')
                && ["e", "E"].iter().any(|e| text.contains(e) && self.names.index(e).is_some())
            {
                return Err(Fault::Syntax(
                    "this e may be the variable or a power of ten; write * before the variable",
                ));
            }
        }
        self.domain.number(&number, self.counter)
    }

    fn number(&mut self, text: &str, tokens: &mut Tokens<'_>) -> Step<()> {
        let value = self.value(text)?;
        self.scale(value, take_exponent(tokens)?)
    }

    fn call(&mut self, call: &Call<'_>, tokens: &mut Tokens<'_>) -> Step<()> {
        let mut value = self.value(call.value)?;
        if let Some(denominator) = call.denominator {
            let denominator = self.value(denominator)?;
            value = self.domain.div(&value, &denominator, self.counter)?;
        }
        if call.negative {
            self.domain.negate(&mut value);
        }
        self.scale(value, take_exponent(tokens)?)
    }

    /// Multiplies or divides the term by a power of a number.
    fn scale(&mut self, mut value: D::Value, exponent: Option<Exponent>) -> Step<()> {
        let (domain, counter) = (self.domain, self.counter);
        let mut dividing = core::mem::take(&mut self.level.dividing);
        if let Some(Exponent { size, negative }) = exponent {
            if size == u64::MAX {
                return Err(Fault::Digits);
            } else if negative && dividing {
                domain.div(&domain.one(), &value, counter)?;
            }
            value = domain.pow(&value, size, counter)?;
            dividing ^= negative;
        }
        self.level.scalar = Some(match (self.level.scalar.take(), dividing) {
            (scalar, true) => {
                domain.div(&scalar.unwrap_or_else(|| domain.one()), &value, counter)?
            }
            (Some(scalar), false) => domain.mul(&scalar, &value, counter)?,
            (None, false) => value,
        });
        Ok(())
    }

    /// The outer error is one that has its place already.
    #[inline]
    fn word(&mut self, word: &'a str, tokens: &mut Tokens<'a>) -> Result<Step<()>> {
        if let Some(call) = tokens.take_call(word) {
            if let Some(modulus) = call.modulus {
                self.source.check_modulus(modulus, self.domain.characteristic())?;
            }
            return Ok(self.call(&call, tokens));
        }
        let mut rest = word;
        while !rest.is_empty() {
            let (name, attached) = self.names.take_factor(&mut rest);
            let Some(variable) = self.names.index(name) else {
                return Err(self.names.unknown(self.source, name));
            };
            let written = if rest.is_empty() && attached.is_none() {
                take_exponent(tokens)
            } else {
                Ok(None)
            };
            let size = match written {
                Ok(Some(Exponent { negative: true, .. })) => Err(Fault::Syntax(
                    "a variable has a negative exponent; only polynomials can be read",
                )),
                Ok(_) if self.level.dividing => Err(NOT_POLYNOMIAL),
                written => written.map(|written| written.map(|e| e.size).or(attached).unwrap_or(1)),
            };
            match size.and_then(|size| self.raise_degree(1, size)) {
                Ok(size) => {
                    self.monomials[self.outer.len() * self.names.width() + variable] += size
                }
                Err(fault) => return Ok(Err(fault)),
            }
        }
        Ok(Ok(()))
    }

    /// Counts a power of a factor towards the term's degree. Every exponent then fits.
    #[inline]
    fn raise_degree(&mut self, degree: usize, exponent: u64) -> Step<u16> {
        let added = exponent.saturating_mul(degree as u64);
        if added > (self.max_degree - self.level.degree) as u64 {
            return Err(Fault::Degree(self.max_degree));
        }
        self.level.degree += added as usize;
        Ok(exponent as u16)
    }

    fn open(&mut self, open: &'a str) -> Step<()> {
        if self.outer.len() == MAX_NESTING {
            return Err(Fault::Nesting);
        }
        let width = self.names.width();
        self.outer.push(core::mem::replace(&mut self.level, Level::new(open, width)))?;
        self.monomials.resize((self.outer.len() + 2) * width, 0)?;
        self.monomials[self.outer.len() * width..].fill(0);
        Ok(())
    }

    /// Ends a bracket, and multiplies the term around it by its power.
    fn close(&mut self, tokens: &mut Tokens<'_>) -> Step<()> {
        self.end_term()?;
        let Some(outer) = self.outer.pop() else { return Ok(()) };
        let base = core::mem::replace(&mut self.level, outer).sum;
        let exponent = take_exponent(tokens)?;
        let domain = self.domain;
        let nonzero = || base.iter().filter(move |(_, value)| !domain.is_zero(value));
        let base_degree = nonzero().map(|(monomial, _)| degree(monomial)).max().unwrap_or(0);
        if base_degree == 0 {
            let constant = match nonzero().next() {
                Some((_, constant)) => constant.clone(),
                None => self.value("0")?,
            };
            return self.scale(constant, exponent);
        }
        if self.level.dividing || exponent.is_some_and(|exponent| exponent.negative) {
            return Err(NOT_POLYNOMIAL);
        }
        let count = self.raise_degree(base_degree, exponent.map_or(1, |exponent| exponent.size))?;
        let mut power = None;
        for left in (1..count).rev() {
            let so_far: &Terms<_> = power.as_ref().unwrap_or(&base);
            // A power that cannot be paid for is refused long before the budget is spent.
            self.counter.require_steps(
                (u64::from(left) * base.len() as u64).saturating_mul(so_far.len() as u64),
            )?;
            power = Some(self.multiply(so_far, &base)?);
        }
        if count > 0 {
            let power = power.unwrap_or(base);
            self.level.product = Some(match self.level.product.take() {
                Some(product) => self.multiply(&product, &power)?,
                None => power,
            });
        }
        Ok(())
    }

    fn multiply(&mut self, a: &Terms<D::Value>, b: &Terms<D::Value>) -> Step<Terms<D::Value>> {
        self.counter.require_steps(a.len() as u64 * b.len() as u64)?;
        let (domain, width) = (self.domain, self.names.width());
        let work = &mut self.monomials[(self.outer.len() + 1) * width..][..width];
        let mut product = Terms::new(width);
        for (monomial, value) in a.iter().filter(|(_, value)| !domain.is_zero(value)) {
            add_multiple(domain, &mut product, (monomial, value), b, work, 0, self.counter)?;
        }
        Ok(product)
    }

    /// Adds the term to the sum, and starts the next.
    #[inline]
    fn end_term(&mut self) -> Step<()> {
        let (domain, width, level) = (self.domain, self.names.width(), &mut self.level);
        let (monomial, work) = self.monomials[self.outer.len() * width..].split_at_mut(width);
        let mut value = level.scalar.take().unwrap_or_else(|| domain.one());
        if core::mem::take(&mut level.negative) {
            domain.negate(&mut value);
        }
        let (origin, counter) = (offset_in(self.source.text, level.start) as u32, self.counter);
        match level.product.take() {
            Some(product) => add_multiple(
                domain,
                &mut level.sum,
                (monomial, &value),
                &product,
                &mut work[..width],
                origin,
                counter,
            )?,
            None => level
                .sum
                .add(monomial, value, origin, counter, |a, b, counter| domain.add(a, b, counter))?,
        }
        monomial.fill(0);
        level.degree = 0;
        Ok(())
    }

    /// Adds `other` to `sum`, or subtracts it.
    pub fn combine(
        &mut self,
        sum: &mut Terms<D::Value>,
        other: &Terms<D::Value>,
        subtract: bool,
    ) -> Step<()> {
        let domain = self.domain;
        for ((monomial, value), &origin) in other.iter().zip(&other.origins) {
            let mut value = value.clone();
            if subtract {
                domain.negate(&mut value);
            }
            sum.add(monomial, value, origin, self.counter, |a, b, counter| {
                domain.add(a, b, counter)
            })?;
        }
        Ok(())
    }
}

/// Adds `term` times `terms` to `sum`.
fn add_multiple<D: Domain>(
    domain: D,
    sum: &mut Terms<D::Value>,
    term: (&[u16], &D::Value),
    terms: &Terms<D::Value>,
    work: &mut [u16],
    origin: u32,
    counter: &WorkCounter<'_>,
) -> Step<()> {
    for (monomial, value) in terms.iter() {
        // A term that has cancelled does not count towards the degree, so its exponents may not fit.
        if domain.is_zero(value) {
            counter.take_steps(1)?;
            continue;
        }
        for ((exponent, a), b) in work.iter_mut().zip(term.0).zip(monomial) {
            *exponent = a + b;
        }
        let value = domain.mul(term.1, value, counter)?;
        sum.add(work, value, origin, counter, |a, b, counter| domain.add(a, b, counter))?;
    }
    Ok(())
}
