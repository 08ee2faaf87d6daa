//! Pipelines compile on the job pool, and a warm-up leaves none for a frame to compile.

use crate::support::*;
use ash::vk;
use cpatch::tree::Warp;
use cpatch::{
    Alpha, Blend, DebugView, Error, Filter, FrameInfo, Gradient, Image, Mask, Method, Scene, Transform, VectorNode,
};
use std::collections::HashSet;
use std::time::{Duration, Instant};

const SIZE: [u32; 2] = [32, 32];

/// A spy whose nodes have empty shaders. What a frame creates and binds does not depend on their code.
fn hollow_spy(host: &Host) -> Spy {
    let spy = Spy::on(&host.handles());
    LOG.with_borrow_mut(|log| log.is_hollow = true);
    spy
}

fn lazy_node(host: &Host, spy: &Spy, method: Method) -> VectorNode {
    let mut options = options();
    options.method = method;
    unsafe { VectorNode::new(&spy.handles(host.handles()), options) }.unwrap()
}

/// How many pipelines this thread has created, and how many the pool has.
fn created(spy: &Spy) -> [usize; 2] {
    let count = |calls: &[&str]| calls.iter().filter(|call| call.ends_with("Pipelines")).count();
    [LOG.with_borrow(|log| count(&log.calls)), spy.pool_logs(|log| count(&log.calls)).iter().sum()]
}

/// Warms a node up to the end, and returns the errors on the way.
fn warm_up(host: &Host, node: &mut VectorNode) -> Vec<Error> {
    let (start, mut progress, mut errors) = (Instant::now(), 0.0, Vec::new());
    while progress != 1.0 {
        match host.run(|commands| unsafe { node.warm_up(commands) }) {
            Ok(now) => assert!((std::mem::replace(&mut progress, now)..=1.0).contains(&now), "it went to {now}"),
            Err(error) => errors.push(error),
        }
        assert!(start.elapsed() < Duration::from_secs(600), "it is stuck at {progress}");
        std::thread::sleep(Duration::from_millis(5));
    }
    errors
}

/// Scenes that both methods draw, and then those with effects.
fn scenes(host: &Host) -> [Vec<Scene>; 2] {
    let (texture, shape) =
        (host.texture(vk::Format::R8G8B8A8_UNORM, [8, 8], vk::SampleCountFlags::TYPE_1), disc(16.0, 16.0, 12.0));
    let view = unsafe { Image::from_view(texture.view, vk::Format::R8G8B8A8_UNORM, [8, 8], Alpha::Ignored) }.unwrap();
    let two = |scene: &mut Scene| {
        scene.draw(&shape, AT_ORIGIN, RED);
        scene.draw(&shape, Transform::rotate(0.3), BLUE.with_alpha(0.5));
    };
    let flat = vec![
        one(&shape, RED),
        scene(two),
        one(&shape, Gradient::linear([0.0, 0.0], [9.0, 0.0], &[(0.0, RED), (1.0, BLUE)])),
        scene(|scene| scene.clip(&shape, AT_ORIGIN, two)),
        scene(|scene| (0..20_000).for_each(|_| _ = scene.draw(&shape, AT_ORIGIN, RED.with_alpha(0.01)))),
    ];
    let effects = vec![
        scene(|scene| scene.layer(0.5, Blend::Multiply, two)),
        scene(|scene| scene.mask(&one(&shape, GREEN), Mask::Luminance, two)),
        scene(|scene| scene.filter(&Filter::drop_shadow([1.0, 2.0], 3.0, BLUE), two)),
        scene(|scene| scene.filter(&Filter::blur(9.0), two)),
        scene(|scene| _ = scene.draw_image(&view, AT_ORIGIN)),
    ];
    [flat, effects]
}

