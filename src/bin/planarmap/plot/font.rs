//! The few letters and digits of the legend as pen strokes, since a PNG cannot ask for a font.

use super::drawing::Point;

/// The row of the baseline. Digits begin in row 0 and small letters in row 3.
const BASELINE: f64 = 10.0;

/// Strokes with spaces between. A point is two hexadecimal digits: its column and its row.
fn glyph(character: char) -> &'static str {
    match character {
        '0' => "2040516367594a2a1907031120",
        '1' => "12303a",
        '2' => "021120405162640a6a",
        '3' => "0120405162534424 445566685a1a09",
        '4' => "5a500767",
        '5' => "601004445566684a2a09",
        '6' => "50301103081a4a5968665544241506",
        '7' => "00602a",
        '8' => "24130211204051625344241506081a5a68665544",
        '9' => "1a3a596762514020110204265664",
        '-' => "0646",
        '.' => "0a0a",
        ',' => "1a0c",
        'a' => "142343545a 562607091a3a58",
        'c' => "544323140607192a4a59",
        'd' => "505a 544323140607192a4a59",
        'e' => "0656544323140607192a4a59",
        'g' => "535b4d1d 544323140607192a4a59",
        'i' => "030a 0000",
        'l' => "000a",
        'm' => "030a 051333444a 455373848a",
        'n' => "030a 052343545a",
        'o' => "2343546667594a2a1907061423",
        'p' => "030d 041333445657493a1a09",
        'r' => "030a 06142333",
        's' => "5443130405164758594a1a09",
        't' => "10192a3a 0333",
        'u' => "03091a3a58 535a",
        'w' => "032a446a83",
        'x' => "035a 530a",
        'y' => "033a 632c1d0d",
        _ => "",
    }
}

/// The strokes of a text that begins at a point of the baseline.
pub fn strokes(text: &str, [mut left, baseline]: Point) -> Vec<Vec<Point>> {
    let mut strokes = Vec::new();
    for character in text.chars() {
        let mut width = 2.0f64 * f64::from(character == ' ');
        for stroke in glyph(character).split_whitespace() {
            let digits: Vec<f64> =
                stroke.chars().filter_map(|digit| digit.to_digit(16)).map(f64::from).collect();
            let points = digits.as_chunks().0;
            width = points.iter().map(|[x, _]| *x).fold(width, f64::max);
            // Half a pixel puts upright strokes on the centres of pixels.
            strokes.push(
                points
                    .iter()
                    .map(|[x, y]| [left + x + 0.5, baseline + y - BASELINE - 0.5])
                    .collect(),
            );
        }
        left += width + 3.0;
    }
    strokes
}
