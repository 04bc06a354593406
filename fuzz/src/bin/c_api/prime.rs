//! Curves and maps over a prime field.

use crate::{Input, array, output};
use planarmap::ffi::{curve::*, map::*, reconstruction::*, text::describe::*};
use std::mem::MaybeUninit;

/// A curve from a text, from coefficients, or of a map.
pub unsafe fn curve(input: &mut Input<'_>) -> Option<Box<pm_curve>> {
    let (prime, options) = (input.prime(), &{ input.options });
    let (text, length, variables) = input.source();
    let (degree, seed) = (input.pick(&[0, 1, 2, 2, 2, 2, 3]), input.options.seed);
    unsafe {
        let map = match input.below(5) {
            0 => {
                output(|out| pm_text_curve_variables(prime, text, length, variables, out));
                return output(|out| pm_curve_parse(prime, text, length, variables, out));
            }
            1 => {
                let values =
                    input.array(pm_monomial_count(3 * degree), |input| input.integer() as u64);
                return output(|out| {
                    pm_curve_new(prime, 3 * degree, values.as_ptr(), values.len(), out)
                });
            }
            2 => {
                output(|out| pm_text_map_variables(0, text, length, variables, out));
                output(|out| pm_map_parse(prime, text, length, variables, out))?
            }
            3 => output(|out| pm_map_random(prime, degree, seed, out))?,
            _ => {
                let values =
                    input.array(3 * pm_monomial_count(degree), |input| input.integer() as u64);
                output(|out| pm_map_new(prime, degree, values.as_ptr(), values.len(), out))?
            }
        };
        output(|out| pm_map_print(input.or_null(&map), out));
        let degree =
            Some(pm_map_degree(Some(&map))).filter(|&degree| degree <= input.largest_map())?;
        array(input, 3 * pm_monomial_count(degree), |out, n| {
            pm_map_coefficients(Some(&map), out, n)
        });
        assert_ne!(
            output(|out| pm_map_is_right_equivalent_with_options(
                Some(&map),
                Some(&map),
                options,
                out
            )),
            Some(false)
        );
        output(|out| pm_map_is_generic(input.or_null(&map), options, out));
        output(|out| pm_map_branch(input.or_null(&map), options, out))
    }
}

pub unsafe fn run(input: &mut Input<'_>) -> Option<()> {
    let options = &{ input.options };
    unsafe {
        let curve = curve(input)?;
        let degree = Some(pm_curve_degree(Some(&curve)))
            .filter(|&degree| degree <= input.largest_curve())?;
        output(|out| pm_curve_print(input.or_null(&curve), out));
        array(input, pm_monomial_count(degree), |out, n| {
            pm_curve_coefficients(Some(&curve), out, n)
        });
        let cusps = &mut MaybeUninit::uninit();
        output(|out| pm_curve_count_singularities(Some(&curve), options, out, Some(cusps)));
        let found = output(|out| pm_curve_reconstruct(input.or_null(&curve), options, out))?;
        array(input, 24, |out, n| pm_reconstruction_pencil(Some(&found), out, n));
        for index in 0..=pm_reconstruction_map_count(Some(&found)) {
            let map = output(|out| pm_reconstruction_map(Some(&found), index, out))?;
            assert_ne!(
                output(|out| pm_map_verify(Some(&map), Some(&curve), options, out)),
                Some(false)
            );
        }
    }
    panic!("a map beyond the count");
}
