//! Rasterises a mesh with a depth buffer.

/// A vertex in a picture. Its depth grows away from the eye, and its shade is interpolated.
#[derive(Clone, Copy)]
pub struct Vertex {
    pub pixel: [f64; 2],
    pub depth: f64,
    pub shade: f64,
}

/// The nearest shade at each pixel of a square, row by row, or `None` where no triangle lies.
/// Triangles with a vertex that is `None` are left out.
pub fn render(
    side: usize,
    vertices: &[Option<Vertex>],
    triangles: &[[u32; 3]],
) -> Vec<Option<f64>> {
    let (mut shades, mut depths) = (vec![None; side * side], vec![f64::INFINITY; side * side]);
    for triangle in triangles {
        let [Some(a), Some(b), Some(c)] = triangle.map(|i| vertices[i as usize]) else { continue };
        let [columns, rows] = [0, 1].map(|axis| {
            let [a, b, c] = [a, b, c].map(|vertex| vertex.pixel[axis]);
            a.min(b).min(c).ceil() as usize..((a.max(b).max(c) + 1.0) as usize).min(side)
        });
        let whole = doubled_area(a.pixel, b.pixel, c.pixel);
        for (x, y) in rows.flat_map(|y| columns.clone().map(move |x| (x, y))) {
            let weights = [(b, c), (c, a), (a, b)]
                .map(|(from, to)| doubled_area([x as f64, y as f64], from.pixel, to.pixel) / whole);
            let blend = |[a, b, c]: [f64; 3]| weights[0] * a + weights[1] * b + weights[2] * c;
            let (depth, at) = (blend([a.depth, b.depth, c.depth]), y * side + x);
            if weights.iter().all(|&weight| weight >= 0.0) && depth < depths[at] {
                (depths[at], shades[at]) = (depth, Some(blend([a.shade, b.shade, c.shade])));
            }
        }
    }
    shades
}

fn doubled_area(a: [f64; 2], b: [f64; 2], c: [f64; 2]) -> f64 {
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
}
