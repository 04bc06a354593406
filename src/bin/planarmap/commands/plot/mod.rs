//! `planarmap plot`: the contour of a map over regions coloured by their number of real preimages.

mod regions;

use crate::failure::Failure;
use crate::input;
use crate::options::{Options, scope};
use crate::output::Answer;
use crate::pictures::drawing::{Colour, Drawing, Point, Shape, TEXT_SIZE};
use crate::pictures::{raster, svg};
use planarmap::Control;
use planarmap::contour::{RealMap, Window};
use serde_json::{Value, json};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// A file with a map, or with up to four that are drawn side by side
    map: PathBuf,
    /// Also draw the points of this CSV file
    #[arg(long, value_name = "POINTS")]
    points: Option<PathBuf>,
    /// What to show; by default the points, or else the main part of the contour
    #[arg(long, value_name = "X0,Y0,X1,Y1", value_parser = window, allow_hyphen_values = true)]
    window: Option<Window>,
    /// The longer side of each panel, in pixels
    #[arg(long, default_value_t = 720, value_parser = clap::value_parser!(u16).range(100..=4000))]
    size: u16,
    /// Let y grow upwards as in mathematics, not downwards as in images
    #[arg(long)]
    y_up: bool,
}

const MAX_PANELS: usize = 4;
const MARGIN: f64 = 16.0;
const LINE_HEIGHT: f64 = 26.0;
const LEGEND_WIDTH: f64 = 190.0;

const FOREGROUND: Colour = [0x1c, 0x22, 0x2b];
const FRAME: Colour = [0x8a, 0x90, 0x99];
const CUSP: Colour = [0xd1, 0x2b, 0x2b];
const NODE: Colour = [0x14, 0x4c, 0xc4];
const SAMPLE: Colour = [0x0b, 0x7d, 0x4b];
/// The first three are the paper's: beige, sky blue and yellow.
const REGIONS: [Colour; 9] = [
    [0xf3, 0xe9, 0xd6],
    [0xb5, 0xdd, 0xf5],
    [0xfa, 0xe3, 0x72],
    [0xf5, 0xad, 0x85],
    [0xc8, 0xb0, 0xe6],
    [0xa6, 0xdb, 0xb0],
    [0xf0, 0xa8, 0xc6],
    [0x86, 0xb3, 0xcc],
    [0xc4, 0xc4, 0xc4],
];

fn window(text: &str) -> Result<Window, String> {
    let numbers: Result<Vec<f64>, _> =
        text.split(',').map(|number| number.trim().parse()).collect();
    match numbers.as_deref() {
        Ok(&[x0, y0, x1, y1]) => Window::new([x0, y0], [x1, y1]).map_err(|error| error.to_string()),
        _ => Err("a window is four numbers with commas between, as in 0,0,640,480".into()),
    }
}

/// Where a window lies in a panel.
struct Viewport {
    window: Window,
    /// Pixels of the picture for one unit of the map.
    zoom: f64,
    /// Whole numbers.
    size: Point,
    y_up: bool,
}

impl Viewport {
    /// Widens the window a little, to whole pixels and to a shape that is not too thin.
    fn new(window: Window, longest: f64, y_up: bool) -> Result<Self, Failure> {
        let extent = [0, 1].map(|a| window.max()[a] - window.min()[a]);
        let zoom = longest / extent[0].max(extent[1]);
        let size = extent.map(|length| (length * zoom - 1e-6).max(0.25 * longest).ceil());
        let spare = [0, 1].map(|a| 0.5 * (size[a] / zoom - extent[a]));
        let window = Window::new(
            [0, 1].map(|a| window.min()[a] - spare[a]),
            [0, 1].map(|a| window.max()[a] + spare[a]),
        )?;
        Ok(Self { window, zoom, size, y_up })
    }

    fn flipped(&self, [x, y]: Point) -> Point {
        [x, if self.y_up { self.size[1] - y } else { y }]
    }

    fn to_panel(&self, point: Point) -> Point {
        self.flipped([0, 1].map(|a| (point[a] - self.window.min()[a]) * self.zoom))
    }

