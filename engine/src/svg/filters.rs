//! SVG's filters as the engine's steps.

use crate::scene::filter::LUMINANCE;
use crate::scene::filter::{Convolution, Primitive, Step, shadow_steps};
use crate::{Blend, Color, Filter, Light, Lighting, Noise, Transfer, Transform, Wrap};
use usvg::filtra_types::{self as svg, ColorMatrix, CompositeOperator, TransferFunction};

const NOTHING: Primitive = Primitive::Flood(Color::TRANSPARENT);

fn color(color: svg::Color, opacity: f32) -> Color {
    Color::rgba(color.r, color.g, color.b, color.a * opacity)
}

/// A negative one switches a blur or a morphology off.
fn radii(x: f32, y: f32) -> [f32; 2] {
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

fn transfer(function: &TransferFunction) -> Transfer {
    match *function {
        TransferFunction::Identity => Transfer::Identity,
        TransferFunction::Table(ref values) => Transfer::Ramp(values.clone()),
        TransferFunction::Discrete(ref values) => Transfer::Steps(values.clone()),
        TransferFunction::Linear { slope, intercept } => {
            Transfer::Power { scale: slope, exponent: 1.0, offset: intercept }
        }
        TransferFunction::Gamma { amplitude, exponent, offset } => {
            Transfer::Power { scale: amplitude, exponent, offset }
        }
    }
}

/// `None` if the kernel is not valid.
fn convolution(given: &svg::ConvolveMatrix) -> Option<Primitive> {
    let size = [given.order_x, given.order_y];
    let centre =
        |target: Option<i32>, side: u32| target.map_or(Ok(side / 2), u32::try_from).ok().filter(|&at| at < side);
    let centre = [centre(given.target_x, size[0])?, centre(given.target_y, size[1])?];
    let sum = given.kernel.iter().sum::<f32>();
    let divisor = given.divisor.filter(|&divisor| divisor != 0.0).unwrap_or(if sum.abs() < 1e-6 { 1.0 } else { sum });
    // SVG's kernel lies upside down on the picture.
    let weights: Vec<f32> = given.kernel.iter().rev().map(|weight| weight / divisor).collect();
    let is_valid = weights.len() as u64 == u64::from(size[0]) * u64::from(size[1]);
    let kernel = Convolution { size, centre, weights, bias: given.bias, keeps_alpha: given.preserve_alpha };
    is_valid.then(|| Primitive::Convolve(kernel.into()))
}

fn lighting(source: svg::LightSource, light_color: svg::Color, height: f32, strength: f32) -> Lighting {
    let light = match source {
        svg::LightSource::Distant(svg::DistantLight { azimuth, elevation }) => {
            Light::Distant { azimuth: azimuth.to_radians(), elevation: elevation.to_radians() }
        }
        svg::LightSource::Point(svg::PointLight { x, y, z }) => Light::Point([x, y, z]),
        svg::LightSource::Spot(spot) => Light::Spot {
            position: [spot.x, spot.y, spot.z],
            target: [spot.points_at_x, spot.points_at_y, spot.points_at_z],
            focus: if spot.specular_exponent > 0.0 { spot.specular_exponent } else { 1.0 },
            cone: spot.limiting_cone_angle.unwrap_or(90.0).to_radians(),
        },
    };
    Lighting { color: color(light_color, 1.0), height, strength, ..Lighting::new(light) }
}

fn noise(given: &svg::Turbulence, region: [f32; 4]) -> Noise {
    let frequency = [given.base_frequency_x, given.base_frequency_y];
    Noise {
        frequency: if frequency.iter().any(|&along| along < 0.0) { [0.0; 2] } else { frequency },
        octaves: given.num_octaves.max(0) as u32,
        seed: given.seed as i32,
        is_turbulent: given.kind == svg::TurbulenceType::Turbulence,
        seamless_within: given.stitch_tiles.then_some(region),
    }
}

/// How the input of a primitive goes on beyond its edges, if it is not transparent there.
fn wrap(primitive: &svg::Primitive<usvg::Group>) -> Option<Wrap> {
    let mode = match primitive {
        svg::Primitive::GaussianBlur(blur) => blur.edge_mode,
        svg::Primitive::ConvolveMatrix(kernel) => kernel.edge_mode,
        svg::Primitive::DiffuseLighting(_) | svg::Primitive::SpecularLighting(_) => svg::EdgeMode::Duplicate,
        _ => svg::EdgeMode::None,
    };
    match mode {
        svg::EdgeMode::Duplicate => Some(Wrap::Clamp),
        svg::EdgeMode::Wrap => Some(Wrap::Repeat),
        svg::EdgeMode::Mirror => Some(Wrap::Reflect),
        svg::EdgeMode::None => None,
    }
}

/// The one step for a primitive that makes `region` from an input that fills `input_region`.
fn primitive(primitive: &svg::Primitive<usvg::Group>, region: [f32; 4], input_region: [f32; 4]) -> Primitive {
    match primitive {
        svg::Primitive::Blend(mixing) => Primitive::Blend(blend(mixing.mode)),
        svg::Primitive::ColorMatrix(given) => Primitive::Matrix(matrix(given)),
        svg::Primitive::ComponentTransfer(given) => {
            let functions = || [&given.red, &given.green, &given.blue, &given.alpha].map(transfer).into();
            transfer_matrix(given).map_or_else(|| Primitive::Transfer(functions()), Primitive::Matrix)
        }
        svg::Primitive::Composite(composite) => match composite.operator {
            CompositeOperator::Over => Primitive::Blend(Blend::Normal),
            CompositeOperator::In => Primitive::Blend(Blend::SourceIn),
            CompositeOperator::Out => Primitive::Blend(Blend::SourceOut),
            CompositeOperator::Atop => Primitive::Blend(Blend::SourceAtop),
            CompositeOperator::Xor => Primitive::Blend(Blend::Xor),
            CompositeOperator::Lighter => Primitive::Blend(Blend::Plus),
            CompositeOperator::Arithmetic { k1, k2, k3, k4 } => Primitive::Arithmetic([k1, k2, k3, k4]),
        },
        svg::Primitive::ConvolveMatrix(given) => convolution(given).unwrap_or(NOTHING),
        svg::Primitive::DiffuseLighting(it) => {
            Primitive::Light(lighting(it.light_source, it.lighting_color, it.surface_scale, it.diffuse_constant))
        }
        svg::Primitive::SpecularLighting(it) => Primitive::Light(Lighting {
            shininess: Some(it.specular_exponent.clamp(1.0, 128.0)),
            ..lighting(it.light_source, it.lighting_color, it.surface_scale, it.specular_constant)
        }),
        &svg::Primitive::DisplacementMap(svg::DisplacementMap { scale, x_channel, y_channel }) => {
            Primitive::Displace { moves: [[scale, 0.0], [0.0, scale]], channels: [x_channel as u32, y_channel as u32] }
        }
        svg::Primitive::Flood(flood) => Primitive::Flood(color(flood.color, flood.opacity)),
        svg::Primitive::GaussianBlur(blur) => Primitive::Blur(radii(blur.std_dev_x, blur.std_dev_y)),
        svg::Primitive::Image(_) => Primitive::Picture(Default::default()),
        svg::Primitive::Morphology(it) => Primitive::Morphology {
            radius: radii(it.radius_x, it.radius_y),
            dilates: it.operator == svg::MorphologyOperator::Dilate,
        },
        svg::Primitive::Offset(offset) => Primitive::Offset([offset.dx, offset.dy]),
        svg::Primitive::Tile(_) => Primitive::Extend { edges: input_region, wrap: Wrap::Repeat },
        svg::Primitive::Turbulence(given) => Primitive::Noise(noise(given, region).into(), Transform::IDENTITY),
        // These two take several steps, which `convert` adds.
        svg::Primitive::Merge(_) | svg::Primitive::DropShadow(_) => NOTHING,
    }
}

/// The content of each `feImage`, and the matrix that places it.
pub(super) fn pictures(filter: &usvg::filter::Filter) -> impl Iterator<Item = (&usvg::Group, usvg::Transform)> {
    filter.nodes().iter().zip(filter.subregions()).filter_map(|(node, region)| match &node.primitive {
        svg::Primitive::Image(content) => Some((content, usvg::Transform::from_translate(region.x, region.y))),
        _ => None,
    })
}

/// Its colours are still to be decoded, and its pictures are empty.
pub(super) fn convert(filter: &usvg::filter::Filter) -> Filter {
    let sides = |rect: svg::Rect| [rect.x, rect.y, rect.x + rect.width.max(0.0), rect.y + rect.height.max(0.0)];
    let (mut steps, mut results, whole) = (Vec::<Step>::new(), Vec::new(), sides(filter.region));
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
        let mut pair = [inputs.first(), inputs.last()].map(|input| input.copied().unwrap_or(0));
        let input_region = pair[0].checked_sub(1).and_then(|step| steps[step].region).unwrap_or(whole);
        if let Some(wrap) = wrap(&node.primitive) {
            let edges = std::array::from_fn(|i| input_region[i].max(whole[i % 2]).min(whole[i % 2 + 2]));
            steps.push(Step::new(Primitive::Extend { edges, wrap }, pair));
            pair = [steps.len(); 2];
        }
        match (&node.primitive, &inputs[..]) {
            (svg::Primitive::DropShadow(shadow), _) => {
                let (offset, sigma) = ([shadow.dx, shadow.dy], radii(shadow.std_dev_x, shadow.std_dev_y));
                steps.extend(shadow_steps(pair[0], steps.len(), offset, sigma, color(shadow.color, shadow.opacity)));
            }
            (svg::Primitive::Merge(_), [_]) => steps.push(Step::new(Primitive::Offset([0.0; 2]), pair)),
            (svg::Primitive::Merge(_), [lowest, others @ ..]) => {
                others.iter().fold(*lowest, |below, &above| {
                    steps.push(Step::new(Primitive::Blend(Blend::Normal), [above, below]));
                    steps.len()
                });
            }
            (other, _) => steps.push(Step::new(primitive(other, sides(region), input_region), pair)),
        }
        steps[first..]
            .iter_mut()
            .for_each(|step| step.linear = Some(node.color_interpolation == svg::ColorInterpolation::LinearRgb));
        steps.last_mut().into_iter().for_each(|last| last.region = Some(sides(region)));
        results.push(steps.len());
    }
    steps.extend(steps.is_empty().then(|| Step::new(NOTHING, [0; 2])));
    Filter { steps: steps.into(), region: Some(whole) }
}
