//! Debug views, counts and times.

use crate::support::*;
use cpatch::{Color, DebugView, FrameInfo, Transform};

#[test]
fn debug_views_show_outlines_levels_and_list_lengths_and_leave_no_trace() {
    let (host, square) = (Host::new(), rect(0.0, 0.0, 1.0, 1.0));
    let scene = scene(|scene| {
        scene.draw(&square, Transform::scale(100.5, 100.5), Color::BLACK);
        (0..63).for_each(|_| _ = scene.draw(&square, Transform::translate(122.0, 2.0), RED.with_alpha(0.01)));
    });
    let (mut node, mut number) = (host.node(|_| {}), 0);
    let mut show = |view: DebugView| {
        number += 1;
        let mut info = FrameInfo::new([128, 128], number, number - 1);
        info.debug_view = view;
        let frame = node.prepare(&scene, info).unwrap();
        let pixels = host.run(|commands| host.draw(commands, &frame)).texels::<[u8; 4]>();
        move |x: usize, y: usize| pixels[y * 128 + x]
    };
    let outlines = show(DebugView::Patches);
    assert_near(outlines(100, 50), [51, 230, 255, 255], 1);
    assert_eq!([outlines(98, 50), outlines(102, 50)], [[0, 0, 0, 255], [0; 4]]);
    let levels = show(DebugView::Hierarchy);
    let brightest = |pixel: [u8; 4]| (0..3).max_by_key(|&channel| pixel[channel]);
    assert_eq!([levels(30, 30), levels(83, 30), levels(99, 30)].map(brightest), [Some(2), Some(1), Some(0)]);
    let heat = show(DebugView::ListLengths);
    assert_eq!([heat(30, 30), heat(124, 4), heat(120, 120)], [[0, 0, 255, 255], [255, 0, 0, 255], [0; 4]]);
    let plain = show(DebugView::Off);
    assert_eq!([plain(30, 30), plain(124, 4)], [[0, 0, 0, 255], [0; 4]]);
}

#[test]
fn times_and_counts_come_with_a_completed_frame_and_never_wait() {
    let host = Host::new();
    let (mut node, scene) = (
        host.node(|options| options.timing = true),
        scene(|scene| _ = scene.draw(&rect(1.0, 1.0, 12.0, 4.0), Transform::IDENTITY, RED)),
    );
    for number in 1..=2 {
        let frame = node.prepare(&scene, FrameInfo::new([16, 16], number, 0)).unwrap();
        host.submit(|commands| unsafe { frame.record(commands) });
    }
    assert_eq!(node.gpu_stats(0), None);
    host.finish(1);
    node.retire(1);
    let stats = node.gpu_stats(0).unwrap().clone();
    host.finish(2);
    assert_eq!((stats.number, stats.entries, stats.visible_entries, stats.tiles), (1, 2, 2, 2));
    assert!(stats.stages.iter().any(|&(name, time)| name == "fine raster" && !time.is_zero()), "{stats:?}");
}

#[test]
fn every_object_has_a_name() {
    let host = Host::new();
    let (spy, mut options) = (Spy::on(&host.handles()), options());
    options.timing = true;
    let mut node = unsafe { cpatch::VectorNode::new(&spy.handles(host.handles()), options) }.unwrap();
    unsafe { node.compositor(&cpatch::CompositeTarget::dynamic(ash::vk::Format::R8G8B8A8_UNORM)) }.unwrap();
    drop(
        node.prepare(
            &scene(|scene| _ = scene.draw(&disc(4.0, 4.0, 3.0), Transform::IDENTITY, RED)),
            FrameInfo::new([8, 8], 1, 0),
        )
        .unwrap(),
    );
    LOG.with_borrow(|log| assert!(log.calls.len() > 50 && log.unnamed.is_empty(), "{:?}", log.unnamed));
}
