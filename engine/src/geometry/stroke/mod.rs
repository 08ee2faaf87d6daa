//! Expands strokes to outlines that are filled with the non-zero rule.
//!
//! A stroke is the union of regions that all wind the same way: one for each part of the path, each join and each cap.
//! Their shared edges cancel, which leaves the two sides of each contour.
//!
//! | File | Job |
//! | --- | --- |
//! | `style` | Widths, caps, joins and dash patterns |
//! | `dash` | Cuts contours into dashes |
//! | `parts` | Splits segments into parts whose offsets are regular curves |
//! | `sides` | Builds the two sides of a contour, with their joins and caps |

mod dash;
mod parts;
mod sides;
mod style;

pub use style::{Cap, Join, Stroke};

use super::outline::Outline;
use crate::error::Result;
use rayon::prelude::*;

/// An outline with more verbs than this is stroked in parallel, contour by contour.
const PARALLEL_VERBS: usize = 4096;

pub(crate) fn expand(outline: &Outline, stroke: &Stroke) -> Result<Outline> {
    stroke.validate()?;
    if stroke.width == 0.0 {
        return Ok(Outline::new());
    }
    let mut stroker = sides::Stroker::new(stroke);
    if stroke.is_dashed() {
        dash::for_each_dash(outline, stroke, |dash, closed, direction| {
            stroker.add(dash.iter().copied(), closed, direction)
        })?;
    } else if outline.verbs.len() > PARALLEL_VERBS && crate::jobs::has_rayon() {
        let contours: Vec<_> = outline.contours().collect();
        let groups = contours.par_iter().fold(|| sides::Stroker::new(stroke), sides::Stroker::with_contour);
        let groups: Vec<_> = groups.map(|stroker| stroker.finish().verbs).collect();
        return Ok(Outline { verbs: groups.concat(), name: None });
    } else {
        stroker = outline.contours().fold(stroker, |stroker, contour| stroker.with_contour(&contour));
    }
    Ok(stroker.finish())
}
