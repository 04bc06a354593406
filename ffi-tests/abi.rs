//! Holds the ABI to abi.txt, which has a line for each function, number, type and field.
//! A line that is released must stay. `FFI_PIN=1` adds the lines of new items.

use crate::header::Header;
use crate::toolchain::{archive, build_and_run, generated, header, read, root, run};
use std::collections::BTreeSet;
use std::process::Command;

const PINS: &str = "ffi-tests/abi.txt";

/// Where the C compiler puts each field, and the size of each struct that cannot grow.
fn layouts(header: &Header, flag: &str) -> BTreeSet<String> {
    let mut body = String::new();
    for (name, fields) in &header.structs {
        for field in fields {
            let (kind, field) = (&field.kind, &field.name);
            body += &format!(
                "printf(\"field {name}.{field}: {kind}, %zu bytes at %zu\\n\", \
                 sizeof(({name} *)0)->{field}, offsetof({name}, {field}));\n"
            );
        }
        if fields[0].name != "size" {
            body += &format!("printf(\"size {name}: %zu\\n\", sizeof({name}));\n");
        }
    }
    let program = format!("#include \"check.h\"\nint main(void) {{\n{body}}}\n");
    let source = generated(&format!("layouts{flag}.c"), &program);
    build_and_run(&source, &[flag]).unwrap().lines().map(String::from).collect()
}

fn lines(header: &Header) -> BTreeSet<String> {
    let mut lines = layouts(header, "-fno-short-enums");
    assert_eq!(lines, layouts(header, "-fshort-enums"));
    lines.extend(header.typedefs.iter().cloned());
    let numbers = header.numbers.iter().filter(|(name, _)| !name.starts_with("PM_VERSION_"));
    lines.extend(numbers.map(|(name, value)| format!("number {name} = {value}")));
    lines.extend(header.functions.iter().map(|function| {
        let condition = function.condition.as_ref().map(|name| format!(", if {name}"));
        format!("function {}{}", function.declaration, condition.unwrap_or_default())
    }));
    lines
}

#[test]
#[cfg_attr(not(target_pointer_width = "64"), ignore = "the offsets are those of 64-bit targets")]
fn every_item_is_pinned_and_none_has_changed() {
    let (now, pinned) = (lines(header()), read(PINS).lines().map(String::from).collect());
    let broken: Vec<_> = BTreeSet::difference(&pinned, &now).collect();
    assert!(broken.is_empty(), "this breaks the ABI; gone or changed: {broken:#?}");
    let new: Vec<_> = now.difference(&pinned).collect();
    if std::env::var_os("FFI_PIN").is_some() {
        let text: String = now.iter().flat_map(|line| [line, "\n"]).collect();
        std::fs::write(root().join(PINS), text).unwrap();
    } else {
        assert!(new.is_empty(), "run `FFI_PIN=1 cargo test --test ffi abi` to pin: {new:#?}");
    }
}

#[test]
fn the_library_defines_the_functions_of_the_header() {
    let symbols = run(Command::new("readelf").arg("-sW").arg(archive())).unwrap();
    let defined = symbols.lines().filter(|line| line.contains("GLOBAL") && !line.contains(" UND "));
    let names = defined.filter_map(|line| line.split(' ').next_back());
    let exported: BTreeSet<_> = names.filter(|name| name.starts_with("pm_")).collect();
    assert_eq!(exported, header().hosted().map(|function| function.name.as_str()).collect());
}
