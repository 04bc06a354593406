//! Systems in msolve's format: each polynomial that is read prints and reads back.

#![no_main]

use planarmap::Control;
use planarmap::poly::sparse::Order;
use planarmap::text::{AnySystem, print, read_any_system, read_polynomial, read_rational_ideal};

/// Longer polynomials make each run slow and reach nothing new.
const TERMS: usize = 1000;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let order = if data.len().is_multiple_of(2) { Order::Grevlex } else { Order::Lex };
    let control = &mut Control::default();
    match read_any_system(data, order, control) {
        Ok(AnySystem::Modular(system)) => {
            for polynomial in system.polynomials.iter().filter(|each| each.terms().len() < TERMS) {
                let printed = print::sparse(polynomial, &system.names).to_string();
                let again = read_polynomial(printed.as_bytes(), system.ring, &system.names);
                assert_eq!(again.as_ref(), Ok(polynomial), "{printed}");
            }
        }
        Ok(AnySystem::Rational(system)) => {
            let (names, generators) = (&system.declared_names, system.ideal.generators());
            for polynomial in generators.iter().filter(|each| each.terms().len() < TERMS) {
                let printed = print::rational_sparse(polynomial, names).to_string();
                let again = read_rational_ideal(printed.as_bytes(), order, names, control).unwrap();
                assert!(again.generators()[0].terms().eq(polynomial.terms()), "{printed}");
            }
        }
        Err(_) => {}
    }
});
