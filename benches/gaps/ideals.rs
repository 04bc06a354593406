//! Gröbner bases, and the paper's algorithms on ideals.

use crate::watch::{Gaps, made, timed};
use planarmap::ffi::ideal::{
    invariants::*,
    operations::*,
    paper::*,
    rational::{operations::*, *},
    *,
};
use planarmap::ffi::map::*;
use std::mem::MaybeUninit;
use std::ptr::null;

const PRIME: u64 = 1_073_741_827;

/// A system in msolve's format.
fn system(prime: u64, variables: usize, equations: Vec<String>) -> String {
    let names = Vec::from_iter((0..variables).map(|i| format!("x{i}")));
    format!("{}\n{prime}\n{}", names.join(","), equations.join(",\n"))
}

unsafe fn ideal(text: String) -> Box<pm_ideal> {
    made(|out| pm_ideal_parse_system(PM_ORDER_GREVLEX, text.as_ptr().cast(), text.len(), out))
}

unsafe fn rational_ideal(text: String) -> Box<pm_rational_ideal> {
    let (text, length) = (text.as_ptr().cast(), text.len());
    made(|out| pm_rational_ideal_parse_system(PM_ORDER_GREVLEX, text, length, null(), out))
}

fn cyclic(n: usize) -> String {
    let product =
        |start, len| Vec::from_iter((start..start + len).map(|i| format!("x{}", i % n))).join("*");
    let sums = (1..n).map(|len| Vec::from_iter((0..n).map(|start| product(start, len))).join("+"));
    system(PRIME, n, sums.chain([product(0, n) + "-1"]).collect())
}

fn katsura(prime: u64, n: i32) -> String {
    let terms = |m: i32| {
        (1 - n..n)
            .filter(move |l| (m - l).abs() < n)
            .map(move |l| format!("+x{}*x{}", l.abs(), (m - l).abs()))
    };
    let quadrics = (0..n - 1).map(|m| format!("-x{m}{}", String::from_iter(terms(m))));
    let linear = String::from_iter((1 - n..n).map(|l| format!("+x{}", l.abs()))) + "-1";
    system(prime, n as usize, quadrics.chain([linear]).collect())
}

pub unsafe fn systems(gaps: &mut Gaps) {
    if gaps.begin("system cyclic9") {
        timed!(gaps, pm_ideal_groebner_basis(Some(&ideal(cyclic(9)))));
    }
    if gaps.begin("system katsura12") {
        let given = ideal(katsura(PRIME, 12));
        let Some(basis) = timed!(gaps, pm_ideal_groebner_basis(Some(&given))) else { return };
        timed!(gaps, pm_ideal_print_with_options(Some(&basis)));
        timed!(gaps, pm_ideal_in_order(Some(&basis), PM_ORDER_LEX));
        timed!(gaps, pm_ideal_normal_forms(Some(&basis), Some(&basis)));
        timed!(gaps, pm_ideal_contains(Some(&basis), Some(&given)));
        timed!(gaps, pm_ideal_eliminate(Some(&basis), 10));
        timed!(gaps, pm_ideal_radical(Some(&basis)));
        let other = ideal(system(PRIME, 12, vec!["x0-x1".into()]));
        timed!(gaps, pm_ideal_intersection(Some(&basis), Some(&other)));
        timed!(gaps, pm_ideal_quotient(Some(&basis), Some(&other)));
        timed!(gaps, pm_ideal_saturation(Some(&basis), Some(&other)));
    }
}

pub unsafe fn rational(gaps: &mut Gaps) {
    if !gaps.begin("katsura9 over Q") {
        return;
    }
    let given = rational_ideal(katsura(0, 9));
    let Some(basis) = timed!(gaps, pm_rational_ideal_groebner_basis(Some(&given))) else { return };
    let other = rational_ideal(system(0, 9, vec!["x0-x1".into()]));
    timed!(gaps, pm_rational_ideal_print(Some(&basis)));
    timed!(gaps, pm_rational_ideal_modulo(Some(&basis), PRIME));
    timed!(gaps, pm_rational_ideal_in_order(Some(&basis), PM_ORDER_LEX));
    timed!(gaps, pm_rational_ideal_eliminate(Some(&basis), 7));
    timed!(gaps, pm_rational_ideal_radical(Some(&basis)));
    timed!(gaps, pm_rational_ideal_normal_forms(Some(&basis), Some(&basis)));
    timed!(gaps, pm_rational_ideal_intersection(Some(&basis), Some(&other)));
    timed!(gaps, pm_rational_ideal_quotient(Some(&basis), Some(&other)));
    timed!(gaps, pm_rational_ideal_saturation(Some(&basis), Some(&other)));
    timed!(gaps, pm_rational_ideal_image(Some(&basis), Some(&other)));
}

pub unsafe fn paper(gaps: &mut Gaps) {
    for d in [4, 5] {
        if !gaps.begin(format_args!("d = {d} on ideals")) {
            continue;
        }
        let map = made(|out| pm_map_random(32_003, d, 1, out));
        let curve = made(|out| pm_map_branch(Some(&map), null(), out));
        timed!(gaps, pm_curve_reconstruct_by_ideals(Some(&curve)));
        if d == 4 {
            stages(gaps, &made(|out| pm_curve_ideal(Some(&curve), out)));
        }
    }
}

unsafe fn stages(gaps: &mut Gaps, curve: &pm_ideal) -> Option<()> {
    timed!(gaps, pm_ideal_adjoints(Some(curve)));
    let mut forms = MaybeUninit::uninit();
    let lifted = gaps.time("pm_ideal_linear_normalization", |options, out| {
        pm_ideal_linear_normalization(Some(curve), options, Some(&mut forms), out)
    })?;
    let forms = forms.assume_init();
    timed!(gaps, pm_ideal_image(Some(curve), Some(&forms)));
    timed!(gaps, pm_ideal_hilbert_series(Some(&lifted)));
    timed!(gaps, pm_ideal_minimal_generators(Some(&lifted)));
    timed!(gaps, pm_ideal_syzygies(Some(&lifted)));
    timed!(gaps, pm_ideal_betti_table(Some(&lifted)));
    let surface = timed!(gaps, pm_ideal_veronese_surface(Some(&lifted)))?;
    let point: [u64; 15] = gaps.time("pm_ideal_find_point", |options, out| {
        let point = out.map_or(std::ptr::null_mut(), MaybeUninit::<[u64; 15]>::as_mut_ptr);
        pm_ideal_find_point(Some(&surface), options, point.cast(), 15)
    })?;
    timed!(gaps, pm_ideal_osculating_space(Some(&surface), point.as_ptr(), point.len(), 4));
    timed!(gaps, pm_ideal_parametrize(Some(&surface), null(), null(), 0)).map(drop)
}
