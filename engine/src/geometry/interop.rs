//! Conversions from the types of other crates. The points of glam and mint need none: they convert to `[f32; 2]`.

#[cfg(feature = "kurbo")]
mod from_kurbo {
    use crate::geometry::outline::{Outline, Verb};
    use crate::geometry::stroke::{Cap, Join, Stroke};
    use crate::geometry::transform::Transform;
    use kurbo::PathEl;

    impl From<kurbo::Affine> for Transform {
        fn from(affine: kurbo::Affine) -> Self {
            Self::affine(affine.as_coeffs())
        }
    }

    /// For any `kurbo::Shape`, collect its `path_elements`.
    impl FromIterator<PathEl> for Outline {
        fn from_iter<I: IntoIterator<Item = PathEl>>(elements: I) -> Self {
            let verb = |element: PathEl| match element {
                PathEl::MoveTo(to) => Verb::Move(to),
                PathEl::LineTo(to) => Verb::Line(to),
                PathEl::QuadTo(control, to) => Verb::Conic(control, to, 1.0),
                PathEl::CurveTo(first, second, to) => Verb::Cubic(first, second, to),
                PathEl::ClosePath => Verb::Close,
            };
            Self { verbs: elements.into_iter().map(verb).collect(), name: None }
        }
    }

    impl From<&kurbo::BezPath> for Outline {
        fn from(path: &kurbo::BezPath) -> Self {
            path.iter().collect()
        }
    }

    /// Both ends get the cap of the start.
    impl From<&kurbo::Stroke> for Stroke {
        fn from(stroke: &kurbo::Stroke) -> Self {
            let cap = match stroke.start_cap {
                kurbo::Cap::Butt => Cap::Butt,
                kurbo::Cap::Round => Cap::Round,
                kurbo::Cap::Square => Cap::Square,
            };
            let join = match stroke.join {
                kurbo::Join::Bevel => Join::Bevel,
                kurbo::Join::Miter => Join::Miter,
                kurbo::Join::Round => Join::Round,
            };
            let dashes = Vec::from_iter(stroke.dash_pattern.iter().map(|&length| length as f32));
            let style = Self::new(stroke.width as f32).cap(cap).join(join).miter_limit(stroke.miter_limit as f32);
            style.dashes(&dashes, stroke.dash_offset as f32)
        }
    }
}

#[cfg(feature = "glam")]
mod from_glam {
    use crate::geometry::transform::Transform;

    impl From<glam::DMat3> for Transform {
        fn from(matrix: glam::DMat3) -> Self {
            Self::from_rows(matrix.transpose().to_cols_array_2d())
        }
    }

    impl From<glam::Mat3> for Transform {
        fn from(matrix: glam::Mat3) -> Self {
            matrix.as_dmat3().into()
        }
    }

    impl From<glam::DAffine2> for Transform {
        fn from(affine: glam::DAffine2) -> Self {
            Self::affine(affine.to_cols_array())
        }
    }

    impl From<glam::Affine2> for Transform {
        fn from(affine: glam::Affine2) -> Self {
            Self::affine(affine.to_cols_array().map(f64::from))
        }
    }

    /// What the matrix does to the plane `z = 0`, less the depth. It must lead to pixels, as a viewport times a
    /// projection times a view does.
    impl From<glam::Mat4> for Transform {
        fn from(matrix: glam::Mat4) -> Self {
            Self::from_rows([0, 1, 3].map(|row| [0, 1, 3].map(|column| matrix.col(column)[row].into())))
        }
    }
}

#[cfg(feature = "mint")]
mod from_mint {
    use crate::geometry::transform::Transform;

    impl<T: Into<f64>> From<mint::RowMatrix3<T>> for Transform {
        fn from(matrix: mint::RowMatrix3<T>) -> Self {
            Self::from_rows(<[[T; 3]; 3]>::from(matrix).map(|row| row.map(T::into)))
        }
    }

    impl<T: Into<f64>> From<mint::ColumnMatrix3<T>> for Transform {
        fn from(matrix: mint::ColumnMatrix3<T>) -> Self {
            mint::RowMatrix3::from(matrix).into()
        }
    }
}
