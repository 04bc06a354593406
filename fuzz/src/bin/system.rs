//! Systems in msolve's format: each polynomial that is read prints and reads back.

#![no_main]

use planarmap::poly::sparse::Order;
use planarmap::text::{print, read_polynomial, read_system};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let order = if data.len().is_multiple_of(2) { Order::Grevlex } else { Order::Lex };
    let Ok(system) = read_system(data, order) else { return };
    for polynomial in system.polynomials.iter().filter(|polynomial| polynomial.terms().len() < 1000)
    {
        let printed = print::sparse(polynomial, &system.names).to_string();
        let again = read_polynomial(printed.as_bytes(), system.ring, &system.names);
        assert_eq!(again.as_ref(), Ok(polynomial), "{printed}");
    }
});
