//! Curves and maps over prime fields and over the rationals.

use crate::case;
use crate::watch::{Gaps, made, timed, whole};
use planarmap::control::Random;
use planarmap::ffi::contour::equation::*;
use planarmap::ffi::rational::{curve::*, map::*, reconstruction::*};
use planarmap::ffi::{
    curve::*,
    map::*,
    reconstruction::*,
    string::*,
    text::{describe::*, parse::*},
};
use planarmap::poly::form::monomials;
use planarmap::rational::MAX_CURVE_BITS;
use std::mem::MaybeUninit;
use std::ptr::null;

const WIDE: u64 = (1 << 61) - 1;

pub unsafe fn prime(gaps: &mut Gaps) {
    for (d, prime) in
        [(7, WIDE), (8, 32_003), (10, (1 << 31) - 1), (20, WIDE), (20, 32_003), (5, 53)]
    {
        if !gaps.begin(format_args!("d = {d}, {}-bit prime", prime.ilog2() + 1)) {
            continue;
        }
        let map = made(|out| pm_map_random(prime, d, 1, out));
        timed!(gaps, pm_map_is_right_equivalent_with_options(Some(&map), Some(&map)));
        // Where that takes too long, the first stages are the same for any curve.
        let curve = timed!(gaps, pm_map_branch(Some(&map))).unwrap_or_else(|| {
            let (n, random) = (3 * d * (d - 1), &mut Random::new(1));
            let values = Vec::from_iter(monomials(n).map(|_| random.bits()));
            made(|out| pm_curve_new(prime, n, values.as_ptr(), values.len(), out))
        });
        if let Some(text) = whole!(gaps, pm_curve_print(Some(&curve))) {
            let (text, length) = (pm_string_data(Some(&text)), pm_string_length(Some(&text)));
            timed!(gaps, pm_curve_parse_with_options(prime, text, length, null()));
        }
        timed!(gaps, pm_map_verify(Some(&map), Some(&curve)));
        timed!(gaps, pm_curve_reconstruct(Some(&curve)));
        timed!(gaps, pm_curve_reconstruct_by_traces(Some(&curve)));
        if d == 7 {
            timed!(gaps, pm_map_is_generic(Some(&map)));
            let nodes = &mut MaybeUninit::uninit();
            gaps.time("pm_curve_count_singularities", |options, cusps| {
                pm_curve_count_singularities(Some(&curve), options, Some(nodes), cusps)
            });
        }
    }
}

/// Three forms whose coefficients have this many digits.
pub fn random_map(d: usize, digits: usize) -> String {
    let random = &mut Random::new(1);
    let mut term = |[i, j, k]: [usize; 3]| {
        let number = String::from_iter((0..digits).map(|_| (1 + random.below(9)).to_string()));
        format!("{}{number}*s^{i}*t^{j}*u^{k}", ["+", "-"][random.below(2) as usize])
    };
    [0; 3].map(|_| String::from_iter(monomials(d).map(&mut term))).join(",")
}

pub unsafe fn rational(gaps: &mut Gaps) {
    // The curve's coefficients are 2n times as long as the map's: close to the limit.
    let longest = |d: usize| MAX_CURVE_BITS * 3 / 10 / (6 * d * (d - 1)) - 5;
    for (d, digits) in [(2, longest(2)), (3, longest(3)), (5, 1), (16, 1)] {
        if !gaps.begin(format_args!("d = {d} over Q, {digits} digits")) {
            continue;
        }
        let text = random_map(d, digits);
        let map = made(|out| pm_rational_map_parse(text.as_ptr().cast(), text.len(), null(), out));
        let Some(curve) = timed!(gaps, pm_rational_map_branch(Some(&map))) else { continue };
        if let Some(text) = timed!(gaps, pm_rational_curve_print_with_options(Some(&curve))) {
            let (text, length) = (pm_string_data(Some(&text)), pm_string_length(Some(&text)));
            timed!(gaps, pm_rational_curve_parse_with_options(text, length, null()));
            timed!(gaps, pm_real_curve_parse_with_options(text, length, null()));
            timed!(gaps, pm_text_curve_variables_with_options(0, text, length, null()));
        }
        whole!(gaps, pm_rational_curve_coefficient(Some(&curve), 0));
        timed!(gaps, pm_rational_map_is_generic(Some(&map)));
        timed!(gaps, pm_rational_map_verify(Some(&map), Some(&curve)));
        if let Some(found) = timed!(gaps, pm_rational_curve_reconstruct(Some(&curve))) {
            whole!(gaps, pm_rational_reconstruction_map(Some(&found), 0));
        }
    }
    if gaps.begin("d = 3 over Q, scaled") {
        let text = "10^40*(s^3+t^2*u-s*t*u), 7^30*(t^3+s*u^2+2*s^2*t), u^3+s^2*t-3*t^2*u";
        let map = made(|out| pm_rational_map_parse(text.as_ptr().cast(), text.len(), null(), out));
        let curve = made(|out| pm_rational_map_branch(Some(&map), null(), out));
        timed!(gaps, pm_rational_curve_reconstruct(Some(&curve)));
    }
    if gaps.begin("no map over Q") {
        let (text, mut primes) = (case("no-rational-map/d3_nonsplit_2_7.curve"), [0; 2]);
        let curve =
            made(|out| pm_rational_curve_parse(text.as_ptr().cast(), text.len(), null(), out));
        gaps.time("pm_rational_curve_obstruction", |options, count| {
            pm_rational_curve_obstruction(Some(&curve), options, primes.as_mut_ptr(), 2, count)
        });
    }
}
