//! Every allocation and object creation fails in turn. The validation layer reports whatever is leaked.

use crate::support::*;
use ash::vk;
use cpatch::{Alpha, CompositeTarget, Error, Filter, FrameInfo, Image, Method, Options, Scene, Transform, VectorNode};
use std::collections::HashSet;

const SIZE: [u32; 2] = [24, 8];

/// A scene that needs every kind of resource.
fn demanding(host: &Host) -> Scene {
    let texture = host.texture(vk::Format::R8G8B8A8_UNORM, [8, 8], vk::SampleCountFlags::TYPE_1);
    host.run(|commands| host.clear(commands, texture, [0.0, 0.0, 1.0, 1.0], vk::ImageLayout::SHADER_READ_ONLY_OPTIMAL));
    scene(|scene| {
        scene.filter(&Filter::blur(0.5), |scene| scene.draw(&rect(0.0, 0.0, 8.0, 8.0), AT_ORIGIN, RED));
        scene.draw_image(
            &Image::from_rgba8([8, 8], &[0, 255, 0, 255].repeat(64), Alpha::Straight).unwrap(),
            Transform::translate(8.0, 0.0),
        );
        let view =
            unsafe { Image::from_view(texture.view, vk::Format::R8G8B8A8_UNORM, [8, 8], Alpha::Ignored) }.unwrap();
        scene.clip(&disc(20.0, 4.0, 3.0), AT_ORIGIN, |scene| scene.draw_image(&view, Transform::translate(16.0, 0.0)));
    })
}

fn timed() -> Options {
    let mut options = options();
    options.timing = true;
    options
}

fn fail_call(later: usize, result: vk::Result) {
    LOG.with_borrow_mut(|log| log.fault = Some((log.calls.len() + later, result)));
}

#[test]
fn each_failure_is_an_error_and_the_next_try_works() {
    let host = Host::new();
    assert_eq!(fail_each_call(&host, &demanding(&host), Method::Patch).len(), 16);
    assert_eq!(fail_each_call(&host, &one(&disc(4.0, 4.0, 3.0), RED), tree()).len(), 16);
    assert_eq!(fail_each_call(&host, &one(&disc(4.0, 4.0, 3.0), RED), stencil(|_| {})).len(), 14);
}

/// Returns the functions that failed.
fn fail_each_call(host: &Host, scene: &Scene, method: Method) -> HashSet<&'static str> {
    let (mut failed, mut options, mut target) =
        (HashSet::new(), timed(), CompositeTarget::dynamic(vk::Format::R8G8B8A8_UNORM));
    (options.method, target.stencil_format) = (method, DEPTH_STENCIL);
    for turn in 0.. {
        let spy = Spy::on(&host.handles());
        LOG.with_borrow_mut(|log| log.is_hollow = true);
        fail_call(turn, vk::Result::ERROR_OUT_OF_DEVICE_MEMORY);
        let mut errors = Vec::new();
        let new = || unsafe { VectorNode::new(&spy.handles(host.handles()), options.clone()) };
        let mut node = new().map_err(|error| errors.push(error)).unwrap_or_else(|()| new().unwrap());
        // The node that stopped at a fault is dropped without another try in every other turn.
        for _ in 0..1 + turn % 2 {
            errors.extend(unsafe { node.compositor(&target) }.err());
            errors.extend(node.prepare(scene, FrameInfo::new(SIZE, 1, 0)).err());
        }
        let Some(call) = LOG.with_borrow(|log| log.calls.get(turn).copied()) else { break };
        // The allocator tries a second kind of memory by itself.
        let may_recover = matches!(call, "vkAllocateMemory" | "vkMapMemory");
        assert!(
            matches!(errors[..], [Error::Vulkan { .. } | Error::Allocation(_)]) || (errors.is_empty() && may_recover),
            "{call}: {errors:?}"
        );
        failed.insert(call);
    }
    failed
}

#[test]
fn a_node_that_failed_again_and_again_draws_the_right_frame() {
    let host = Host::new();
    let (scene, spy) = (demanding(&host), Spy::on(&host.handles()));
    let mut node = unsafe { VectorNode::new(&spy.handles(host.handles()), timed()) }.unwrap();
    let attempt = |later: usize| {
        fail_call(later, vk::Result::ERROR_OUT_OF_HOST_MEMORY);
        node.prepare(&scene, FrameInfo::new(SIZE, 1, 0)).ok().map(|frame| (later, frame))
    };
    let (failures, frame) = (0..).find_map(attempt).unwrap();
    let pixels = host.run(|commands| host.draw(commands, &frame)).texels::<[u8; 4]>();
    assert!(failures > 10);
    assert_eq!(
        [4, 12, 20, 16].map(|x| pixels[4 * 24 + x]),
        [[255, 0, 0, 255], [0, 255, 0, 255], [0, 0, 255, 255], [0; 4]]
    );
}

#[test]
fn a_lost_device_is_reported_and_its_shapes_are_drawn_on_a_new_one() {
    let (host, scene) = (Host::new(), one(&disc(4.0, 4.0, 3.0), RED));
    let spy = Spy::on(&host.handles());
    let mut node = unsafe { VectorNode::new(&spy.handles(host.handles()), options()) }.unwrap();
    let frame = node.prepare(&scene, FrameInfo::new([8, 8], 1, 0)).unwrap();
    let before = host.run(|commands| host.draw(commands, &frame)).texels::<[u8; 4]>();
    fail_call(0, vk::Result::ERROR_DEVICE_LOST);
    assert_eq!(node.prepare(&scene, FrameInfo::new([9, 9], 2, 1)).unwrap_err(), Error::DeviceLost);
    drop((frame, node));
    drop(host);
    assert_eq!(renderer().render(&scene, [8, 8]).unwrap().pixels, before);
}
