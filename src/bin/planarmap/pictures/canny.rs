//! Finds the edges of a picture: Canny's detector, with Devernay's correction to a fraction of a
//! pixel.
//!
//! Edges are placed in the stored values, not in linear light. That moves the edge of a bright
//! object outwards by about as much as the shading of its rim moves it inwards. Nor is the picture
//! blurred first, which would let that shading win where the outline is faint.

/// A larger picture is averaged down by a whole factor: its edges are blurred over several pixels.
const MAX_SIDE: u32 = 1400;

/// The thresholds of the hysteresis, on the gradient's magnitude in sRGB levels for each pixel. An
/// edge must pass the high one somewhere, and goes on above the low one.
const HIGH_THRESHOLD: f32 = 10.0;
const LOW_THRESHOLD: f32 = 5.0;

/// In a noisy picture both are scaled up, until the low one is this many times the median magnitude.
const LOW_THRESHOLD_IN_MEDIANS: f32 = 3.0;

/// Beyond this scale the median measures texture, not noise.
const MAX_THRESHOLD_SCALE: f32 = 3.0;

/// A picture with a byte for each channel of each pixel, row by row.
pub struct Image {
    pub size: [u32; 2],
    pub channels: usize,
    pub bytes: Vec<u8>,
}

struct Plane {
    width: usize,
    values: Vec<f32>,
}

impl Plane {
    /// Scharr's estimate, whose length hardly depends on the direction.
    fn gradient(&self, at: usize) -> [f32; 2] {
        [(1, self.width), (self.width, 1)].map(|(along, beside)| {
            let difference = |at: usize| self.values[at + along] - self.values[at - along];
            (3.0 * difference(at - beside) + 10.0 * difference(at) + 3.0 * difference(at + beside))
                / 32.0
        })
    }
}

/// Each channel, averaged over squares of `factor` pixels.
fn downsample(picture: &Image, factor: usize) -> Vec<Plane> {
    let [width, height] = picture.size.map(|side| side as usize / factor);
    let (count, bytes) = (picture.channels, &picture.bytes);
    let plane = |channel: usize| {
        let mut values = vec![0.0; width * height];
        for (y, row) in
            bytes.chunks_exact(count * picture.size[0] as usize).take(height * factor).enumerate()
        {
            for (x, pixel) in row.chunks_exact(count).take(width * factor).enumerate() {
                values[y / factor * width + x / factor] +=
                    f32::from(pixel[channel]) / (factor * factor) as f32;
            }
        }
        Plane { width, values }
    };
    (0..count).filter(|_| width > 0).map(plane).collect()
}

/// The edge points, in pixels whose centres are whole numbers.
pub fn detect_edges(picture: Image) -> Vec<[f64; 2]> {
    /// The gradient and its neighbours each take a pixel off the border.
    const BORDER: usize = 2;
    let factor = picture.size[0].max(picture.size[1]).div_ceil(MAX_SIDE).max(1) as usize;
    let planes = downsample(&picture, factor);
    let Some(first) = planes.first() else { return Vec::new() };
    let (width, height) = (first.width, first.values.len() / first.width);
    let interior = |border: usize| {
        (border..height.saturating_sub(border))
            .flat_map(move |y| (border..width.saturating_sub(border)).map(move |x| y * width + x))
    };
    let length = |[x, y]: [f32; 2]| (x * x + y * y).sqrt();

    // At each pixel, the channel with the largest gradient.
    let mut magnitudes = vec![(0.0, 0); width * height];
    for (channel, plane) in planes.iter().enumerate() {
        for at in interior(BORDER) {
            let magnitude = length(plane.gradient(at));
            if magnitude > magnitudes[at].0 {
                magnitudes[at] = (magnitude, channel);
            }
        }
    }
    let mut all: Vec<f32> = magnitudes.iter().map(|magnitude| magnitude.0).collect();
    let median = if all.is_empty() {
        0.0
    } else {
        *all.select_nth_unstable_by(width * height / 2, f32::total_cmp).1
    };
    let scale = (LOW_THRESHOLD_IN_MEDIANS * median / LOW_THRESHOLD).clamp(1.0, MAX_THRESHOLD_SCALE);

    // Non-maximum suppression and a parabola's peak, along the axis that is nearer to the gradient.
    let mut maxima = vec![None; width * height];
    for at in interior(BORDER).filter(|&at| magnitudes[at].0 > scale * LOW_THRESHOLD) {
        let plane = &planes[magnitudes[at].1];
        let gradient = plane.gradient(at);
        let axis = usize::from(gradient[1].abs() > gradient[0].abs());
        let stride = [1, width][axis];
        let [before, here, after] =
            [at - stride, at, at + stride].map(|at| length(plane.gradient(at)));
        if here > before && here >= after {
            let mut point = [at % width, at / width].map(|x| x as f64);
            point[axis] += f64::from(0.5 * (before - after) / (before - 2.0 * here + after));
            maxima[at] = Some(point.map(|x| (x + 0.5) * factor as f64 - 0.5));
        }
    }

    // Hysteresis.
    let mut points = Vec::new();
    for seed in interior(BORDER).filter(|&at| magnitudes[at].0 > scale * HIGH_THRESHOLD) {
        let mut pending = vec![seed];
        while let Some(at) = pending.pop() {
            if let Some(point) = maxima[at].take() {
                points.push(point);
                pending.extend(
                    [at - width, at, at + width].into_iter().flat_map(|at| at - 1..=at + 1),
                );
            }
        }
    }
    points
}
