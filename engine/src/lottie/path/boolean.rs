//! Merged and offset paths.

use super::contour::{Contour, contours_of, outline_of};
use crate::Join;
use crate::error::{Error, Result};
use kurbo::{BezPath, Shape as _, StrokeOpts};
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

fn check(contours: &[Contour]) -> Result<()> {
    if contours.iter().map(|contour| contour.vertices.len()).sum::<usize>() > MAX_CURVES {
        return Err(Error::limit("a merged or offset path", "curves", MAX_CURVES as u64));
    }
    outline_of(contours).validate()
}

/// The contours as an area, in which the open ones count as closed.
fn area(contours: &[Contour]) -> BezPath {
    let mut path = BezPath::new();
    for contour in contours.iter().filter(|contour| !contour.vertices.is_empty()) {
        path.extend(contour.elements());
        if !contour.is_closed {
            path.close_path();
        }
    }
    path
}

pub(super) fn merge(first: &[Contour], second: &[Contour], merge: Merge) -> Result<Vec<Contour>> {
    check(first).and(check(second))?;
    let operation = match merge {
        Merge::Add => BinaryOp::Union,
        Merge::Subtract => BinaryOp::Difference,
        Merge::Intersect => BinaryOp::Intersection,
        Merge::Exclude => BinaryOp::Xor,
    };
    let result = linesweeper::binary_op(&area(first), &area(second), FillRule::NonZero, operation)
        .map_err(|error| Error::Invalid(format!("its paths cannot be merged: {error}")))?;
    Ok(result.contours().flat_map(|contour| contours_of(contour.path.iter())).collect())
}

/// Grows the area within the closed contours, or shrinks it if `distance` is negative. An open contour becomes a band.
pub(super) fn offset(contours: &[Contour], distance: f64, join: Join, miter_limit: f64) -> Result<Vec<Contour>> {
    check(contours)?;
    let join = match join {
        Join::Round => kurbo::Join::Round,
        Join::Bevel => kurbo::Join::Bevel,
        _ => kurbo::Join::Miter,
    };
    let style = kurbo::Stroke::new(2.0 * distance.abs()).with_join(join).with_miter_limit(miter_limit);
    let band = |contours: &[Contour]| {
        let path: BezPath = contours.iter().flat_map(Contour::elements).collect();
        // A tolerance in step with the sizes bounds the number of curves.
        let tolerance = 1e-4 * distance.abs().max(path.bounding_box().size().max_side());
        contours_of(kurbo::stroke(path, &style.clone().with_caps(kurbo::Cap::Butt), &StrokeOpts::default(), tolerance))
    };
    let (closed, open): (Vec<Contour>, Vec<Contour>) = contours.iter().cloned().partition(|contour| contour.is_closed);
    let mut result = merge(&closed, &band(&closed), if distance > 0.0 { Merge::Add } else { Merge::Subtract })?;
    if !open.is_empty() {
        result.extend(merge(&band(&open), &[], Merge::Add)?);
    }
    Ok(result)
}
