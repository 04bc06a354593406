//! Curves and maps over the rationals.

use crate::{Input, array, output};
use planarmap::ffi::curve::pm_monomial_count;
use planarmap::ffi::rational::{curve::*, map::*, reconstruction::*};
use std::ffi::CStr;
use std::ptr::null;

const DECIMALS: [&CStr; 8] = [c"0", c"0", c"1", c"-1", c"2", c"-3", c"5", c"18446744073709551617"];

unsafe fn curve(input: &mut Input<'_>) -> Option<Box<pm_rational_curve>> {
    let options = &{ input.options };
    let (text, length, variables) = input.source();
    let degree = input.pick(&[0, 1, 2, 2, 2, 2, 2, 3]);
    let decimal = |input: &mut Input<'_>| match input.rarely() {
        true => {
            input.pick(&[null(), c"".as_ptr(), c"1/2".as_ptr(), c"-".as_ptr(), c"1e5".as_ptr()])
        }
        false => input.pick(&DECIMALS).as_ptr(),
    };
    let (curve_count, map_count) = (pm_monomial_count(3 * degree), 3 * pm_monomial_count(degree));
    unsafe {
        let map = match input.below(6) {
            0 => return output(|out| pm_rational_curve_parse(text, length, variables, out)),
            1 => {
                let values = input.array(curve_count, Input::integer);
                return output(|out| {
                    pm_rational_curve_new(3 * degree, values.as_ptr(), values.len(), out)
                });
            }
            2 => {
                let values = input.array(curve_count, decimal);
                return output(|out| {
                    pm_rational_curve_new_decimal(3 * degree, values.as_ptr(), values.len(), out)
                });
            }
            3 => output(|out| pm_rational_map_parse(text, length, variables, out))?,
            4 => {
                let values = input.array(map_count, decimal);
                output(|out| {
                    pm_rational_map_new_decimal(degree, values.as_ptr(), values.len(), out)
                })?
            }
            _ => {
                let values = input.array(map_count, Input::integer);
                output(|out| pm_rational_map_new(degree, values.as_ptr(), values.len(), out))?
            }
        };
        let degree = Some(pm_rational_map_degree(Some(&map)))
            .filter(|&degree| degree <= input.largest_map())?;
        output(|out| pm_rational_map_print(input.or_null(&map), out));
        output(|out| pm_rational_map_coefficient(Some(&map), input.below(40), out));
        array(input, 3 * pm_monomial_count(degree), |out, n| {
            pm_rational_map_coefficients(Some(&map), out, n)
        });
        output(|out| pm_rational_map_is_generic(input.or_null(&map), options, out));
        output(|out| pm_rational_map_branch(input.or_null(&map), options, out))
    }
}

pub unsafe fn run(input: &mut Input<'_>) -> Option<()> {
    let options = &{ input.options };
    unsafe {
        let curve = curve(input)?;
        let degree = Some(pm_rational_curve_degree(Some(&curve)))
            .filter(|&degree| degree <= input.largest_curve())?;
        output(|out| pm_rational_curve_print(input.or_null(&curve), out));
        output(|out| pm_rational_curve_coefficient(Some(&curve), input.below(40), out));
        array(input, pm_monomial_count(degree), |out, n| {
            pm_rational_curve_coefficients(Some(&curve), out, n)
        });
        if input.rarely() {
            let mut primes = vec![0; input.below(3)];
            output(|out| {
                pm_rational_curve_obstruction(
                    Some(&curve),
                    options,
                    primes.as_mut_ptr(),
                    primes.len(),
                    out,
                )
            });
        }
        let found =
            output(|out| pm_rational_curve_reconstruct(input.or_null(&curve), options, out))?;
        array(input, 24, |out, n| pm_rational_reconstruction_pencil(Some(&found), out, n));
        output(|out| {
            pm_rational_reconstruction_pencil_coefficient(Some(&found), input.below(40), out)
        });
        for index in 0..=pm_rational_reconstruction_map_count(Some(&found)) {
            output(|out| pm_rational_reconstruction_root(Some(&found), index, out));
            let map = output(|out| pm_rational_reconstruction_map(Some(&found), index, out))?;
            assert_ne!(
                output(|out| pm_rational_map_verify(Some(&map), Some(&curve), options, out)),
                Some(false)
            );
        }
    }
    panic!("a map beyond the count");
}
