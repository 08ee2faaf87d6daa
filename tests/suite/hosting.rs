//! The contract with the host: frames in flight, barriers, shared resources and layers.

use crate::support::*;
use ash::vk::{self, AccessFlags, ImageLayout, PipelineStageFlags};
use cpatch::{
    AccessBy, Color, CompositeTarget, Converter, DeviceMemory, FillRule, Frame, FrameInfo, MemoryBlock, MemoryRequest,
    MemoryUse, Method, Outline, Samples, Scene, ShapeSource, Transform,
};
use gpu_allocator::vulkan::{Allocator, AllocatorCreateDesc};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

/// Draws that stay, a draw that moves, and shapes that live for one frame, in numbers that make the buffers grow.
fn busy_scene(kept: &cpatch::Shape, frame: u64) -> Scene {
    let mut rng = fastrand::Rng::with_seed(frame);
    scene(|scene| {
        scene.draw(kept, Transform::translate(150.0, 90.0), BLUE);
        scene.draw(kept, Transform::translate(frame as f32 * 3.0, 20.0), RED.with_alpha(0.5));
        for _ in 0..[0, 3, 300, 1][frame as usize % 7 % 4] {
            scene.draw(
                &disc(rng.f32() * 60.0, rng.f32() * 60.0, rng.f32() * 9.0),
                Transform::IDENTITY,
                Color::hex(rng.u32(..)),
            );
        }
    })
}

#[test]
fn a_host_may_run_up_to_four_frames_ahead_while_shapes_go_and_the_target_resizes() {
    let kept = disc(0.0, 0.0, 25.0);
    let size_of = |frame: u64| [[200, 130], [131, 200], [260, 70]][frame as usize / 9 % 3];
    for (in_flight, method) in (1..=4).map(|count| (count, Method::Patch)).chain([(3, tree())]) {
        let (host, mut reference) = (Host::new(), renderer_with(|options| options.method = method.clone()));
        let (mut node, mut results) = (host.node(|options| options.method = method), Vec::new());
        for number in 1..=30_u64 {
            let completed = number.saturating_sub(in_flight);
            host.finish(completed);
            let frame =
                node.prepare(&busy_scene(&kept, number), FrameInfo::new(size_of(number), number, completed)).unwrap();
            host.submit(|commands| results.push(host.draw(commands, &frame)));
        }
        host.finish(30);
        for (number, result) in (1..).zip(results) {
            let expected = reference.render(&busy_scene(&kept, number), size_of(number)).unwrap();
            assert!(result.texels::<[u8; 4]>() == expected.pixels, "frame {number} with {in_flight} in flight");
        }
    }
}

#[test]
fn a_frame_that_is_dropped_or_never_submitted_loses_nothing() {
    layer_methods().into_iter().for_each(drop_frames);
}

fn drop_frames(method: Method) {
    let (host, mut reference, mut scene) =
        (Host::new(), renderer_with(|options| options.method = method.clone()), Scene::new());
    let mut node = host.node(|options| options.method = method);
    for number in 1..=12_u64 {
        scene.draw(&disc(number as f32 * 20.0, 30.0, 9.0), Transform::IDENTITY, GREEN);
        let frame = node.prepare(&scene, FrameInfo::new([260, 70], number, number - 1)).unwrap();
        match number % 3 {
            1 => drop(frame),
            2 => drop(host.record(|commands| unsafe { frame.record(commands) })),
            _ => assert!(
                host.run(|commands| host.draw(commands, &frame)).texels::<[u8; 4]>()
                    == reference.render(&scene, [260, 70]).unwrap().pixels
            ),
        }
    }
}

#[test]
fn a_frame_outlives_its_scene_and_is_recorded_on_another_thread() {
    fn owned(frame: Frame) -> impl FnOnce(vk::CommandBuffer) + Send + 'static {
        move |commands| unsafe { frame.record(commands) }
    }
    let host = Host::new();
    let (mut node, square) =
        (host.node(|_| {}), || scene(|scene| _ = scene.draw(&rect(0.0, 0.0, 4.0, 4.0), Transform::IDENTITY, RED)));
    let record = owned(node.prepare(&square(), FrameInfo::new([4, 4], 1, 0)).unwrap());
    host.run(|commands| std::thread::spawn(move || record(commands)).join().unwrap());
    node.retire(1);
    assert_eq!(node.gpu_stats(0).map(|stats| (stats.number, stats.tiles)), Some((1, 1)));
}

