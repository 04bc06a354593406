//! Tables of points: what is read is finite and complete, and the same as its clean copy.

#![no_main]

use planarmap::Control;
use planarmap::text::{ReadOptions, read_points, read_points_with};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    // What follows a byte 1 is the list of columns.
    let mut parts = data.splitn(2, |&byte| byte == 1);
    let text = parts.next().unwrap_or_default();
    let options = ReadOptions::default()
        .with_columns(parts.next().and_then(|list| str::from_utf8(list).ok()));
    let Ok(points) = read_points_with(text, &options, &mut Control::default()) else { return };
    let mut clean = String::from("x,y");
    clean += if points.pieces.is_some() { ",piece" } else { "" };
    clean += if points.normals.is_some() { ",nx,ny" } else { "" };
    clean += if points.hidden.is_some() { ",hidden" } else { "" };
    for (at, [x, y]) in points.positions.iter().enumerate() {
        clean += &format!("\n{x:?},{y:?}");
        if let Some(pieces) = &points.pieces {
            clean += &format!(",{}", pieces[at]);
        }
        if let Some(normals) = &points.normals {
            clean += &format!(",{:?},{:?}", normals[at][0], normals[at][1]);
        }
        if let Some(hidden) = &points.hidden {
            clean += &format!(",{}", hidden[at]);
        }
    }
    assert_eq!(read_points(clean.as_bytes()).unwrap(), points);
});
