//! SVG's filters as the engine's steps.

use crate::scene::filter::{Primitive, Step, shadow_steps};
use crate::{Blend, Color, Filter};
use usvg::filtra_types::{self as svg, ColorMatrix, CompositeOperator, TransferFunction};

const LUMINANCE: [f32; 3] = [0.2126, 0.7152, 0.0722];

fn color(color: svg::Color, opacity: f32) -> Color {
    Color::rgba(color.r, color.g, color.b, color.a * opacity)
}

/// A negative one switches the blur off.
fn deviations(x: f32, y: f32) -> [f32; 2] {
    if x < 0.0 || y < 0.0 { [0.0; 2] } else { [x, y] }
}

/// Keeps luminance, scales chroma by `along`, and adds `across` times the chroma a quarter turn round.
fn chroma_matrix(along: f32, across: f32) -> [[f32; 5]; 4] {
    const QUARTER_TURN: [[f32; 3]; 3] = [[-0.213, -0.715, 0.928], [0.143, 0.140, -0.283], [-0.787, 0.715, 0.072]];
    let entry = |row: usize, column: usize| match (row, column) {
        (..3, ..3) => {
            LUMINANCE[column]
                + along * (f32::from(row == column) - LUMINANCE[column])
                + across * QUARTER_TURN[row][column]
        }
        _ => f32::from(row == column),
    };
    std::array::from_fn(|row| std::array::from_fn(|column| entry(row, column)))
}

fn matrix(matrix: &ColorMatrix) -> [[f32; 5]; 4] {
    match *matrix {
        ColorMatrix::Matrix(entries) => bytemuck::cast(entries),
        ColorMatrix::Saturate(amount) => chroma_matrix(amount, 0.0),
        ColorMatrix::HueRotate(degrees) => chroma_matrix(degrees.to_radians().cos(), degrees.to_radians().sin()),
        ColorMatrix::LuminanceToAlpha => {
            [[0.0; 5], [0.0; 5], [0.0; 5], [LUMINANCE[0], LUMINANCE[1], LUMINANCE[2], 0.0, 0.0]]
        }
    }
}

/// Multiplies alpha by the luminance in linear light.
pub(super) fn linear_luminance() -> Filter {
    let steps = [
        Step::new(Primitive::Matrix(matrix(&ColorMatrix::LuminanceToAlpha)), [0; 2]),
        Step::new(Primitive::Blend(Blend::SourceIn), [1, 0]),
    ];
    Filter { steps: steps.map(|step| Step { linear: Some(true), ..step }).to_vec().into(), region: None }
}

/// The matrix of a transfer whose functions are all straight lines, as those of the CSS filter functions are.
fn transfer_matrix(transfer: &svg::ComponentTransfer) -> Option<[[f32; 5]; 4]> {
    let mut rows = [[0.0; 5]; 4];
    for (index, function) in [&transfer.red, &transfer.green, &transfer.blue, &transfer.alpha].into_iter().enumerate() {
        (rows[index][index], rows[index][4]) = match function {
            TransferFunction::Identity => (1.0, 0.0),
            TransferFunction::Linear { slope, intercept } => (*slope, *intercept),
            TransferFunction::Table(values) if values.len() == 2 => (values[1] - values[0], values[0]),
            _ => return None,
        };
    }
    Some(rows)
}

fn blend(mode: svg::BlendMode) -> Blend {
    macro_rules! same_names {
        ($($name:ident)*) => { match mode { $(svg::BlendMode::$name => Blend::$name,)* } };
    }
    same_names!(Normal Multiply Screen Overlay Darken Lighten ColorDodge ColorBurn HardLight SoftLight Difference Exclusion Hue Saturation Color Luminosity)
}

