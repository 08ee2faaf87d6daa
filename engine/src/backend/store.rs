//! The buffer of shapes, which all of a node's layers share and which lasts from frame to frame.

use super::memory::Pool;
use super::residency::{Residency, Resident};
use crate::encode::Texel;
use crate::error::Result;
use crate::vulkan::{Buffer, BufferKind, Gpu};
use std::sync::Arc;

pub(super) const TEXEL_BYTES: u64 = size_of::<Texel>() as u64;

/// A shape in the form that a method's shaders read. Its unit of address is the texel.
pub(crate) trait Geometry: Resident + Send + Sync {
    fn bytes(&self) -> &[u8];
}

/// What a method wants of the buffer.
pub(crate) struct GeometryBuffer {
    pub name: &'static str,
    pub kind: BufferKind,
    /// The largest size of which its shaders can reach everything.
    pub most_bytes: u64,
}

pub(super) struct Store<G> {
    pub shapes: Residency<G>,
    pool: Pool<1>,
    most_bytes: u64,
}

impl<G: Geometry> Store<G> {
    pub fn new(GeometryBuffer { name, kind, most_bytes }: GeometryBuffer) -> Self {
        Self { shapes: Residency::default(), pool: Pool::new([(name, kind)]), most_bytes }
    }

    pub fn bytes(&self) -> u64 {
        self.pool.bytes()
    }

    pub fn needed_bytes(&self) -> u64 {
        self.shapes.end() * TEXEL_BYTES
    }

    /// Starts again with no shapes. Frames in flight keep the old buffer until they are complete.
    pub fn forget(&mut self) {
        self.shapes.clear();
        self.pool.discard(0);
    }

    /// Counts a frame, and returns the size that the buffer should have. It has room to grow if `budget` allows.
    pub fn choose_size(&mut self, budget: u64) -> Result<u64> {
        let needs = [self.needed_bytes()];
        self.pool.age(&needs);
        self.pool.choose_sizes(&needs, &[self.most_bytes], budget).map(|[size]| size)
    }

    /// The buffer, at that size. If it is a new one, the frame `serial` uploads all the shapes that it draws.
    pub fn buffer(&mut self, gpu: &Arc<Gpu>, size: u64, serial: u64) -> Result<Arc<Buffer>> {
        if !self.pool.has(0, &[size]) {
            self.shapes.restart(serial);
        }
        self.pool.resize(gpu, &[size]).map(|[buffer]| buffer)
    }
}
