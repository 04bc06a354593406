//! A list of polynomials modulo a product of primes, and the fractions that it stands for.

use super::polynomial::{Fraction, Polynomial};
use crate::control::{Control, Stage};
use crate::error::Result;
use crate::groebner;
use crate::memory::{Buffer, reserve};
use crate::poly::sparse::{self, Exponent, Ring};
use crate::rational::integer::{bits, centred, cover, gcd, residue, update};
use dashu_int::IBig;
use dashu_int::ops::DivRem;

/// A fraction is believed when it is this many bits shorter than the modulus. The witnesses catch
/// the few that are so by chance.
const MARGIN_BITS: usize = 24;
/// The work of an operation on one word.
const WORK_PER_WORD: usize = 16;
/// What an operation on big integers costs beside its words.
const OVERHEAD_WORDS: usize = 32;

/// Counts an operation on big integers of so many words.
pub(super) fn count_words(control: &Control<'_>, words: usize) -> Result<()> {
    let work = words.saturating_add(OVERHEAD_WORDS).saturating_mul(WORK_PER_WORD);
    Ok(control.counter(Stage::Lifting).add(work)?)
}

/// One polynomial: every monomial that some prime gave it, largest first, with its residue.
#[derive(Default)]
struct Row {
    exponents: Buffer<Exponent>,
    residues: Buffer<IBig>,
}

/// The results for all primes that agree on the leading monomials.
pub(super) struct Residues {
    /// One of the rings, for its variables and its order.
    pub ring: Ring,
    pub primes: usize,
    modulus: IBig,
    rows: Buffer<Row>,
    /// The first rows over the rationals, as far as they have been recognised.
    lifted: Buffer<Polynomial>,
}

impl Residues {
    /// No primes yet, for results like `image`.
    pub fn like(image: &groebner::Ideal) -> Result<Self> {
        let rows = Buffer::collect(image.generators().iter().map(|_| Row::default()))?;
        Ok(Self { ring: image.ring(), primes: 0, modulus: IBig::ONE, rows, lifted: Buffer::new() })
    }

    pub fn bits(&self) -> usize {
        bits(&self.modulus)
    }

    pub fn has_leads_of(&self, image: &groebner::Ideal) -> bool {
        let width = self.ring.variables();
        let same = |(row, polynomial): (&Row, &sparse::Polynomial)| {
            row.exponents.get(..width) == polynomial.terms().next().map(|term| term.1)
        };
        self.rows.len() == image.generators().len()
            && self.rows.iter().zip(image.generators()).all(same)
    }

    /// Takes in one more prime, by Garner's step of the Chinese remainder theorem.
    pub fn absorb(&mut self, image: &groebner::Ideal, control: &mut Control<'_>) -> Result<()> {
        let (field, width) = (*image.ring().field(), self.ring.variables());
        let inverse = field.inv(residue(&self.modulus, &field));
        if inverse == 0 {
            // This prime has come before.
            return Ok(());
        }
        // Euclid's algorithm and the scaling of a row hold products of two residues.
        reserve::cover(2 * (self.bits() + u64::BITS as usize))?;
        let words = self.bits() / 16;
        for (row, polynomial) in self.rows.iter_mut().zip(image.generators()) {
            row.include(polynomial)?;
            let mut terms = polynomial.terms().peekable();
            for (old, monomial) in row.residues.iter_mut().zip(row.exponents.chunks(width)) {
                count_words(control, words)?;
                let new = terms.next_if(|term| term.1 == monomial).map_or(0, |term| term.0);
                let step = field.mul(field.sub(new, residue(old, &field)), inverse);
                update(old, |old| *old += &self.modulus * step)?;
            }
        }
        update(&mut self.modulus, |modulus| *modulus *= field.prime())?;
        self.primes += 1;
        Ok(())
    }

    /// The polynomials over the rationals, if the modulus suffices for all. A later call goes on
    /// where this one fails, and starts afresh after a success.
    pub fn recognise(&mut self, control: &mut Control<'_>) -> Result<Option<Buffer<Polynomial>>> {
        while let Some(row) = self.rows.get(self.lifted.len()) {
            // Neighbours share most of their denominator, and knowing it halves the primes.
            let known = self.lifted.last().and_then(|last| last.numbers().next());
            let mut found = None;
            for hint in known.filter(|known| !known.is_one()).into_iter().chain([&IBig::ONE]) {
                if found.is_none() {
                    found = self.recognise_row(row, hint, control)?;
                }
            }
            let Some(found) = found else { return Ok(None) };
            self.lifted.push(found)?;
        }
        Ok(Some(core::mem::take(&mut self.lifted)))
    }