#[test]
fn the_stated_accesses_are_all_that_a_graph_needs() {
    layer_methods().into_iter().for_each(place_barriers);
}

fn place_barriers(method: Method) {
    let (host, keeps) = (Host::new(), matches!(method, Method::Patch));
    let mut node = host.node(|options| (options.method, options.host_barriers) = (method, true));
    let compositor = unsafe { node.compositor(&CompositeTarget::dynamic(vk::Format::R8G8B8A8_UNORM)) }.unwrap();
    let (target, shape) =
        (host.texture(vk::Format::R8G8B8A8_UNORM, [256, 16], vk::SampleCountFlags::TYPE_1), disc(8.0, 8.0, 6.0));
    let (mut state, mut seen) =
        ((PipelineStageFlags::TOP_OF_PIPE, AccessFlags::empty(), ImageLayout::UNDEFINED), Vec::new());
    for (number, x) in (1..).zip([0.0, 16.0, 16.0]) {
        let scene = scene(|scene| {
            [x, 200.0].into_iter().for_each(|x| _ = scene.draw(&shape, Transform::translate(x, 0.0), RED))
        });
        let frame = node.prepare(&scene, FrameInfo::new(target.size, number, number - 1)).unwrap();
        let pixels = host.run(|commands| {
            host.clear(commands, target, [0.0; 4], ImageLayout::GENERAL);
            for access in frame.accesses() {
                let layout = if access.keeps_contents { state.2 } else { ImageLayout::UNDEFINED };
                host.barrier(
                    commands,
                    access.image,
                    (state.0, state.1, layout),
                    (access.stage, access.access, access.layout),
                );
                state = (access.stage, access.access, access.layout);
                seen.push((number, access.by, access.keeps_contents));
                match access.by {
                    AccessBy::Record => unsafe { frame.record(commands) },
                    _ => host.render(commands, target, None, || unsafe { frame.composite(commands, &compositor) }),
                }
            }
            host.read(commands, target, ImageLayout::GENERAL, 4)
        });
        assert_eq!([8 + x as usize, 208].map(|x| pixels.texels::<[u8; 4]>()[8 * 256 + x]), [[255, 0, 0, 255]; 2]);
    }
    use AccessBy::{Composite, Record};
    assert_eq!(
        seen,
        [(1, Record, false), (1, Composite, true), (2, Record, keeps), (2, Composite, true), (3, Composite, true)]
    );
}

#[test]
fn the_hosts_allocator_pool_and_pipeline_cache_are_used() {
    let host = Host::new();
    let mut handles = host.handles();
    let description = AllocatorCreateDesc {
        instance: handles.instance.clone(),
        device: handles.device.clone(),
        physical_device: handles.physical_device,
        debug_settings: Default::default(),
        buffer_device_address: false,
        allocation_sizes: Default::default(),
    };
    let allocator = Arc::new(Mutex::new(Allocator::new(&description).unwrap()));
    let cache = unsafe { host.device.create_pipeline_cache(&Default::default(), None) }.unwrap();
    (handles.allocator, handles.pipeline_cache) =
        (Some(allocator.clone()), host.keep(cache, ash::Device::destroy_pipeline_cache));
    let mut node = unsafe { cpatch::VectorNode::new(&handles, options()) }.unwrap();

    // While the pool's one thread is held, the shape cannot be converted.
    let (pool, (release, held)) =
        (Arc::new(cpatch::rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap()), std::sync::mpsc::channel());
    pool.spawn(move || held.recv().unwrap());
    let pending =
        Converter::with_pool(pool).spawn(ShapeSource::fill(Outline::rect([0.0, 0.0], [4.0, 4.0]), FillRule::NonZero));
    assert!(pending.get().is_none());
    release.send(()).unwrap();

    let scene = scene(|scene| _ = scene.draw(&pending.wait().unwrap(), Transform::IDENTITY, BLUE));
    let frame = node.prepare(&scene, FrameInfo::new([4, 4], 1, 0)).unwrap();
    assert_eq!(host.run(|commands| host.draw(commands, &frame)).texels::<[u8; 4]>(), [[0, 0, 255, 255]; 16]);
    let in_use = || allocator.lock().unwrap().generate_report().total_allocated_bytes;
    assert!(in_use() >= frame.stats().buffer_bytes);
    drop((frame, node));
    assert_eq!(in_use(), 0);
}

