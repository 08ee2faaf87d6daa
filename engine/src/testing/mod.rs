//! What the unit tests share: random input, plain statements of the right answers, and frames traced stage by stage.
//!
//! | File | Job |
//! | --- | --- |
//! | `outlines`, `winding` | Hard outlines, and their winding numbers from a dense polygon |
//! | `reference` | A random scene, and a rasterizer that takes each sample through each draw |
//! | `clipped` | Random nested clips, and their colour at a point |
//! | `spirv` | Reads and edits the shipped SPIR-V |
//! | `portability` | Tests of the rules that GPUs hold shaders to |
//! | `fuzz` | Random tests |

#[cfg(feature = "outlines")]
pub mod clipped;
mod fuzz;
pub mod outlines;
mod portability;
pub mod reference;
pub mod spirv;
pub mod winding;

use crate::headless::{Device, Renderer};
use crate::node::trace::Trace;
use crate::vulkan::Library;
use crate::{DeviceClass, Options, Samples};
use reference::{Exact, TestScene};
use std::sync::LazyLock;

/// Neither side is a multiple of a tile, and there are more tiles than one digit of the sort counts.
pub const SIZE: [u32; 2] = [203, 150];

/// Each class of device, with native subgroups and with those of real GPUs, and each number of samples. The first three
/// have one class each, and the last has workgroups of several subgroups.
pub fn rigs() -> impl Iterator<Item = Options> {
    [
        (DeviceClass::Cpu, None, Samples::X16),
        (DeviceClass::Discrete, Some(Library::Emulated(32)), Samples::X16),
        (DeviceClass::Integrated, Some(Library::Emulated(64)), Samples::X8),
        (DeviceClass::Cpu, None, Samples::X32),
        (DeviceClass::Discrete, None, Samples::X4),
        (DeviceClass::Integrated, None, Samples::X1),
        (DeviceClass::Discrete, Some(Library::Widened(4)), Samples::X16),
    ]
    .into_iter()
    .map(|(class, test_library, samples)| Options {
        device_class: Some(class),
        test_library,
        samples,
        lazy_pipelines: true,
        ..Options::default()
    })
}

/// A frame, and what it should hold.
pub struct Case {
    pub name: String,
    pub scene: TestScene,
    pub trace: Trace,
    pub exact: Exact,
}

/// For each rig, a scene whose matrices only scale and translate, and one with any.
pub static CASES: LazyLock<Vec<Case>> = LazyLock::new(|| {
    let mut cases = Vec::new();
    for (seed, options) in (0..).zip(rigs()) {
        let mut renderer = Renderer::new(Device::validating().unwrap(), options.clone()).unwrap();
        for general in [false, true] {
            let scene = TestScene::random(2 * seed + u64::from(general), general);
            let name = format!("rig {seed}, general {general}");
            let (trace, exact) = (Trace::of(&mut renderer, &scene.scene, SIZE), scene.exact(options.samples.count()));
            cases.push(Case { name, scene, trace, exact });
        }
    }
    cases
});