/// The one step for a primitive, or the name of one that is not supported.
fn primitive(primitive: &svg::Primitive<usvg::Group>) -> Result<Primitive, &'static str> {
    Ok(match primitive {
        svg::Primitive::Blend(mixing) => Primitive::Blend(blend(mixing.mode)),
        svg::Primitive::ColorMatrix(given) => Primitive::Matrix(matrix(given)),
        svg::Primitive::ComponentTransfer(transfer) => Primitive::Matrix(
            transfer_matrix(transfer).ok_or("feComponentTransfer with a function that is not a straight line")?,
        ),
        svg::Primitive::Composite(composite) => match composite.operator {
            CompositeOperator::Over => Primitive::Blend(Blend::Normal),
            CompositeOperator::In => Primitive::Blend(Blend::SourceIn),
            CompositeOperator::Out => Primitive::Blend(Blend::SourceOut),
            CompositeOperator::Atop => Primitive::Blend(Blend::SourceAtop),
            CompositeOperator::Xor => Primitive::Blend(Blend::Xor),
            CompositeOperator::Lighter => Primitive::Blend(Blend::Plus),
            CompositeOperator::Arithmetic { k1, k2, k3, k4 } => Primitive::Arithmetic([k1, k2, k3, k4]),
        },
        svg::Primitive::Flood(flood) => Primitive::Flood(color(flood.color, flood.opacity)),
        svg::Primitive::GaussianBlur(blur) => Primitive::Blur(deviations(blur.std_dev_x, blur.std_dev_y)),
        svg::Primitive::Offset(offset) => Primitive::Offset([offset.dx, offset.dy]),
        // These two take several steps, which `convert` adds.
        svg::Primitive::Merge(_) | svg::Primitive::DropShadow(_) => Primitive::Flood(Color::TRANSPARENT),
        svg::Primitive::ConvolveMatrix(_) => return Err("feConvolveMatrix"),
        svg::Primitive::DiffuseLighting(_) => return Err("feDiffuseLighting"),
        svg::Primitive::DisplacementMap(_) => return Err("feDisplacementMap"),
        svg::Primitive::Image(_) => return Err("feImage"),
        svg::Primitive::Morphology(_) => return Err("feMorphology"),
        svg::Primitive::SpecularLighting(_) => return Err("feSpecularLighting"),
        svg::Primitive::Tile(_) => return Err("feTile"),
        svg::Primitive::Turbulence(_) => return Err("feTurbulence"),
    })
}

/// A primitive that is not supported gets a warning, and passes its first input on.
pub(super) fn convert(filter: &usvg::filter::Filter, warnings: &mut Vec<String>) -> Filter {
    const NOTHING: Primitive = Primitive::Flood(Color::TRANSPARENT);
    let sides = |rect: svg::Rect| [rect.x, rect.y, rect.x + rect.width, rect.y + rect.height];
    let (mut steps, mut results) = (Vec::new(), Vec::new());
    for (node, region) in filter.nodes().iter().zip(filter.subregions()) {
        let first = steps.len();
        let input = |input: &svg::Input| match *input {
            svg::Input::SourceGraphic => 0,
            svg::Input::Result(index) => results.get(index).copied().unwrap_or(0),
            svg::Input::SourceAlpha => {
                steps.push(Step::new(
                    Primitive::Matrix([[0.0; 5], [0.0; 5], [0.0; 5], [0.0, 0.0, 0.0, 1.0, 0.0]]),
                    [0; 2],
                ));
                steps.len()
            }
        };
        let inputs: Vec<usize> = node.inputs.iter().map(input).collect();
        let pair = [inputs.first(), inputs.last()].map(|input| input.copied().unwrap_or(0));
        match (&node.primitive, primitive(&node.primitive)) {
            (svg::Primitive::DropShadow(shadow), _) => {
                let (offset, sigma) = ([shadow.dx, shadow.dy], deviations(shadow.std_dev_x, shadow.std_dev_y));
                steps.extend(shadow_steps(pair[0], steps.len(), offset, sigma, color(shadow.color, shadow.opacity)));
            }
            (svg::Primitive::Merge(_), _) if inputs.len() > 1 => {
                inputs[1..].iter().fold(inputs[0], |below, &above| {
                    steps.push(Step::new(Primitive::Blend(Blend::Normal), [above, below]));
                    steps.len()
                });
            }
            (svg::Primitive::Merge(_), _) | (_, Err(_)) => steps
                .push(Step::new(if inputs.is_empty() { NOTHING } else { Primitive::Offset([0.0; 2]) }, [pair[0]; 2])),
            (_, Ok(primitive)) => steps.push(Step::new(primitive, pair)),
        }
        let unsupported = match &node.primitive {
            svg::Primitive::GaussianBlur(blur) if blur.edge_mode != svg::EdgeMode::None => {
                Some("the edgeMode of feGaussianBlur")
            }
            other => primitive(other).err(),
        };
        warnings.extend(
            unsupported.map(|name| format!("filter \"{}\": {name} is not supported, and is left out", filter.id())),
        );
        steps[first..]
            .iter_mut()
            .for_each(|step| step.linear = Some(node.color_interpolation == svg::ColorInterpolation::LinearRgb));
        steps.last_mut().into_iter().for_each(|last| last.region = Some(sides(region)));
        results.push(steps.len());
    }
    steps.extend(steps.is_empty().then(|| Step::new(NOTHING, [0; 2])));
    Filter { steps: steps.into(), region: Some(sides(filter.region)) }
}
