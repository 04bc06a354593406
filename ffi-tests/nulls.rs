//! Writes and runs a C program that passes NULL for each pointer of each function in turn. The
//! other arguments are valid, and come from support/arguments.h.

use crate::header::{Function, Variable};
use crate::toolchain::{build_and_run, generated, header};

/// The pointers for which NULL has a meaning, which the header states.
fn is_optional(function: &str, parameter: &Variable) -> bool {
    match (function, parameter.name.as_str()) {
        (
            "pm_ideal_parse" | "pm_ideal_parse_with_options" | "pm_rational_ideal_parse",
            "variables",
        ) => false,
        ("pm_ideal_linear_normalization", "map") => true,
        (
            _,
            "options" | "fit_options" | "surface_options" | "mesh_options" | "variables"
            | "columns" | "hidden",
        ) => parameter.kind.starts_with("const "),
        _ => false,
    }
}

/// The length that an array must have where the library checks that first.
fn count(function: &str) -> usize {
    match function {
        _ if function.ends_with("_pencil") => 24,
        _ if function.contains("_curve_") => 6,
        _ if function.contains("_map_") => 18,
        _ => 3,
    }
}

fn valid(function: &str, parameter: &Variable) -> String {
    let pointee = parameter.kind.trim_start_matches("const ").strip_prefix("struct ");
    match (pointee.and_then(|name| name.strip_suffix(" *")), parameter.name.as_str()) {
        _ if is_optional(function, parameter) => "NULL".into(),
        (Some(handle), _) if header().structs.iter().all(|(name, _)| name != handle) => {
            handle.replacen("pm_", "the_", 1)
        }
        (_, "text" | "variables") if parameter.kind == "const char *" => "\"x\"".into(),
        _ if parameter.kind == "const char *const *" => "some_numbers".into(),
        _ if parameter.kind.starts_with("const ") => "(const void *)zeros".into(),
        _ if parameter.is_pointer() => "(void *)output".into(),
        _ if parameter.kind == "pm_coordinate_type" => "PM_COORDINATE_DOUBLE".into(),
        (_, "term_count") if function == "pm_ideal_new" => "0".into(),
        (_, "prime") => "PRIME".into(),
        (_, "degree") => "2".into(),
        (_, "count") => count(function).to_string(),
        (_, "index" | "stride" | "normal_stride") => "0".into(),
        _ => "1".into(),
    }
}

fn check(function: &Function, null: &Variable) -> String {
    let Function { name, result, parameters, .. } = function;
    let argument = |p: &Variable| if p.name == null.name { "NULL".into() } else { valid(name, p) };
    let call =
        format!("{name}({})", parameters.iter().map(argument).collect::<Vec<_>>().join(", "));
    match result.as_str() {
        "pm_status" => format!("REFUSES({call}, \"`{}`\");\n", null.name),
        "void" => format!("{call};\n"),
        "const char *" if name == "pm_fit_warning" => format!("CHECK({call} == NULL);\n"),
        "const char *" => format!("CHECK(*{call} == 0);\n"),
        "int32_t" => format!("CHECK({call} <= 0);\n"),
        _ => format!("CHECK({call} == 0);\n"),
    }
}

#[test]
fn null_is_refused_by_name_and_nothing_is_written_or_leaked() {
    let mut body = String::new();
    for function in header().hosted() {
        let pointers = function.parameters.iter().filter(|parameter| parameter.is_pointer());
        let required = pointers.filter(|parameter| !is_optional(&function.name, parameter));
        body.extend(required.map(|null| check(function, null)));
    }
    let program = format!(
        "#include \"sweep.h\"\n#include \"support/arguments.h\"\n\
         int main(void) {{\nmake_arguments();\n{body}return free_arguments();\n}}\n"
    );
    build_and_run(&generated("nulls.c", &program), &[]).unwrap_or_else(|error| panic!("{error}"));
    println!("{} pointers were NULL in turn", body.lines().count());
}
