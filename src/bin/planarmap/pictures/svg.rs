//! A drawing as SVG.

use super::drawing::{Colour, Drawing, Point, Shape, TEXT_SIZE, simplified};

pub fn document(drawing: &Drawing) -> String {
    let [width, height] = drawing.size;
    let elements: String =
        drawing.shapes.iter().filter_map(|(origin, shape)| element(*origin, shape)).collect();
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" font-family=\"sans-serif\" font-size=\"{TEXT_SIZE}\" \
         stroke-linecap=\"round\" stroke-linejoin=\"round\">\n\
         <rect width=\"{width}\" height=\"{height}\" fill=\"#ffffff\"/>\n{elements}</svg>\n"
    )
}

fn element(origin: Point, shape: &Shape) -> Option<String> {
    let hex = |[r, g, b]: &Colour| format!("#{r:02x}{g:02x}{b:02x}");
    let place = |point: &Point| format!("{:.2} {:.2}", origin[0] + point[0], origin[1] + point[1]);
    let path = |lines: &[Vec<Point>], tolerance: f64, end: &str| -> String {
        let points =
            |line| simplified(line, tolerance).iter().map(place).collect::<Vec<_>>().join(" ");
        lines.iter().map(|line| format!("M{}{end}", points(line))).collect()
    };
    let stroke = |width: f64, colour| {
        format!("fill=\"none\" stroke=\"{}\" stroke-width=\"{width}\"", hex(colour))
    };
    let (style, data) = match shape {
        Shape::Area { polygons, colour } => (
            format!("fill=\"{}\" shape-rendering=\"crispEdges\"", hex(colour)),
            path(polygons, 0.1, "z"),
        ),
        Shape::Lines { lines, width, colour } => (stroke(*width, colour), path(lines, 0.05, "")),
        Shape::Dots { centres, radius, colour } => (
            stroke(2.0 * radius, colour),
            centres.iter().map(|centre| format!("M{}h.01", place(centre))).collect(),
        ),
        Shape::Text { start, text, colour } => {
            let [x, y] = [0, 1].map(|a| origin[a] + start[a]);
            return Some(format!(
                "<text x=\"{x}\" y=\"{y}\" fill=\"{}\">{text}</text>\n",
                hex(colour)
            ));
        }
    };
    (!data.is_empty()).then(|| format!("<path {style} d=\"{data}\"/>\n"))
}
