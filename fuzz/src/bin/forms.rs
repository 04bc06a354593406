//! Curves and maps: what is read prints and reads back, and the domains agree with each other.

#![no_main]

use dashu_int::IBig;
use planarmap::memory::with_limit;
use planarmap::text::{Domain, Rationals, ReadOptions, Reals, print, read_curve, read_maps};
use planarmap::{Field, Form};

const PRIME: u64 = (1 << 61) - 1;
/// Larger forms make each run slow and reach nothing new.
const MEMORY: usize = 64 << 10;

/// The forms of the curve, or else of the first map, after checking that they read back.
fn read<D: Domain>(
    text: &[u8],
    domain: D,
    options: &ReadOptions<'_>,
    curve: bool,
) -> Option<Vec<Form<D::Coefficient>>>
where
    D::Coefficient: print::Coefficient + std::fmt::Debug,
{
    let plain = &ReadOptions::default();
    if curve {
        let form = with_limit(MEMORY, || read_curve(text, domain, options)).ok()?.value;

        let printed = print::curve(&form).to_string();
        assert_eq!(read_curve(printed.as_bytes(), domain, plain).unwrap().value, form);
        return Some(vec![form]);
    }
    let maps = with_limit(MEMORY, || read_maps(text, domain, options)).ok()?.value;

    let printed: String = maps.iter().map(|map| format!("{}\n\n", print::map(map))).collect();
    assert_eq!(read_maps(printed.as_bytes(), domain, plain).unwrap().value, maps);
    maps.into_iter().next().map(Vec::from)
}

fn assert_proportional(exact: &[Form<IBig>], modular: &[Form], field: Field) {
    let residue =
        |c: &IBig| u64::try_from((c % IBig::from(PRIME) + PRIME) % IBig::from(PRIME)).unwrap();
    let exact: Vec<_> = exact.iter().flat_map(Form::coefficients).map(residue).collect();
    let modular: Vec<_> = modular.iter().flat_map(Form::coefficients).copied().collect();
    // A multiple of the prime may lower the degree.
    if exact.len() == modular.len() {
        let lead = modular.iter().position(|&c| c != 0).unwrap();
        for (&a, &b) in exact.iter().zip(&modular) {
            assert_eq!(field.mul(a, modular[lead]), field.mul(b, exact[lead]));
        }
    }
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    // What follows a byte 1 is the order of the variables.
    let mut parts = data.splitn(2, |&byte| byte == 1);
    let text = parts.next().unwrap_or_default();
    let options = ReadOptions::default()
        .with_variables(parts.next().and_then(|list| str::from_utf8(list).ok()));
    let field = Field::new(PRIME).unwrap();
    for curve in [true, false] {
        read(text, Reals, &options, curve);
        let exact = read(text, Rationals, &options, curve);
        if let (Some(exact), Some(modular)) = (exact, read(text, field, &options, curve)) {
            assert_proportional(&exact, &modular, field);
        }
    }
});
