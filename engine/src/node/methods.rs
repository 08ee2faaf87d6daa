//! The choice of method. Nothing else in the node depends on which it is.

use super::options::{FrameInfo, Method};
use crate::backend::{Driver, Outcome, Prepared, Recording, Request, Setup};
use crate::error::Result;
use crate::patch::Patches;
use crate::scene::Scene;
#[cfg(feature = "stencil")]
use crate::stencil::Stencil;
#[cfg(feature = "tree")]
use crate::tree::{self, Tree};
use crate::vulkan::Layout;
use std::sync::Arc;

/// The driver of one of the methods.
pub(super) enum AnyDriver {
    Patch(Box<Driver<Patches>>),
    #[cfg(feature = "tree")]
    Tree(Box<Driver<Tree>>),
    #[cfg(feature = "stencil")]
    Stencil(Box<Driver<Stencil>>),
}

/// Evaluates an expression with the driver, whatever its type.
macro_rules! with_driver {
    ($any:expr, $driver:ident => $body:expr) => {
        match $any {
            AnyDriver::Patch($driver) => $body,
            #[cfg(feature = "tree")]
            AnyDriver::Tree($driver) => $body,
            #[cfg(feature = "stencil")]
            AnyDriver::Stencil($driver) => $body,
        }
    };
}

pub(super) use with_driver;

impl AnyDriver {
    pub fn new(method: &Method, setup: &Arc<Setup>, composite: &Arc<Layout>) -> Result<Self> {
        Ok(match method {
            Method::Patch => Self::Patch(Driver::new(Patches::new(setup)?, setup, composite).into()),
            #[cfg(feature = "tree")]
            Method::Tree(settings) => Self::Tree(Driver::new(Tree::new(setup, settings)?, setup, composite).into()),
            #[cfg(feature = "stencil")]
            Method::Stencil(settings) => {
                Self::Stencil(Driver::new(Stencil::new(setup, settings)?, setup, composite).into())
            }
        })
    }

    /// Gives the method those of the frame's fields that are its own.
    pub fn prepare(
        &mut self,
        scene: &Scene,
        info: &FrameInfo,
        request: Request,
    ) -> Result<(Arc<Prepared<dyn Recording>>, Outcome)> {
        match self {
            Self::Patch(driver) => driver.prepare(scene, info.debug_view, request),
            #[cfg(feature = "tree")]
            Self::Tree(driver) => {
                driver.prepare(scene, tree::Wishes { warp: info.warp, as_texture: info.as_texture }, request)
            }
            #[cfg(feature = "stencil")]
            Self::Stencil(driver) => driver.prepare(scene, info.depth_plane, request),
        }
    }

    #[cfg(feature = "tree")]
    pub fn tree(&self) -> Option<&Tree> {
        if let Self::Tree(driver) = self { Some(&driver.backend) } else { None }
    }

    #[cfg(test)]
    pub fn patches(&self) -> &Driver<Patches> {
        match self {
            Self::Patch(driver) => driver,
            #[cfg(any(feature = "tree", feature = "stencil"))]
            _ => panic!("the node has another method"),
        }
    }
}
