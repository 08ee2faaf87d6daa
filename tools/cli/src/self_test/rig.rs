//! Draws a case several times, as a host would.

use super::art::{self, Texture};
use super::cases::Case;
use super::objects::{ImageKind, Objects, all_of, whole_copy};
use super::target::{Pass, Target};
use anyhow::{Result, ensure};
use cpatch::ash::vk::{self, AccessFlags as Access, ImageLayout as Layout, PipelineStageFlags as Stage};
use cpatch::headless::Device;
use cpatch::{Alpha, Compositor, FrameInfo, HostDevice, Image, Options, Scene, VectorNode, analytic};
use std::time::{Duration, Instant};

/// One drawing of a case.
pub struct Shot {
    /// Premultiplied.
    pub pixels: Vec<[u8; 4]>,
    /// The area that the node said it would draw.
    pub redrawn_pixels: u64,
    pub time: Duration,
    pub stages: Vec<(&'static str, Duration)>,
}

/// A device, and the handles to call it through, which a test can watch.
#[derive(Clone, Copy)]
pub struct Gpu<'a> {
    pub device: &'a Device,
    pub host: &'a HostDevice<'a>,
}

/// A node, and the pass that its frames are composited in.
pub struct Rig<'a> {
    gpu: Gpu<'a>,
    node: VectorNode,
    compositor: Compositor,
    pass: Pass,
    frames: u64,
    _pass_objects: Objects<'a>,
}

impl<'a> Rig<'a> {
    pub fn new(gpu: Gpu<'a>, options: Options) -> Result<Self> {
        let mut objects = Objects::new(gpu.host);
        let pass = Pass::new(&mut objects, &options)?;
        // SAFETY: the device outlives the rig, every frame is waited for, and the description is that of the pass.
        let (compositor, node) = unsafe {
            let node = VectorNode::new(gpu.host, options)?;
            (node.compositor(&pass.description)?, node)
        };
        Ok(Self { gpu, node, compositor, pass, frames: 0, _pass_objects: objects })
    }

    /// The first frame of a case, then one with nothing to redraw, then two full redraws. All should be the same.
    pub fn shoot(&mut self, case: &Case) -> Result<Vec<Shot>> {
        let (gpu, mut objects) = (self.gpu, Objects::new(self.gpu.host));
        let target = self.pass.target(&mut objects, case.size)?;
        let mut upload = |texture: &Texture| match texture.is_view {
            true => upload_view(gpu, &mut objects, texture),
            false => upload_pixels(texture),
        };
        if let Some(before) = &case.before {
            self.frame(case, &art::scene(before, &mut upload)?, &target, true)?;
        }
        let scene = art::scene(&case.art, &mut upload)?;
        let first = self.frame(case, &scene, &target, case.before.is_none())?;
        let is_partial = (1..u64::from(case.size[0] * case.size[1])).contains(&first.redrawn_pixels);
        ensure!(case.before.is_none() || is_partial, "a small change redrew {} pixels", first.redrawn_pixels);
        let repeats = [false, true, true].map(|full_redraw| self.frame(case, &scene, &target, full_redraw));
        [Ok(first)].into_iter().chain(repeats).collect()
    }

    fn frame(&mut self, case: &Case, scene: &Scene, target: &Target, full_redraw: bool) -> Result<Shot> {
        let (start, mut info) = (Instant::now(), FrameInfo::new(case.size, self.frames + 1, self.frames));
        (info.full_redraw, info.warp, info.debug_view) = (full_redraw, case.warp, case.debug_view);
        self.frames += 1;
        let (frame, device) = (self.node.prepare(scene, info)?, self.gpu.host.device);
        // SAFETY: the frame is recorded once, composited in the pass of its compositor, and waited for.
        unsafe {
            self.gpu.device.submit(|commands| {
                frame.record(commands);
                target.record(device, commands, case.background, || frame.composite(commands, &self.compositor));
            })?;
        }
        let (time, redrawn_pixels) = (start.elapsed(), frame.stats().redrawn_pixels);
        drop(frame);
        self.node.retire(self.frames);
        let stats = self.node.gpu_stats(0).filter(|stats| stats.number == self.frames);
        // SAFETY: the buffer is mapped, and the copy to it is complete.
        let pixels = unsafe { &*target.readback.pixels }.to_vec();
        Ok(Shot { pixels, redrawn_pixels, time, stages: stats.map(|stats| stats.stages.clone()).unwrap_or_default() })
    }
}

/// Bakes a case twice.
pub fn bake(case: &Case, settings: &analytic::Settings) -> Result<Vec<Shot>> {
    let scene = art::scene(&case.art, &mut upload_pixels)?;
    let shot = |_| {
        let start = Instant::now();
        let baked = analytic::bake(&scene, case.size, settings, |_| {})?;
        let bytes = |pixel: &[f32; 4]| pixel.map(|channel| (channel * 255.0 + 0.5) as u8);
        let pixels: Vec<_> = baked.pixels.iter().map(bytes).collect();
        Ok(Shot { redrawn_pixels: pixels.len() as u64, pixels, time: start.elapsed(), stages: Vec::new() })
    };
    (0..2).map(shot).collect()
}

fn upload_pixels(texture: &Texture) -> Result<Image> {
    Ok(Image::from_rgba8(texture.size, texture.texels.as_flattened(), Alpha::Straight)?)
}

/// The image may be drawn for as long as `objects` lives.
fn upload_view(gpu: Gpu<'_>, objects: &mut Objects<'_>, texture: &Texture) -> Result<Image> {
    let (format, usage) =
        (vk::Format::R8G8B8A8_UNORM, vk::ImageUsageFlags::SAMPLED | vk::ImageUsageFlags::TRANSFER_DST);
    let (image, view) =
        objects.image(texture.size, ImageKind { format, usage, samples: vk::SampleCountFlags::TYPE_1 })?;
    let (staging, device) = (objects.buffer(texture.size)?, gpu.host.device);
    let barrier = vk::ImageMemoryBarrier::default().image(image).subresource_range(all_of(vk::ImageAspectFlags::COLOR));
    let writable = barrier.new_layout(Layout::TRANSFER_DST_OPTIMAL).dst_access_mask(Access::TRANSFER_WRITE);
    let readable = (barrier.old_layout(Layout::TRANSFER_DST_OPTIMAL).src_access_mask(Access::TRANSFER_WRITE))
        .new_layout(Layout::SHADER_READ_ONLY_OPTIMAL)
        .dst_access_mask(Access::SHADER_READ);
    // SAFETY: the buffer is mapped and as large as the texture, and the image ends up as `from_view` requires.
    unsafe {
        (*staging.pixels).copy_from_slice(&texture.texels);
        gpu.device.submit(|commands| {
            let wait = |from: Stage, to: Stage, barrier: vk::ImageMemoryBarrier<'_>| {
                device.cmd_pipeline_barrier(commands, from, to, Default::default(), &[], &[], &[barrier]);
            };
            wait(Stage::TOP_OF_PIPE, Stage::TRANSFER, writable);
            let regions = whole_copy(texture.size);
            device.cmd_copy_buffer_to_image(commands, staging.handle, image, Layout::TRANSFER_DST_OPTIMAL, &regions);
            wait(Stage::TRANSFER, Stage::COMPUTE_SHADER, readable);
        })?;
        Ok(Image::from_view(view, format, texture.size, Alpha::Straight)?)
    }
}
