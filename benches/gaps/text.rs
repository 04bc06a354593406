//! The readers, on short texts that multiply out at length, and on the longest table.

use crate::watch::{Gaps, timed};
use planarmap::ffi::ideal::{rational::*, *};
use planarmap::ffi::text::{describe::*, parse::*, points::*};
use planarmap::text::limits::MAX_POINTS;
use std::ptr::null;

pub unsafe fn readers(gaps: &mut Gaps) {
    if !gaps.begin("reading") {
        return;
    }
    let parts = |text: &str| (text.as_ptr().cast(), text.len());
    let (text, length) = parts("(s+2*t+3*u)^150*(s-t+u)^150, s^300, t^300");
    timed!(gaps, pm_map_parse_with_options(32_003, text, length, null()));
    timed!(gaps, pm_rational_map_parse_with_options(text, length, null()));
    timed!(gaps, pm_real_map_parse_with_options(text, length, null()));
    timed!(gaps, pm_text_map_variables_with_options(0, text, length, null()));

    timed!(gaps, pm_text_map_notes(0, text, length, null()));
    let (text, length) = parts("(x+2*y+3*z)^150*(x-y+z)^150");
    timed!(gaps, pm_text_curve_notes(0, text, length, null()));

    let (product, names) = ("(a+b+c+1)^20*(d+e+f+1)^20", c"a,b,c,d,e,f");
    let (text, length) = parts(product);
    timed!(
        gaps,
        pm_ideal_parse_with_options(32_003, PM_ORDER_GREVLEX, text, length, names.as_ptr())
    );
    timed!(gaps, pm_rational_ideal_parse(PM_ORDER_GREVLEX, text, length, names.as_ptr()));
    let systems = [32_003, 0].map(|prime| format!("a,b,c,d,e,f\n{prime}\n{product}"));
    let [modular, rational] = systems.each_ref().map(|system| parts(system));
    timed!(gaps, pm_ideal_parse_system_with_options(PM_ORDER_GREVLEX, modular.0, modular.1));
    timed!(gaps, pm_rational_ideal_parse_system(PM_ORDER_GREVLEX, rational.0, rational.1));
    timed!(gaps, pm_text_system_notes(modular.0, modular.1));

    let table = String::from_iter((0..MAX_POINTS).map(|i| format!("{i}.25,{}.5\n", i % 1000)));
    let (text, length) = parts(&table);
    timed!(gaps, pm_point_table_parse_with_options(text, length, null()));
}