    fn recognise_row(
        &self,
        row: &Row,
        hint: &IBig,
        control: &mut Control<'_>,
    ) -> Result<Option<Polynomial>> {
        let words = (self.bits() / 64).pow(2);
        let (mut denominator, mut numerators) = (hint.clone(), Buffer::<IBig>::new());
        for value in &row.residues {
            count_words(control, words)?;
            let mut numerator = centred(&(value * &denominator), &self.modulus);
            if bits(&numerator) + MARGIN_BITS > self.bits() {
                let Some(fraction) = self.short_fraction(numerator, control)? else {
                    return Ok(None);
                };
                for earlier in &mut numerators {
                    count_words(control, words)?;
                    update(earlier, |earlier| *earlier *= fraction.denominator())?;
                }
                update(&mut denominator, |common| *common *= fraction.denominator())?;
                numerator = fraction.numerator().clone();
            }
            numerators.push(numerator)?;
            if bits(&denominator) > self.bits() {
                return Ok(None);
            }
        }
        // What the hint had too much of must not pile up from row to row.
        let mut content = denominator.clone();
        for numerator in numerators.iter().rev() {
            if !content.is_one() {
                count_words(control, words)?;
                update(&mut content, |content| *content = gcd(content, numerator))?;
            }
        }
        let mut polynomial = Polynomial::over(denominator / &content, self.ring.variables());
        for (numerator, monomial) in
            numerators.iter().zip(row.exponents.chunks(self.ring.variables()))
        {
            count_words(control, words)?;
            polynomial.push(numerator / &content, monomial)?;
        }
        Ok(Some(polynomial))
    }

    /// The fraction for a residue, from the first large quotient in Euclid's algorithm (Monagan).
    ///
    /// A prime whose image was wrong only multiplies numerator and denominator alike (Böhm, Decker,
    /// Fieker and Pfister), so it costs two more primes and does no other harm.
    fn short_fraction(&self, value: IBig, control: &mut Control<'_>) -> Result<Option<Fraction>> {
        // Each remainder is congruent to its factor times the value.
        let (mut previous, mut current) = ((self.modulus.clone(), IBig::ZERO), (value, IBig::ONE));
        while !current.0.is_zero() {
            count_words(control, self.bits() / 32)?;
            cover([&previous.0])?;
            let (quotient, remainder) = previous.0.div_rem(&current.0);
            if bits(&quotient) > MARGIN_BITS {
                return Ok(Some(Fraction::new(&current.0, &current.1)));
            }
            let next = (remainder, previous.1 - quotient * &current.1);
            previous = core::mem::replace(&mut current, next);
        }
        // A wrong image of a zero leaves a multiple of all the other primes.
        Ok((bits(&previous.0) > bits(&current.1) + MARGIN_BITS)
            .then(|| Fraction::whole(IBig::ZERO)))
    }
}

impl Row {
    /// Adds the monomials that earlier primes did not show, whose residue is 0.
    fn include(&mut self, polynomial: &sparse::Polynomial) -> Result<()> {
        let (width, order) = (polynomial.ring().variables(), polynomial.ring().order());
        if self.exponents.chunks(width).eq(polynomial.terms().map(|term| term.1)) {
            return Ok(());
        }
        let old = core::mem::take(self);
        let mut known = old.exponents.chunks(width).zip(old.residues).peekable();
        for next in polynomial.terms().map(|term| Some(term.1)).chain([None]) {
            let is_larger =
                |old: &[Exponent]| next.is_none_or(|new| order.compare(old, new).is_gt());
            while let Some((monomial, residue)) = known.next_if(|term| is_larger(term.0)) {
                self.exponents.extend_from_slice(monomial)?;
                self.residues.push(residue)?;
            }
            if let Some(monomial) = next {
                self.exponents.extend_from_slice(monomial)?;
                self.residues
                    .push(known.next_if(|term| term.0 == monomial).unwrap_or_default().1)?;
            }
        }
        Ok(())
    }
}
