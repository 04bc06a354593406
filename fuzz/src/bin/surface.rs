//! Surface files: what is read can be printed and meshed, and reading it back never panics.

#![no_main]

use planarmap::Control;
use planarmap::text::{MeshFormat, print_mesh, print_surface, read_surface};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let control = &mut Control::default();
    let Ok(surface) = read_surface(data, None, control) else { return };
    let printed = print_surface(&surface).unwrap().to_string();
    // Rounding may carry a surface at the edge of a limit over it.
    if let Ok(again) = read_surface(printed.as_bytes(), None, control) {
        assert!(again.domain() == surface.domain() && again.degree() <= surface.degree());
    }
    let mesh = surface.mesh(20, control).unwrap();
    assert!(mesh.triangles.iter().flatten().all(|&corner| (corner as usize) < mesh.vertices.len()));
    print_mesh(&mesh, MeshFormat::Obj, control).unwrap();
    let _ = surface.control_net();
});
