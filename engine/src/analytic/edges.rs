//! A scene as monotone edges in the space of the cells.

use super::colors::{self, Owner, Ramp, Role};
use crate::convert::FillRule;
use crate::error::{Error, Result};
use crate::geometry::piece::{Bend, Piece};
use crate::geometry::segment::Segment;
use crate::geometry::split;
use crate::geometry::transform::Transform;
use crate::scene::flat::{self, Item};
use crate::scene::{Draw, GradientGeometry, Scene, Shape, Source};
use kurbo::{Point, Rect};

const METHOD: &str = "analytic";
const MAX_EDGES: usize = 1 << 24;
const MAX_BAND_EDGES: usize = 1 << 26;
/// A longer segment is halved where it nears the grid, so that its parameter can place a cell's sides precisely.
const LONGEST_PX: f64 = 32_768.0;

pub(super) struct Edge {
    pub piece: Piece,
    pub winding: i32,
    pub owner: u32,
}

/// In the order of their contours, so that one which continues another is next to it.
pub(super) struct Edges {
    pub edges: Vec<Edge>,
    pub owners: Vec<Owner>,
    grid: Rect,
    clips: u32,
}

/// A draw that touches the grid within `bounds`.
struct Placed {
    shape: Shape,
    matrix: Transform,
    bounds: Rect,
    role: Role,
}

fn corners(rect: Rect) -> [Point; 4] {
    [(rect.x0, rect.y0), (rect.x1, rect.y0), (rect.x1, rect.y1), (rect.x0, rect.y1)].map(Point::from)
}

fn parameter(plane: [f64; 3], point: Point) -> f64 {
    plane[0] * point.x + plane[1] * point.y + plane[2]
}

fn place(draw: &Draw, matrix: Transform, grid: Rect, linear: bool) -> Result<Option<Placed>> {
    if !matrix.is_affine() {
        return Err(Error::not_drawable(METHOD, "perspective"));
    }
    let (bounds, w) = (draw.shape.data.patches.bounds, matrix.rows()[2][2]);
    let matrix = Transform::from_rows(matrix.rows().map(|row| row.map(|entry| entry / w)));
    let Some((bounds, inverse)) = matrix.bound_edges(bounds).zip(matrix.inverse()).filter(|_| w > 0.0) else {
        return Ok(None);
    };
    let (whole, bounds) = (bounds, bounds.inflate(1.0, 1.0).intersect(grid));
    if bounds.is_zero_area() {
        return Ok(None);
    } else if whole.size().max_side() > 1e18 {
        return Err(Error::limit("the shape under its matrix", "pixel coordinates", 1e18 as u64));
    }
    let role = match &draw.paint.source {
        None => Role::Solid(colors::premultiplied(&draw.paint, linear)),
        Some(Source::Pattern(_)) => return Err(Error::not_drawable(METHOD, "an image or a pattern")),
        Some(Source::Gradient(gradient)) => match gradient.data.geometry {
            GradientGeometry::Linear if linear => {
                return Err(Error::not_drawable(METHOD, "a gradient in linear light"));
            }
            GradientGeometry::Linear => {
                let plane = (gradient.data.unit_from_shape.unwrap_or_default() * inverse).rows()[0];
                let parameters = corners(bounds).map(|corner| parameter(plane, corner));
                let range = [f64::min, f64::max].map(|pick| parameters.into_iter().fold(parameters[0], pick));
                Role::Gradient(Ramp::new(gradient, &draw.paint, plane, range)?.into())
            }
            GradientGeometry::Radial { .. } => return Err(Error::not_drawable(METHOD, "a radial gradient")),
            GradientGeometry::Sweep { .. } => return Err(Error::not_drawable(METHOD, "a sweep gradient")),
            GradientGeometry::Shadow { .. } => return Err(Error::not_drawable(METHOD, "a shadow")),
        },
    };
    Ok(Some(Placed { shape: draw.shape.clone(), matrix, bounds, role }))
}

impl Edges {
    /// The grid has this many columns and rows, and starts `apron` before the scene's origin.
    pub fn of(scene: &Scene, [columns, rows]: [usize; 2], apron: f32, linear: bool) -> Result<Self> {
        let (grid, shift) = (Rect::new(0.0, 0.0, columns as f64, rows as f64), Transform::translate(apron, apron));
        let items = flat::flatten(scene, METHOD, &mut |draw, _| place(draw, shift * draw.transform, grid, linear))?;
        let mut edges = Self { edges: Vec::new(), owners: Vec::new(), grid, clips: 0 };
        edges.add_items(items, 0, None).map(|()| edges)
    }

