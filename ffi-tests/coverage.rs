//! A function that joins the C API must also join the C++ wrapper and the sweeps.

use crate::header::Function;
use crate::toolchain::{facts, files, header, read, traced};
use std::collections::HashSet;

/// The names of those functions that no text uses outside its comments.
fn unused<'a>(functions: impl Iterator<Item = &'a Function>, texts: &[String]) -> Vec<&'a str> {
    let code = texts.iter().flat_map(|text| text.lines()).filter_map(|l| l.split("//").next());
    let words: HashSet<_> =
        code.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && c != '_')).collect();
    functions.map(|function| function.name.as_str()).filter(|name| !words.contains(name)).collect()
}

#[test]
fn the_wrapper_covers_the_c_api() {
    let (umbrella, parts) = (read("include/planarmap.hpp"), files("include/planarmap", "hpp"));
    let texts: Vec<_> = parts.iter().map(read).collect();
    for part in &parts {
        let name = part.file_name().unwrap().to_str().unwrap();
        let included = umbrella.contains(&format!("/{name}\""))
            || texts.iter().any(|text| text.contains(&format!("#include \"{name}\"")));
        assert!(included, "planarmap.hpp does not include {name}");
    }
    let missing = unused(header().functions.iter(), &texts);
    assert!(missing.is_empty(), "not in the C++ wrapper: {missing:?}");
}

/// The evidence is what the programs did when they ran, not what their text names.
#[test]
fn every_function_is_swept_for_all_that_it_can_do() {
    // The other tests begin at the front.
    let programs =
        ["c", "cpp"].into_iter().flat_map(|extension| files("ffi-tests", extension)).rev();
    let records: Vec<_> =
        programs.map(|source| facts(&source).unwrap_or_else(|why| panic!("{why}"))).collect();
    let seen: HashSet<_> = records.iter().flat_map(|record| record.lines()).collect();
    let mut faults = Vec::new();
    for Function { name, parameters, .. } in traced() {
        let has = |fact| seen.contains(format!("{name} {fact}").as_str());
        let has_options = parameters.iter().any(|p| p.kind == "const struct pm_options *");
        let rules = [
            (has("succeeded"), "succeeds in no test, so it may allocate unseen"),
            (has("refused-memory") || !has("allocated"), "allocates, but in no sweep_allocations"),
            (has("cancelled") || !has_options, "calls back in no sweep_cancellations"),
        ];
        faults.extend(rules.iter().filter(|rule| !rule.0).map(|rule| format!("{name} {}", rule.1)));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
