// The source of a library whose code all comes from Rust. C allows no empty file.
typedef int planarmap_stub;
