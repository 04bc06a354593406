//! Curves and maps: what is read prints and reads back, and the domains agree with each other.

#![no_main]

use dashu_int::IBig;
use planarmap::memory::with_peak;
use planarmap::text::{Domain, Rationals, ReadOptions, Reals, print};
use planarmap::text::{read_curve, read_curve_with, read_maps, read_maps_with};
use planarmap::{Control, Field, Form, Result};
use std::ops::ControlFlow;

const PRIME: u64 = (1 << 61) - 1;
/// Larger forms make each run slow and reach nothing new.
const MEMORY: usize = 64 << 10;
/// So do longer readings. The first report comes before any work.
const REPORTS: usize = 3;

/// What `read` gives, if that is small and quick. A limit would not do: outside a call from C, the
/// allocator of the C library has no reserve for big integers.
fn if_small<T>(read: impl FnOnce(&mut Control<'_>) -> Result<T>) -> Option<T> {
    let mut reports = 0;
    let mut observer = |_| {
        reports += 1;
        if reports < REPORTS { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    };
    let (value, peak) = with_peak(|| read(&mut Control::default().with_observer(&mut observer)));
    value.ok().filter(|_| peak <= MEMORY)
}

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
        let form = if_small(|control| read_curve_with(text, domain, options, control))?.value;

        let printed = print::curve(&form).to_string();
        assert_eq!(read_curve(printed.as_bytes(), domain, plain).unwrap().value, form);
        return Some(vec![form]);
    }
    let maps = if_small(|control| read_maps_with(text, domain, options, control))?.value;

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
