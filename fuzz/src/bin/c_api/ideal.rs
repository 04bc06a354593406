//! Ideals, and the paper's algorithms on them.

use crate::{Input, array, output, prime, succeeded};
use planarmap::ffi::curve::pm_curve_degree;
use planarmap::ffi::ideal::{invariants::*, operations::*, paper::*, *};
use std::mem::MaybeUninit;

unsafe fn generated(
    input: &mut Input<'_>,
    prime: u64,
    variables: usize,
    order: pm_order,
) -> Option<Box<pm_ideal>> {
    let generators = input.below(4);
    let lengths = input.array(generators, |input| input.below(4));
    let coefficients = input.array(lengths.iter().sum(), |input| input.integer() as u64);
    let homogeneous = input.below(2) == 0;
    let mut exponents = vec![0; coefficients.len() * variables];
    for monomial in exponents.chunks_mut(variables.max(1)) {
        for _ in 0..if homogeneous { 2 } else { input.below(5) } {
            let exponent: &mut u16 = &mut monomial[input.below(variables)];
            *exponent = exponent.saturating_add(if input.byte() == 255 { 40000 } else { 1 });
        }
    }
    let (count, terms) = (lengths.len(), coefficients.len());
    output(|out| unsafe {
        pm_ideal_new(
            prime,
            variables,
            order,
            lengths.as_ptr(),
            count,
            coefficients.as_ptr(),
            exponents.as_ptr(),
            terms,
            out,
        )
    })
}

unsafe fn inspect(input: &mut Input<'_>, ideal: &pm_ideal) -> Option<()> {
    let (ideal, options) = (input.or_null(ideal), &{ input.options });
    let index = input.below(pm_ideal_generator_count(ideal) + 1);
    let terms = pm_ideal_term_count(ideal, index);
    let (mut coefficients, mut exponents) =
        (vec![0; terms], vec![0; terms * pm_ideal_variable_count(ideal)]);
    output(|out| pm_ideal_print(ideal, out));
    unsafe {
        succeeded(pm_ideal_terms(
            ideal,
            index,
            coefficients.as_mut_ptr(),
            exponents.as_mut_ptr(),
            terms,
        ));
        if input.below(2) == 0 {
            let table = output(|out| pm_ideal_betti_table(ideal, options, out))?;
            let (table, step) = (Some(&*table), input.below(8));
            assert!(pm_betti_get(table, step, input.below(16)) <= pm_betti_total(table, step));
            return output(|out| pm_betti_print(table, out)).map(drop);
        }
        let series = output(|out| pm_ideal_hilbert_series(ideal, options, out))?;
        let series = Some(&*series);
        output(|out| pm_hilbert_value(series, input.pick(&[0, 3, 1 << 20, usize::MAX]), out));
        array(input, pm_hilbert_numerator_length(series), |out, n| {
            pm_hilbert_numerator(series, out, n)
        })
        .map(drop)
    }
}

pub unsafe fn run(input: &mut Input<'_>) -> Option<()> {
    let (prime, options) = (input.prime(), &{ input.options });
    let (order, variables) = (input.pick(&[0, 0, 0, -1, -1, 1, 2, -2]), input.below(5));
    let (text, length, names) = input.source();
    unsafe {
        let ideal = output(|out| pm_ideal_parse_system(order, text, length, out))
            .or_else(|| output(|out| pm_ideal_parse(prime, order, text, length, names, out)))
            .or_else(|| generated(input, prime, variables, order))?;
        let ideal = Some(&*ideal);
        let variables = pm_ideal_variable_count(ideal) + usize::from(input.rarely());
        let other = generated(input, pm_ideal_prime(ideal), variables, pm_ideal_order(ideal));
        let unary = input.pick(&[
            pm_ideal_groebner_basis,
            pm_ideal_minimal_generators,
            pm_ideal_radical,
            pm_ideal_syzygies,
            pm_ideal_adjoints,
            pm_ideal_veronese_surface,
        ]);
        let binary = input.pick(&[
            pm_ideal_normal_forms,
            pm_ideal_intersection,
            pm_ideal_quotient,
            pm_ideal_saturation,
            pm_ideal_image,
        ]);
        let result = output(|out| match input.below(8) {
            0 => pm_ideal_eliminate(ideal, input.below(6), options, out),
            1 => pm_ideal_in_order(ideal, input.pick(&[0, -1, 1]), options, out),
            2..5 => unary(ideal, options, out),
            _ => binary(ideal, other.as_deref(), options, out),
        })?;
        assert_ne!(output(|out| pm_ideal_contains(ideal, ideal, options, out)), Some(false));
        if input.below(4) == 0 {
            on_surface(input, &result);
        }
        inspect(input, &result)
    }
}

/// The calls that take a surface, on an ideal that is seldom one.
unsafe fn on_surface(input: &mut Input<'_>, ideal: &pm_ideal) -> Option<Box<pm_ideal>> {
    let (ideal, options) = (Some(ideal), &{ input.options });
    let count = pm_ideal_variable_count(ideal);
    let chosen: Vec<_> = (0..count).map(|_| input.integer() as u64).collect();
    unsafe {
        let found = array(input, count, |out, n| pm_ideal_find_point(ideal, options, out, n));
        let point = found.as_ref().unwrap_or(&chosen).as_ptr();
        output(|out| pm_ideal_osculating_space(ideal, point, count, input.below(4), options, out));
        let [first, second] =
            input.pick(&[[std::ptr::null(); 2], [point, chosen.as_ptr()], [point; 2]]);
        output(|out| pm_ideal_parametrize(ideal, first, second, count, options, out))
    }
}

pub unsafe fn paper(input: &mut Input<'_>) -> Option<()> {
    let options = &{ input.options };
    unsafe {
        let curve = prime::curve(input)
            .filter(|curve| pm_curve_degree(Some(curve)) <= input.largest_curve())?;
        let ideal = output(|out| pm_curve_ideal(input.or_null(&curve), out))?;
        let mut map = MaybeUninit::uninit();
        let lifted = output(|out| {
            pm_ideal_linear_normalization(Some(&ideal), options, Some(&mut map), out)
        })?;
        drop(map.assume_init());
        let surface = output(|out| pm_ideal_veronese_surface(Some(&lifted), options, out));
        on_surface(input, surface.as_ref().unwrap_or(&lifted));
        inspect(input, &lifted)
    }
}