#[test]
fn after_a_warm_up_no_frame_creates_a_pipeline_or_is_the_first_to_dispatch_one() {
    let host = Host::new();
    let [flat, effects] = scenes(&host);
    for method in layer_methods() {
        let (spy, is_patch) = (hollow_spy(&host).with_threads(2), matches!(method, Method::Patch));
        let mut node = lazy_node(&host, &spy, method);
        assert_eq!(warm_up(&host, &mut node), []);
        let warmed: HashSet<_> = LOG.with_borrow_mut(|log| log.bound.drain(..).collect());
        assert_eq!(created(&spy), [0, warmed.len()]);
        assert_eq!(host.run(|commands| unsafe { node.warm_up(commands) }), Ok(1.0));
        assert!(LOG.with_borrow(|log| log.bound.is_empty()));

        let scenes = flat.iter().chain(effects.iter().filter(|_| is_patch));
        for (number, (scene, is_plain)) in (1..).zip(scenes.flat_map(|scene| [(scene, true), (scene, false)])) {
            let mut info = FrameInfo::new(SIZE, number, number - 1);
            if !is_plain && is_patch {
                info.debug_view = DebugView::Patches;
            } else if !is_plain {
                info.warp = Warp::Lens { center: [16.0, 16.0], radius: 9.0, magnification: 2.0 };
            }
            let frame = node.prepare(scene, info).unwrap();
            host.record(|commands| unsafe { frame.record(commands) });
        }
        let used: HashSet<_> = LOG.with_borrow(|log| log.bound.iter().copied().collect());
        assert!(used.is_subset(&warmed) && used.len() > warmed.len() / 2, "{} of {}", used.len(), warmed.len());
        assert_eq!(created(&spy), [0, warmed.len()]);
    }
}

#[test]
fn a_busy_pool_blocks_neither_the_warm_up_nor_a_frame_nor_the_drop() {
    let host = Host::new();
    let spy = hollow_spy(&host);
    let mut node = lazy_node(&host, &spy, Method::Patch);
    assert_eq!(host.run(|commands| unsafe { node.warm_up(commands) }), Ok(0.0));
    drop(node.prepare(&one(&disc(4.0, 4.0, 3.0), RED), FrameInfo::new(SIZE, 1, 0)).unwrap());
    let progress = host.run(|commands| unsafe { node.warm_up(commands) }).unwrap();
    assert!(progress > 0.0 && progress < 1.0, "{progress}");
}

#[test]
fn a_pipeline_that_fails_is_reported_once_and_tried_again() {
    let host = Host::new();
    let spy = hollow_spy(&host).with_threads(1);
    spy.pool_logs(|log| log.fault = Some((5, vk::Result::ERROR_OUT_OF_HOST_MEMORY)));
    let errors = warm_up(&host, &mut lazy_node(&host, &spy, Method::Patch));
    assert!(matches!(errors[..], [Error::Vulkan { .. }]), "{errors:?}");
}

/// The validation layer would report a pipeline that outlived the device.
#[test]
fn a_loading_screen_is_drawn_during_the_warm_up_and_the_node_may_go_before_the_end() {
    let host = Host::new();
    let (mut node, scene) = (host.node(|_| {}), one(&rect(0.0, 0.0, 4.0, 4.0), RED));
    for number in 1..=3 {
        let pixels = host.run(|commands| {
            assert!(unsafe { node.warm_up(commands) }.unwrap() < 1.0 || number > 1);
            let mut info = FrameInfo::new([4, 4], number, number - 1);
            info.full_redraw = true;
            host.draw(commands, &node.prepare(&scene, info).unwrap())
        });
        assert_eq!(pixels.texels::<[u8; 4]>(), [[255, 0, 0, 255]; 16]);
    }
}

#[test]
fn the_stencil_method_has_nothing_to_warm_up() {
    let host = Host::new();
    let mut node = host.node(|options| options.method = stencil(|_| {}));
    assert_eq!(host.run(|commands| unsafe { node.warm_up(commands) }), Ok(1.0));
}
