//! With the `header` feature, generates planarmap.h into `OUT_DIR`, and also to the path in
//! `PLANARMAP_HEADER` if that is set.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    // The tests compile C for the same target.
    println!("cargo::rustc-env=PLANARMAP_TARGET={}", std::env::var("TARGET").unwrap_or_default());
    #[cfg(feature = "header")]
    generate_header();
}

#[cfg(feature = "header")]
fn generate_header() {
    use std::env::var_os;
    println!("cargo::rerun-if-changed=src/ffi");
    println!("cargo::rerun-if-changed=cbindgen.toml");
    println!("cargo::rerun-if-env-changed=PLANARMAP_HEADER");
    let config = cbindgen::Config::from_file("cbindgen.toml").expect("cbindgen.toml is valid");
    let builder = cbindgen::Builder::new().with_config(config).with_src("src/ffi/mod.rs");
    let header = builder.generate().expect("src/ffi can be parsed");
    let out = std::path::PathBuf::from(var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    header.write_to_file(out.join("planarmap.h"));
    if let Some(path) = var_os("PLANARMAP_HEADER") {
        header.write_to_file(path);
    }
}
