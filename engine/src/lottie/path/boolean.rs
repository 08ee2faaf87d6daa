//! Merged and offset paths.

use super::contour::{Contour, contours_of, outline_of};
use crate::Join;
use crate::error::{Error, Result};
use kurbo::{Affine, BezPath, StrokeOpts};
use linesweeper::{BinaryOp, FillRule};

/// Each pair of curves may cross, so the time grows with the square of this.
const MAX_CURVES: usize = 4096;

#[derive(Clone, Copy, PartialEq, Hash)]
pub(in crate::lottie) enum Merge {
    Add,
    Subtract,
    Intersect,
    Exclude,
}

/// Where the sweep works. Its tolerances are absolute, and suit paths of about this size around the origin.
struct Workspace {
    scale: f64,
    from_layer: Affine,
}

impl Workspace {
    const SIZE: f64 = 64.0;

    /// It has room for the contours and a margin around them.
    fn around(sets: [&[Contour]; 2], margin: f64) -> Result<Self> {
        for contours in sets {
            if contours.iter().map(|contour| contour.vertices.len()).sum::<usize>() > MAX_CURVES {
                return Err(Error::limit("a merged or offset path", "curves", MAX_CURVES as u64));
            }
            outline_of(contours).validate()?;
        }
        let bounds = BezPath::from_iter(sets.into_iter().flatten().flat_map(Contour::elements)).control_box();
        // A power of two rounds no coordinate.
        let scale = (Self::SIZE / bounds.size().max_side().max(margin).max(1e-30)).log2().floor().exp2();
        Ok(Self { scale, from_layer: Affine::translate(-bounds.center().to_vec2()).then_scale(scale) })
    }

    /// If `closes`, the open contours count as closed.
    fn path<'a>(&self, contours: impl IntoIterator<Item = &'a Contour>, closes: bool) -> BezPath {
        let mut path = BezPath::new();
        for contour in contours {
            path.extend(
                Contour { is_closed: closes || contour.is_closed, ..contour.transformed(self.from_layer) }.elements(),
            );
        }
        path
    }

    fn sweep(&self, first: &BezPath, second: &BezPath, operation: BinaryOp) -> Result<Vec<Contour>> {
        let swept = Error::guard(Error::Invalid, || {
            linesweeper::binary_op(first, second, FillRule::NonZero, operation)
                .map_err(|error| Error::Invalid(error.to_string()))
        });
        let (swept, to_layer) =
            (swept.map_err(|error| error.within("its paths cannot be merged"))?, self.from_layer.inverse());
        Ok(swept
            .contours()
            .flat_map(|contour| contours_of(contour.path.iter().map(|element| to_layer * element)))
            .collect())
    }
}

pub(super) fn merge(first: &[Contour], second: &[Contour], merge: Merge) -> Result<Vec<Contour>> {
    let operation = match merge {
        Merge::Add => BinaryOp::Union,
        Merge::Subtract => BinaryOp::Difference,
        Merge::Intersect => BinaryOp::Intersection,
        Merge::Exclude => BinaryOp::Xor,
    };
    let space = Workspace::around([first, second], 0.0)?;
    space.sweep(&space.path(first, true), &space.path(second, true), operation)
}

/// Grows the area within the closed contours, or shrinks it if `distance` is negative. An open contour becomes a band.
pub(super) fn offset(contours: &[Contour], distance: f64, join: Join, miter_limit: f64) -> Result<Vec<Contour>> {
    /// How far the result may be from the true offset, in the workspace.
    const TOLERANCE: f64 = Workspace::SIZE * 5e-5;
    /// A longer miter would reach far out of the workspace.
    const MAX_MITER: f64 = 16.0;
    let space = Workspace::around([contours, &[]], distance.abs())?;
    let reach = distance.abs() * space.scale;
    if reach < TOLERANCE {
        return Ok(contours.into());
    }
    let join = match join {
        Join::Round => kurbo::Join::Round,
        Join::Bevel => kurbo::Join::Bevel,
        _ => kurbo::Join::Miter,
    };
    let style = kurbo::Stroke::new(2.0 * reach)
        .with_join(join)
        .with_miter_limit(miter_limit.min(MAX_MITER))
        .with_caps(kurbo::Cap::Butt);
    let band = |path: &BezPath| kurbo::stroke(path, &style, &StrokeOpts::default(), TOLERANCE);
    let [closed, open] =
        [true, false].map(|is_closed| space.path(contours.iter().filter(|it| it.is_closed == is_closed), false));
    let mut result =
        space.sweep(&closed, &band(&closed), if distance > 0.0 { BinaryOp::Union } else { BinaryOp::Difference })?;
    if !open.is_empty() {
        result.extend(space.sweep(&band(&open), &BezPath::new(), BinaryOp::Union)?);
    }
    Ok(result)
}
