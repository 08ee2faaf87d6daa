//! 10,000 small frames of random edits, resizes and dropped shapes leave memory flat, and retained text allocates nothing.

use cpatch::headless::{Device, Renderer};
use cpatch::{Alpha, Blend, Color, FillRule, Image, Options, Outline, Scene, Shape, Transform};
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering};

static HEAP_BYTES: AtomicUsize = AtomicUsize::new(0);

thread_local!(static ALLOCATIONS: Cell<u64> = const { Cell::new(0) });

struct Counting;

// SAFETY: the system's allocator does the work.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        HEAP_BYTES.fetch_add(layout.size(), Ordering::Relaxed);
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the terms are the same.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        HEAP_BYTES.fetch_sub(layout.size(), Ordering::Relaxed);
        // SAFETY: the terms are the same.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// The tests share one count of the heap, so they run one after the other.
#[test]
fn memory_stays_flat() {
    a_layout_is_drawn_without_allocating();
    frames_leak_nothing();
}

fn a_layout_is_drawn_without_allocating() {
    use cpatch::text::{Fonts, Span, TextStyle};
    let (mut fonts, mut scene) = (Fonts::new(), Scene::new());
    fonts.add("sans", dejavu::sans::regular()).unwrap();
    fonts.add("emoji", damascene_fonts_emoji::NOTO_COLOR_EMOJI).unwrap();
    let ramp = cpatch::Gradient::linear([0.0; 2], [50.0, 0.0], &[(0.0, Color::BLACK), (1.0, Color::WHITE)]);
    for style in [TextStyle::new(14.0).hinted(), TextStyle::new(14.0).outline(1.0, Color::BLACK.with_alpha(0.5))] {
        let layout =
            fonts.layout_spans(&[Span::new("Gold", &ramp), Span::new(" \u{1F600}", Color::WHITE)], &style).unwrap();
        let mut draw = |step: u8| {
            let before = ALLOCATIONS.get();
            scene.clear();
            layout.draw(&mut scene, Transform::translate(step.into(), 0.3));
            layout.draw_tinted(&mut scene, Transform::rotate(f32::from(step) + 0.5), Color::WHITE.with_alpha(0.5));
            ALLOCATIONS.get() - before
        };
        assert_eq!([0, 1, 2].map(&mut draw)[1..], [0, 0]);
    }
}

fn frames_leak_nothing() {
    let mut options = Options::default();
    options.lazy_pipelines = true;
    let (mut renderer, mut rng) =
        (Renderer::new(Device::validating().unwrap(), options).unwrap(), fastrand::Rng::with_seed(1));
    let (mut widgets, mut scene, mut size) = (vec![Scene::new(); 16], Scene::new(), [64, 64]);
    // The most heap and GPU memory in each fifth of the run.
    let mut peaks = [[0; 2]; 5];
    for frame in 0..10_000 {
        let (widget, place) =
            (&mut widgets[rng.usize(0..16)], Transform::translate(rng.f32() * 200.0, rng.f32() * 64.0));
        let shape =
            Shape::fill(Outline::rounded_rect([0.0, 0.0], [rng.f32() * 12.0, 8.0], rng.f32() * 4.0), FillRule::NonZero)
                .unwrap();
        widget.clear();
        match rng.u8(0..60) {
            0 => _ = widget.draw_image(&Image::from_rgba8([9, 9], &[rng.u8(..); 324], Alpha::Straight).unwrap(), place),
            1 => {
                _ = widget.layer(0.5, Blend::Normal, |layer| {
                    [Color::BLACK, Color::WHITE].map(|color| layer.draw(&shape, place, color))
                })
            }
            2 | 3 => size = [rng.u32(1..130), rng.u32(1..65)],
            _ => _ = widget.draw(&shape, place, Color::hex(rng.u32(..))),
        }
        scene.clear();
        widgets.iter().for_each(|widget| scene.append(widget, Transform::IDENTITY));
        let gpu = renderer.draw(&scene, size, false).unwrap().stats.buffer_bytes as usize;
        let [most_heap, most_gpu] = peaks[frame / 2000];
        peaks[frame / 2000] = [most_heap.max(HEAP_BYTES.load(Ordering::Relaxed)), most_gpu.max(gpu)];
    }
    // A leak of 8 bytes a frame would show.
    assert!((0..2).all(|kind| peaks[4][kind] < peaks[0][kind].max(peaks[1][kind]) + 48_000), "{peaks:?}");
}
