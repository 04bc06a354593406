//! A function that joins the C API must also join the C++ wrapper and the sweeps.

use crate::header::Function;
use crate::toolchain::{files, header, read};

/// The names of those functions that no text uses outside its comments.
fn unused<'a>(functions: impl Iterator<Item = &'a Function>, texts: &[String]) -> Vec<&'a str> {
    let code = texts.iter().flat_map(|text| text.lines()).filter_map(|l| l.split("//").next());
    let words: std::collections::HashSet<_> =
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

#[test]
fn every_function_with_options_is_in_both_sweeps() {
    let programs = ["c", "cpp"].into_iter().flat_map(|extension| files("ffi-tests", extension));
    let sweeps = programs.map(read).filter(|text| {
        let uses = |sweep| text.contains(&format!("sweep_{sweep}("));
        uses("cancellations") && (uses("allocations") || uses("memory_limits"))
    });
    let with_options = header().hosted().filter(|function| {
        function.parameters.iter().any(|parameter| parameter.kind == "const struct pm_options *")
    });
    let missing = unused(with_options, &sweeps.collect::<Vec<_>>());
    assert!(missing.is_empty(), "in no program that runs both sweeps: {missing:?}");
}