/// Gives each request a `VkDeviceMemory` of its own, and counts those that are out.
struct OwnMemory {
    device: ash::Device,
    properties: vk::PhysicalDeviceMemoryProperties,
    blocks: AtomicUsize,
    is_full: AtomicBool,
}

unsafe impl DeviceMemory for OwnMemory {
    fn allocate(&self, request: &MemoryRequest<'_>) -> Result<MemoryBlock, vk::Result> {
        if self.is_full.load(Ordering::Relaxed) {
            return Err(vk::Result::ERROR_OUT_OF_DEVICE_MEMORY);
        }
        let is_mapped = request.usage != MemoryUse::Device;
        let suits = |index: &u32| {
            let flags = self.properties.memory_types[*index as usize].property_flags;
            request.requirements.memory_type_bits >> index & 1 == 1
                && (!is_mapped || flags.contains(vk::MemoryPropertyFlags::HOST_COHERENT))
        };
        let info = vk::MemoryAllocateInfo::default().allocation_size(request.requirements.size);
        let memory =
            unsafe { self.device.allocate_memory(&info.memory_type_index((0..32).find(suits).unwrap()), None) }?;
        let map = || unsafe { self.device.map_memory(memory, 0, vk::WHOLE_SIZE, Default::default()) }.unwrap().cast();
        self.blocks.fetch_add(1, Ordering::Relaxed);
        Ok(MemoryBlock { memory, offset: 0, mapped: if is_mapped { map() } else { std::ptr::null_mut() }, token: 0 })
    }

    unsafe fn free(&self, block: MemoryBlock) {
        self.blocks.fetch_sub(1, Ordering::Relaxed);
        unsafe { self.device.free_memory(block.memory, None) };
    }
}

#[test]
fn all_memory_comes_from_the_hosts_source_and_goes_back_to_it() {
    let host = Host::new();
    let mut handles = host.handles();
    let properties = unsafe { handles.instance.get_physical_device_memory_properties(handles.physical_device) };
    let source =
        Arc::new(OwnMemory { device: host.device.clone(), properties, blocks: 0.into(), is_full: false.into() });
    handles.memory = Some(source.clone());
    let mut node = unsafe { cpatch::VectorNode::new(&handles, options()) }.unwrap();
    let square = one(&rect(0.0, 0.0, 4.0, 4.0), BLUE);
    source.is_full.store(true, Ordering::Relaxed);
    assert!(matches!(node.prepare(&square, FrameInfo::new([4, 4], 1, 0)), Err(cpatch::Error::Allocation(_))));
    source.is_full.store(false, Ordering::Relaxed);
    let frame = node.prepare(&square, FrameInfo::new([4, 4], 2, 1)).unwrap();
    assert_eq!(host.run(|commands| host.draw(commands, &frame)).texels::<[u8; 4]>(), [[0, 0, 255, 255]; 16]);
    assert!(source.blocks.load(Ordering::Relaxed) > 0);
    drop((frame, node));
    assert_eq!(source.blocks.load(Ordering::Relaxed), 0);
}

#[test]
fn layers_of_one_frame_share_shapes_and_go_to_their_own_parts_of_the_screen() {
    layer_methods().into_iter().for_each(split_the_screen);
}

fn split_the_screen(method: Method) {
    let host = Host::new();
    let mut node = host.node(|options| options.method = method);
    let compositor = unsafe { node.compositor(&CompositeTarget::dynamic(vk::Format::R8G8B8A8_UNORM)) }.unwrap();
    let (target, shape) =
        (host.texture(vk::Format::R8G8B8A8_UNORM, [32, 16], vk::SampleCountFlags::TYPE_1), disc(8.0, 8.0, 6.0));
    for (number, layers) in [(1, vec![RED]), (2, vec![GREEN, BLUE])] {
        let prepare = |(layer, &color): (u32, &Color)| {
            let mut info = FrameInfo::new([16, 16], number, number - 1);
            info.layer = layer;
            node.prepare(&scene(|scene| _ = scene.draw(&shape, Transform::IDENTITY, color)), info).unwrap()
        };
        let frames: Vec<_> = (0..).zip(&layers).map(prepare).collect();
        assert!(frames.iter().all(|frame| (frame.stats().uploaded_geometry_bytes > 0) == (number == 1)));
        let pixels = host.run(|commands| unsafe {
            frames.iter().rev().for_each(|frame| frame.record(commands));
            host.clear(commands, target, [0.0; 4], ImageLayout::GENERAL);
            host.render(commands, target, None, || {
                (0..).zip(&frames).for_each(|(index, frame)| frame.composite_at(commands, &compositor, [16 * index, 0]))
            });
            host.read(commands, target, ImageLayout::GENERAL, 4)
        });
        let expected = if number == 1 { [[255, 0, 0, 255], [0; 4]] } else { [[0, 255, 0, 255], [0, 0, 255, 255]] };
        assert_eq!([8, 24].map(|x| pixels.texels::<[u8; 4]>()[8 * 32 + x]), expected);
    }
}

