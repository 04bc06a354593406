//! With the `header` feature, generates planarmap.h into `OUT_DIR`, and also to the path in
//! `PLANARMAP_HEADER` if that is set.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    // The tests compile C for the same target.
    println!("cargo::rustc-env=PLANARMAP_TARGET={}", std::env::var("TARGET").unwrap_or_default());
    println!("cargo::rustc-env=PLANARMAP_VERSION_NUMBER={}", version_number());
    #[cfg(feature = "header")]
    generate_header();
}

fn version_number() -> u32 {
    let parts = env!("CARGO_PKG_VERSION").split(['.', '-', '+']).take(3);
    parts.fold(0, |number, part| 1000 * number + part.parse::<u32>().expect("cargo checked it"))
}

#[cfg(feature = "header")]
fn generate_header() {
    use std::env::var_os;
    println!("cargo::rerun-if-changed=src/ffi");
    println!("cargo::rerun-if-changed=cbindgen.toml");
    println!("cargo::rerun-if-env-changed=PLANARMAP_HEADER");
    let mut config = cbindgen::Config::from_file("cbindgen.toml").expect("cbindgen.toml is valid");
    config.after_includes = config.after_includes.map(|text| {
        text.replace("@VERSION@", env!("CARGO_PKG_VERSION"))
            .replace("@VERSION_NUMBER@", &version_number().to_string())
    });
    let builder = cbindgen::Builder::new().with_config(config).with_src("src/ffi/mod.rs");
    let header = builder.generate().expect("src/ffi can be parsed");
    let out = std::path::PathBuf::from(var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    header.write_to_file(out.join("planarmap.h"));
    if let Some(path) = var_os("PLANARMAP_HEADER") {
        header.write_to_file(path);
    }
}