    fn to_map(&self, point: Point) -> Point {
        [0, 1].map(|a| self.window.min()[a] + self.flipped(point)[a] / self.zoom)
    }
}

/// What a panel shows of one map. Cusps and nodes are in the coordinates of the map.
struct Panel {
    contour: Vec<Vec<Point>>,
    regions: regions::Regions,
    cusps: Vec<Point>,
    nodes: Vec<Point>,
}

impl Panel {
    fn new(map: &RealMap, view: &Viewport) -> Result<Self, Failure> {
        let polylines = map.contour(&view.window, 0.05 / view.zoom)?;
        let contour: Vec<Vec<Point>> = polylines
            .iter()
            .map(|line| line.iter().map(|&point| view.to_panel(point)).collect())
            .collect();
        let count = |point| map.preimages(view.to_map(point)).map(|sources| sources.len());
        let shown = |points: &[Point]| {
            points.iter().copied().filter(|&point| view.window.contains(point)).collect()
        };
        let regions = regions::find(&contour, view.size, count)?;
        Ok(Self { contour, regions, cusps: shown(&map.cusps()?), nodes: shown(&map.nodes()?) })
    }

    fn to_json(&self) -> Value {
        let counts = self.regions.counts();
        json!({"preimage_counts": counts, "cusps": self.cusps, "nodes": self.nodes})
    }
}

pub fn run(arguments: &Arguments, options: &Options) -> Result<Answer, Failure> {
    let extension = options.output.as_ref().and_then(|path| path.extension());
    let is_png = match extension.map(|extension| extension.to_ascii_lowercase()) {
        Some(extension) if extension == "png" && !options.json => true,
        Some(extension) if (extension == "svg") == options.json || extension == "png" => {
            let wanted = if options.json {
                "--json writes no picture"
            } else {
                "a picture's name ends in .svg or .png"
            };
            return Err(Failure::usage(format_args!(
                "cannot write a .{} file: {wanted}",
                extension.display()
            )));
        }
        _ => false,
    };
    if options.columns.is_some() && arguments.points.is_none() {
        scope::note_no_effect("columns", "without --points");
    }
    if arguments.y_up && options.json {
        scope::note_no_effect("y-up", "with --json");
    }
    let mut maps = input::real_maps(&arguments.map, options)?;
    if maps.len() > MAX_PANELS {
        return Err(Failure::usage(format_args!(
            "{} maps are more than the {MAX_PANELS} that fit in a picture",
            maps.len()
        )));
    }
    // A panel asks for the contour, its cusps and nodes, and many preimages.
    maps.iter_mut().try_for_each(RealMap::prepare)?;
    let points = arguments
        .points
        .as_ref()
        .map(|path| input::points(path, options, &mut Control::default()))
        .transpose()?;
    let samples = points.as_ref().map_or(&[][..], |points| &points.positions);
    let window = arguments
        .window
        .or_else(|| bounding_window(samples))
        .map_or_else(|| maps[0].overview(), Ok)?;
    let view = Viewport::new(window, arguments.size.into(), arguments.y_up)?;
    let panels = maps.iter().map(|map| Panel::new(map, &view)).collect::<Result<Vec<_>, _>>()?;
    let drawing = compose(&panels, samples, &view);
    let picture =
        if is_png { raster::png(&drawing)? } else { svg::document(&drawing).into_bytes() };
    Ok(Answer::new()
        .content(picture)
        .member("window", [view.window.min(), view.window.max()])
        .member("panels", Value::from_iter(panels.iter().map(Panel::to_json))))
}

/// The bounding box of some points with a margin, unless it is a single point.
fn bounding_window(points: &[Point]) -> Option<Window> {
    let bound = |pick: fn(f64, f64) -> f64| {
        points.iter().copied().reduce(|a, b| [pick(a[0], b[0]), pick(a[1], b[1])])
    };
    let (min, max) = (bound(f64::min)?, bound(f64::max)?);
    let margin = 0.04 * (max[0] - min[0]).max(max[1] - min[1]);
    Window::new(min.map(|x| x - margin), max.map(|x| x + margin)).ok()
}