#[test]
fn a_target_without_area_draws_nothing_and_the_next_is_whole() {
    let host = Host::new();
    let (mut node, scene) =
        (host.node(|_| {}), scene(|scene| _ = scene.draw(&rect(0.0, 0.0, 9.0, 9.0), Transform::IDENTITY, RED)));
    for (number, (size, expected)) in
        (1..).zip([([2, 2], [255, 0, 0, 255]), ([0, 7], [0; 4]), ([2, 2], [255, 0, 0, 255])])
    {
        let frame = node.prepare(&scene, FrameInfo::new(size, number, number - 1)).unwrap();
        assert!(
            host.run(|commands| host.draw(commands, &frame)).texels::<[u8; 4]>().iter().all(|&pixel| pixel == expected)
        );
    }
}

#[test]
fn the_hit_test_finds_the_draw_that_each_pixel_shows() {
    let (mut rng, ring) = (
        fastrand::Rng::with_seed(8),
        cpatch::Shape::stroke(Outline::ellipse([0.0, 0.0], [30.0, 17.0]), &cpatch::Stroke::new(9.0)).unwrap(),
    );
    let scene = scene(|scene| {
        for index in 1..=40 {
            let turn = [Transform::IDENTITY, Transform::rotate(rng.f32() * 7.0), Transform::tilt(1.2, 0.3, 15.0)]
                [index as usize % 3];
            scene.draw(
                &ring,
                Transform::translate(rng.f32() * 200.0, rng.f32() * 150.0) * turn,
                Color::rgb8(index, 0, 0),
            );
        }
    });
    let picture = renderer_with(|options| options.samples = Samples::X1).render(&scene, [200, 150]).unwrap();
    for (x, y) in (0..200).flat_map(|x| (0..150).map(move |y| (x, y))) {
        let hit = scene.hit_test([x as f32 + 0.5, y as f32 + 0.5]).map_or(0, |draw| draw.index() + 1);
        assert_eq!(hit, usize::from(picture.pixel(x, y)[0]), "({x}, {y})");
    }
}

/// No software driver has a compute-only queue, so the commands are checked against what one allows.
#[test]
fn recording_needs_only_a_compute_queue_and_the_layer_is_shared_with_its_reader() {
    let host = Host::new();
    let spy = Spy::on(&host.handles());
    let (mut handles, mut options) = (spy.handles(host.handles()), options());
    (handles.reader_queue_family, options.timing) = (Some(7), true);
    let mut node = unsafe { cpatch::VectorNode::new(&handles, options) }.unwrap();
    let frame = node.prepare(&busy_scene(&disc(0.0, 0.0, 90.0), 2), FrameInfo::new([200, 200], 1, 0)).unwrap();
    assert_eq!(host.run(|commands| host.draw(commands, &frame)).texels::<[u8; 4]>()[150 * 200 + 150], [0, 0, 255, 255]);

    use {AccessFlags as Access, PipelineStageFlags as Stage};
    let stages = Stage::ALL_COMMANDS | Stage::HOST | Stage::TRANSFER | Stage::COMPUTE_SHADER | Stage::DRAW_INDIRECT;
    let reads = Access::HOST_READ | Access::TRANSFER_READ | Access::SHADER_READ | Access::INDIRECT_COMMAND_READ;
    LOG.with_borrow(|log| {
        assert!(log.barrier_stages.contains(Stage::COMPUTE_SHADER) && stages.contains(log.barrier_stages));
        assert!((reads | Access::TRANSFER_WRITE | Access::SHADER_WRITE).contains(log.barrier_accesses));
        assert_eq!((log.graphics_commands, &log.shared_between), (0, &vec![vec![handles.queue_family, 7]]));
    });
}
