//! cpatch as two passes of the vk-graph crate, on its device and with its barriers.
//!
//! It draws a few frames of a moving disc over a cleared image, and saves the last.

mod target;

use anyhow::{Context, Result};
use cpatch::ash::vk;
use cpatch::{
    AccessBy, Color, CompositeTarget, FillRule, FrameInfo, HostDevice, Options, Outline, Scene, Shape, Transform,
    VectorNode,
};
use std::sync::Arc;
use target::{FORMAT, SIZE, Target};
use vk_graph::Graph;
use vk_graph::driver::buffer::{Buffer, BufferInfo};
use vk_graph::driver::device::{Device, DeviceInfo};
use vk_graph::driver::image::{Image, ImageInfo};
use vk_graph::driver::sync::AccessType;
use vk_graph::pool::hash::HashPool;

/// vk-graph names each kind of access, where Vulkan has a stage, a mask and a layout.
fn access_type(access: &cpatch::Access) -> AccessType {
    match access.layout {
        vk::ImageLayout::SHADER_READ_ONLY_OPTIMAL => AccessType::FragmentShaderReadSampledImageOrUniformTexelBuffer,
        _ => AccessType::General,
    }
}

fn main() -> Result<()> {
    let path = std::env::args_os().nth(1).unwrap_or("vk-graph.png".into());
    let device = Device::create(DeviceInfo::default()).context("vk-graph found no device")?;
    let (target, mut pool) = (Target::new(&device)?, HashPool::new(&device));
    let pixels = Arc::new(Buffer::create(
        &device,
        BufferInfo::host_mem(u64::from(SIZE[0] * SIZE[1] * 4), vk::BufferUsageFlags::TRANSFER_DST),
    )?);

    let mut options = Options::default();
    (options.host_barriers, options.lazy_pipelines) = (true, true);
    // SAFETY: the device outlives the node, and each frame is waited for.
    let mut node = unsafe {
        VectorNode::new(&HostDevice::new(&device.physical.instance, device.physical.handle, &device, 0), options)
    }?;
    // SAFETY: the pass has one colour attachment, of this format.
    let compositor = unsafe { node.compositor(&CompositeTarget::render_pass(target.pass.render_pass, FORMAT)) }?;
    let disc = Shape::fill(Outline::circle([0.0, 0.0], 24.0), FillRule::NonZero)?;
    // The graph tracks the layer's state from frame to frame in this wrapper.
    let mut tracked: Option<Arc<Image>> = None;

    // The second frame redraws part of the layer, and the third none of it.
    for (number, x) in (1..).zip([40.0, 100.0, 100.0]) {
        let mut scene = Scene::new();
        scene.draw(&disc, Transform::translate(220.0, 96.0), Color::hex(0xff8000));
        scene.draw(&disc, Transform::translate(x, 32.0), Color::WHITE.with_alpha(0.6));
        let frame = Arc::new(node.prepare(&scene, FrameInfo::new(SIZE, number, number - 1))?);
        let layer = frame.image().context("the frame has no layer")?;
        let image = tracked.take().filter(|image| image.handle == layer.image).unwrap_or_else(|| {
            let info = ImageInfo::image_2d(layer.size[0], layer.size[1], layer.format, layer.usage);
            // SAFETY: the description is the node's own, and the node keeps the image while its frames use it.
            Arc::new(unsafe { Image::from_raw(&device, layer.image, info) })
        });

        let mut graph = Graph::new();
        let (layer, color, buffer) = (
            graph.bind_resource(tracked.insert(image).clone()),
            graph.bind_resource(&target.image),
            graph.bind_resource(&pixels),
        );
        graph.clear_color_image(color, [0.0, 0.0, 1.0, 1.0]);
        for access in frame.accesses() {
            let (frame, compositor, pass) = (frame.clone(), compositor.clone(), target.pass);
            let command = graph.begin_cmd().resource_access(layer, access_type(&access));
            match access.by {
                // SAFETY: the graph records this outside a render pass, and submits it once.
                AccessBy::Record => command.record_cmd(move |commands| unsafe { frame.record(commands.handle) }),
                // SAFETY: the graph has made both images ready, and the pass is the compositor's.
                _ => command.resource_access(color, AccessType::ColorAttachmentReadWrite).record_cmd(
                    move |commands| unsafe {
                        pass.record(&commands.device, commands.handle, || {
                            frame.composite(commands.handle, &compositor)
                        });
                    },
                ),
            };
        }
        graph.copy_image_to_buffer(color, buffer);
        graph.finalize().queue_submit(&mut pool, 0, 0)?.wait()?;
    }

    let mut encoder = png::Encoder::new(std::fs::File::create(&path)?, SIZE[0], SIZE[1]);
    encoder.set_color(png::ColorType::Rgba);
    encoder.write_header()?.write_image_data(&Buffer::mapped_slice(&pixels)[..(SIZE[0] * SIZE[1] * 4) as usize])?;
    println!("Saved {}", path.display());
    Ok(())
}