fn rectangle([width, height]: Point) -> Vec<Point> {
    vec![[0.0, 0.0], [width, 0.0], [width, height], [0.0, height], [0.0, 0.0]]
}

fn cusp_markers(centres: Vec<Point>) -> Shape {
    Shape::Dots { centres, radius: 4.5, colour: CUSP }
}

fn node_markers(centres: &[Point]) -> Shape {
    let square = |&[x, y]: &Point| {
        rectangle([5.0; 2]).iter().map(|p| [x + p[0] - 2.5, y + p[1] - 2.5]).collect()
    };
    Shape::Lines { lines: centres.iter().map(square).collect(), width: 3.0, colour: NODE }
}

fn sample_markers(centres: Vec<Point>) -> Shape {
    Shape::Dots { radius: if centres.len() > 1500 { 1.0 } else { 2.2 }, centres, colour: SAMPLE }
}

fn contour_lines(lines: Vec<Vec<Point>>) -> Shape {
    Shape::Lines { lines, width: 1.5, colour: FOREGROUND }
}

fn compose(panels: &[Panel], samples: &[Point], view: &Viewport) -> Drawing {
    let all: Vec<_> = panels.iter().flat_map(|panel| panel.regions.counts()).collect();
    let most = all.iter().copied().max().unwrap_or(0);
    let counts: Vec<_> = (0..=most).filter(|count| all.contains(count)).collect();
    let colour =
        |count: usize| REGIONS[counts.partition_point(|&other| other < count) % REGIONS.len()];
    let place = |points: &[Point]| -> Vec<Point> {
        points
            .iter()
            .filter(|&&point| view.window.contains(point))
            .map(|&point| view.to_panel(point))
            .collect()
    };
    let mut drawing = Drawing::default();
    let mut left = MARGIN;
    for panel in panels {
        let areas = panel.regions.counts().into_iter().map(|count| Shape::Area {
            polygons: panel.regions.polygons(count).to_vec(),
            colour: colour(count),
        });
        let markers = [
            Shape::Lines { lines: vec![rectangle(view.size)], width: 1.0, colour: FRAME },
            sample_markers(place(samples)),
            contour_lines(panel.contour.clone()),
            node_markers(&place(&panel.nodes)),
            cusp_markers(place(&panel.cusps)),
        ];
        drawing.add([left, MARGIN], areas.chain(markers));
        left += view.size[0] + MARGIN;
    }

    let swatch =
        |count| Shape::Area { polygons: vec![rectangle([22.0, 18.0])], colour: colour(count) };
    let label = |count| format!("{count} real preimage{}", if count == 1 { "" } else { "s" });
    let mut legend: Vec<_> = counts.iter().map(|&count| (swatch(count), label(count))).collect();
    legend.push((contour_lines(vec![vec![[0.0, 9.0], [22.0, 9.0]]]), "contour".into()));
    let centre = vec![[11.0, 9.0]];
    legend.extend([
        (cusp_markers(centre.clone()), "cusp".into()),
        (node_markers(&centre), "node".into()),
    ]);
    legend.extend((!samples.is_empty()).then(|| (sample_markers(centre), "sample".into())));
    let mut top = MARGIN;
    for (symbol, text) in legend {
        drawing.add(
            [left, top],
            [symbol, Shape::Text { start: [30.0, TEXT_SIZE], text, colour: FOREGROUND }],
        );
        top += LINE_HEIGHT;
    }
    let digits = view.zoom.log10().ceil().clamp(0.0, 17.0) as usize;
    let [from, to] = [view.window.min(), view.window.max()]
        .map(|corner| corner.map(|x| format!("{x:.digits$}")));
    let text = format!(
        "x {} to {}, y {} to {}, y {}",
        from[0],
        to[0],
        from[1],
        to[1],
        if view.y_up { "up" } else { "down" }
    );
    drawing.add(
        [MARGIN, MARGIN + view.size[1]],
        [Shape::Text { start: [0.0, 20.0], text, colour: FRAME }],
    );
    drawing.size =
        [left + LEGEND_WIDTH, top.max(view.size[1] + 2.0 * MARGIN + TEXT_SIZE)].map(|x| x as usize);
    drawing
}
