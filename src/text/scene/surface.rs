//! A surface as text: its domain in a comment, then X, Y, Z and W on a line each.

use crate::control::Control;
use crate::error::{Result, error};
use crate::memory::{Buffer, Text};
use crate::surface::{Domain, Surface};
use crate::text::lines::lines;
use crate::text::numbers::{content_lines, decode_short, syntax};
use crate::text::real_terms::read_real_terms;
use crate::vision::numeric::Vec4;
use core::fmt::{self, Display, Formatter, Write};

/// The domain that a comment `# domain: NAME` states.
fn stated_domain(text: &str) -> Result<Option<Domain>> {
    let mut stated = None;
    for comment in lines(text).filter_map(|line| line.trim().strip_prefix('#')) {
        let Some((key, name)) = comment.split_once(':') else { continue };
        if key.trim().eq_ignore_ascii_case("domain") {
            let Some(domain) = Domain::from_name(name.trim()) else {
                let message = format_args!("the domain must be plane, triangle, square or sphere");
                return Err(syntax(text, name.trim(), message));
            };
            if *stated.get_or_insert(domain) != domain {
                return Err(syntax(text, comment, format_args!("the text states two domains")));
            }
        }
    }
    Ok(stated)
}

/// Reads a surface as [`print_surface`] writes it, with polynomials in any spelling that fits on a
/// line. `assumed` is the domain of a text that states none.
pub fn read_surface(
    bytes: &[u8],
    assumed: Option<Domain>,
    control: &mut Control<'_>,
) -> Result<Surface> {
    let mut store = Text::new();
    let text = decode_short(bytes, &mut store)?;
    let count = content_lines(text).count();
    if count != 4 {
        return Err(error!(
            Syntax,
            "a surface is four lines, X, Y, Z and W, but the text has {count}"
        ));
    }
    let Some(domain) = stated_domain(text)?.or(assumed) else {
        return Err(error!(Syntax, "the surface needs a line such as `# domain: triangle`"));
    };
    let mut terms = Buffer::new();
    for (coordinate, line) in content_lines(text).enumerate() {
        let line = line.trim_end_matches([',', ';']);
        if let Some(comma) = line.find(',') {
            let message =
                format_args!("a comma within a polynomial: the decimal mark must be a point");
            return Err(syntax(text, &line[comma..], message));
        }
        let placed = |value: f64| {
            Vec4::from(core::array::from_fn(|c| if c == coordinate { value } else { 0.0 }))
        };
        terms.extend(
            read_real_terms(text, line, control)?.iter().map(|&(e, value)| (e, placed(value))),
        )?;
    }
    Surface::from_terms(domain, &terms)
}

struct Polynomials {
    domain: Domain,
    terms: Buffer<([usize; 3], Vec4)>,
}

impl Display for Polynomials {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        write!(out, "# domain: {}", self.domain.name())?;
        for coordinate in 0..4 {
            out.write_char('\n')?;
            let terms = self
                .terms
                .iter()
                .map(|(powers, c)| (c[coordinate], ["s", "t", "u"].into_iter().zip(*powers)));
            crate::text::print::write_sum::<f64, _>(out, terms)?;
        }
        Ok(())
    }
}

/// A comment with the domain, then X, Y, Z and W with all their digits. No line break ends the last.
pub fn print_surface(surface: &Surface) -> Result<impl Display + use<>> {
    Ok(Polynomials { domain: surface.domain(), terms: surface.terms()? })
}