    /// The items are within `clip`, and if `shapes_of` is set, make that clip.
    fn add_items(&mut self, items: Vec<Item<Placed>>, clip: u32, shapes_of: Option<u32>) -> Result<()> {
        for item in items {
            match item {
                Item::Draw(placed) => {
                    self.add_draw(Placed { role: shapes_of.map_or(placed.role, Role::ShapeOf), ..placed }, clip)
                }
                Item::Clip { shapes, content } => {
                    self.clips += 1;
                    let inner = self.clips;
                    self.add_items(shapes, clip, Some(inner))?;
                    self.add_items(content, inner, shapes_of)?;
                }
            }
            if self.edges.len() > MAX_EDGES {
                return Err(Error::limit("the scene", "edges to bake", MAX_EDGES as u64));
            }
        }
        Ok(())
    }

    fn add_draw(&mut self, Placed { shape, matrix, bounds, role }: Placed, clip: u32) {
        let ((outline, rule), owner) = (&shape.data.fill, self.owners.len() as u32);
        outline
            .transformed(&matrix)
            .contours()
            .flat_map(|contour| contour.segments(true))
            .for_each(|segment| self.add(&segment, owner));
        let mut counter = None;
        if let Role::Gradient(ramp) = &role {
            ramp.bands[1..].iter().for_each(|band| self.add_half_plane(bounds, ramp.plane, band.start, owner + 1));
            counter = Some(Owner { rule: FillRule::NonZero, clip: 0, role: Role::Counter });
        }
        self.owners.extend([Owner { rule: *rule, clip, role }].into_iter().chain(counter));
    }

    /// Adds the part of `bounds` in which a gradient's parameter is over `start`.
    fn add_half_plane(&mut self, bounds: Rect, plane: [f64; 3], start: f64, owner: u32) {
        let (corners, mut polygon) = (corners(bounds), Vec::new());
        for (from, to) in corners.into_iter().zip(corners.into_iter().cycle().skip(1)) {
            let [here, there] = [from, to].map(|corner| parameter(plane, corner) - start);
            polygon.extend((here > 0.0).then_some(from));
            polygon.extend(((here > 0.0) != (there > 0.0)).then(|| from.lerp(to, here / (here - there))));
        }
        polygon
            .iter()
            .zip(polygon.iter().cycle().skip(1))
            .for_each(|(&from, &to)| self.add(&Segment::Line([from, to]), owner));
    }

    /// A colour depends only on what is left of it, and of the edges beyond the left side only their heights matter.
    fn add(&mut self, segment: &Segment, owner: u32) {
        let [a, b, c, d] = segment.hull();
        let hull = Rect::from_points(a, d).union_pt(b).union_pt(c);
        if hull.size().max_side() > LONGEST_PX && hull.overlaps(self.grid) {
            return segment.halves().iter().for_each(|half| self.add(half, owner));
        }
        split::pieces(segment, &mut |mut piece, winding| {
            let [left, right] = piece.x_extent();
            if right <= 0.0 {
                piece = Piece { top: [-1.0, piece.top[1]], bottom: [-1.0, piece.bottom[1]], bend: Bend::Line };
            }
            if f64::from(left) < self.grid.x1 && f64::from(piece.top[1]) < self.grid.y1 && piece.bottom[1] > 0.0 {
                self.edges.push(Edge { piece, winding, owner });
            }
        });
    }

    /// The edge that goes on from the bottom of this one.
    #[inline]
    pub fn successor(&self, index: u32) -> Option<u32> {
        let edge = self.edges.get(index as usize)?;
        let next = index.checked_add_signed(edge.winding)?;
        let goes_on = |other: &&Edge| {
            (other.piece.top, other.winding, other.owner) == (edge.piece.bottom, edge.winding, edge.owner)
        };
        self.edges.get(next as usize).filter(goes_on).map(|_| next)
    }

    /// For each band, the edges that enter it other than as a successor.
    pub fn by_band(&self, band_rows: usize, rows: usize) -> Result<Vec<Vec<u32>>> {
        let band_of = |y: f32| (y as usize).min(rows) / band_rows;
        let count: usize =
            self.edges.iter().map(|edge| band_of(edge.piece.bottom[1]) - band_of(edge.piece.top[1]) + 1).sum();
        if count > MAX_BAND_EDGES {
            return Err(Error::limit("the scene", "edges in bands", MAX_BAND_EDGES as u64));
        }
        let mut bands = vec![Vec::new(); rows.div_ceil(band_rows)];
        for (index, Edge { piece, winding, .. }) in (0_u32..).zip(&self.edges) {
            let is_successor = self.successor(index.wrapping_add_signed(-winding)) == Some(index);
            for (band, members) in bands.iter_mut().enumerate().skip(piece.top[1] as usize / band_rows) {
                let top = (band * band_rows) as f32;
                if piece.bottom[1] <= top {
                    break;
                }
                members.extend((piece.top[1] <= top || !is_successor).then_some(index));
            }
        }
        Ok(bands)
    }
}
