//! `planarmap query`: what can be asked of a surface.

use super::mesh_options::MeshOptions;
use crate::failure::Failure;
use crate::input;
use crate::output::Answer;
use planarmap::camera::Camera;
use planarmap::surface::{Domain, Surface};
use planarmap::{Control, text};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("question").args(["at", "net", "contour", "map"]))]
pub struct Arguments {
    /// A file that `planarmap surface` wrote
    surface: PathBuf,
    /// Print the point and the normal at S,T,U, or at S,T on the square; may be repeated
    #[arg(long, value_name = "S,T,U", value_parser = numbers, allow_hyphen_values = true)]
    at: Vec<Parameters>,
    /// Print a patch's control points
    #[arg(long)]
    net: bool,
    /// Print the contour in this camera, with its hidden parts marked
    #[arg(long, value_name = "CAMERA")]
    contour: Option<PathBuf>,
    /// Print the planar map in this camera, on the plane or the triangle
    #[arg(long, value_name = "CAMERA")]
    map: Option<PathBuf>,
    #[command(flatten)]
    mesh: MeshOptions,
}

#[derive(Clone)]
struct Parameters(Vec<f64>);

fn numbers(text: &str) -> Result<Parameters, std::num::ParseFloatError> {
    text.split(',').map(|number| number.trim().parse()).collect::<Result<_, _>>().map(Parameters)
}

pub fn run(arguments: &Arguments, control: &mut Control<'_>) -> Result<Answer, Failure> {
    let surface =
        input::parse(&arguments.surface, |bytes| text::read_surface(bytes, None, control))?;
    let (domain, degree) = (surface.domain().name(), surface.degree());
    let mut answer = Answer::new()
        .comment(format_args!("a surface of degree {degree} on the {domain}"))
        .member("domain", domain)
        .member("degree", degree);
    if !arguments.at.is_empty() {
        answer = points(answer, &surface, &arguments.at)?;
    } else if arguments.net {
        let net = surface.control_net()?;
        answer =
            net.iter().fold(answer.line("x,y,z,weight"), |answer, point| answer.line(row(point)));
        answer = answer.member("net", Value::from_iter(net));
    } else if let Some(path) = &arguments.contour {
        answer = contour(answer, &surface, &camera(path)?, control)?;
    } else if let Some(path) = &arguments.map {
        answer = answer.maps([surface.real_map(&camera(path)?)?.forms()]);
    }
    if arguments.mesh.is_asked_for() {
        arguments.mesh.write(&arguments.mesh.of(&surface, control)?, control)?;
    }
    Ok(answer)
}

fn camera(path: &Path) -> Result<Camera, Failure> {
    Ok(input::cameras::read_with_pose(path)?.camera)
}

fn row(numbers: &[f64]) -> String {
    numbers.iter().map(f64::to_string).collect::<Vec<_>>().join(",")
}

fn points(mut answer: Answer, surface: &Surface, at: &[Parameters]) -> Result<Answer, Failure> {
    let mut all = Vec::new();
    answer = answer.line("x,y,z,nx,ny,nz");
    for Parameters(numbers) in at {
        let source = match (surface.domain() == Domain::Square, &numbers[..]) {
            (true, &[s, t]) => [s, t, 1.0],
            (false, &[s, t, u]) => [s, t, u],
            _ => return Err(Failure::usage("--at takes S,T on the square, and S,T,U elsewhere")),
        };
        let (point, normal) = (surface.evaluate(source)?, surface.normal(source)?);
        answer = answer.line(row([point, normal].as_flattened()));
        all.push(json!({"point": point, "normal": normal}));
    }
    Ok(answer.member("points", all))
}

fn contour(
    mut answer: Answer,
    surface: &Surface,
    camera: &Camera,
    control: &mut Control<'_>,
) -> Result<Answer, Failure> {
    let mut all = Vec::new();
    answer = answer.line("piece,x,y,hidden");
    for (piece, stroke) in surface.contour(camera, control)?.into_iter().enumerate() {
        for [x, y] in &stroke.pixels {
            answer =
                answer.line(format_args!("{piece},{x:.3},{y:.3},{}", u8::from(stroke.is_hidden)));
        }
        let (border, hidden) = (stroke.is_border, stroke.is_hidden);
        all.push(json!({"border": border, "hidden": hidden, "pixels": stroke.pixels[..]}));
    }
    Ok(answer.member("contour", all))
}
