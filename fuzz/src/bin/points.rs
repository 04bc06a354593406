//! Tables of points: what is read is finite and complete, and the same as its clean copy.

#![no_main]

use planarmap::text::read_points;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Ok(points) = read_points(data) else { return };
    let mut clean = String::from("x,y");
    clean += if points.pieces.is_some() { ",piece" } else { "" };
    clean += if points.normals.is_some() { ",nx,ny" } else { "" };
    for (at, [x, y]) in points.positions.iter().enumerate() {
        clean += &format!("\n{x:?},{y:?}");
        if let Some(pieces) = &points.pieces {
            clean += &format!(",{}", pieces[at]);
        }
        if let Some(normals) = &points.normals {
            clean += &format!(",{:?},{:?}", normals[at][0], normals[at][1]);
        }
    }
    assert_eq!(read_points(clean.as_bytes()).unwrap(), points);
});
