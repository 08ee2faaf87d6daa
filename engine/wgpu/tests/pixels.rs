//! The sample's frames, under the validation layer, against those that the node draws without wgpu.

#[allow(dead_code, reason = "the sample's window uses the rest")]
#[path = "../examples/hud/game.rs"]
mod game;

use cpatch::{Color, Error, Options, Scene, Transform, headless};
use cpatch_wgpu::Renderer;
use game::{Gpu, Hud, World};
use std::sync::Mutex;
use wgpu::{TextureFormat, TextureUsages};

const USAGE: TextureUsages = TextureUsages::RENDER_ATTACHMENT.union(TextureUsages::COPY_SRC);

/// wgpu logs what the validation layer says, and warns if there is no layer.
struct Complaints(Mutex<Vec<String>>);

static COMPLAINTS: Complaints = Complaints(Mutex::new(Vec::new()));

impl log::Log for Complaints {
    fn enabled(&self, _: &log::Metadata) -> bool {
        true
    }

    fn log(&self, record: &log::Record) {
        let message = record.args().to_string();
        // wgpu marks its shaders as WGSL, a language that is newer than Debian 12's layer.
        if message.to_lowercase().contains("validation") && !message.contains("Invalid source language operand: 10") {
            self.0.lock().unwrap().push(message);
        }
    }

    fn flush(&self) {}
}

fn validated(test: impl FnOnce(&Gpu)) {
    let _ = log::set_logger(&COMPLAINTS);
    log::set_max_level(log::LevelFilter::Warn);
    headless::Device::validating().expect("the validation layer is installed");
    test(&Gpu::new(wgpu::InstanceFlags::debugging()).unwrap());
    let complaints = COMPLAINTS.0.lock().unwrap().clone();
    assert_eq!(complaints, [""; 0]);
}

fn options() -> Options {
    let mut options = Options::default();
    options.lazy_pipelines = true;
    options
}

#[test]
fn the_hud_is_blended_over_the_world_through_resizes_and_dropped_frames() {
    validated(|gpu| {
        let mut reference = headless::Renderer::new(headless::Device::new().unwrap(), options()).unwrap();
        let (mut hud, world) = (Hud::new().unwrap(), World::new(&gpu.device, TextureFormat::Rgba8Unorm));
        let mut renderer = Renderer::new(&gpu.device, options()).unwrap();
        for size in [[320, 200], [301, 173], [320, 200]] {
            let target = gpu.texture(size, TextureFormat::Rgba8Unorm, USAGE);
            gpu.queue.submit([world.draw(&gpu.device, &target)]);
            let below = gpu.read(&target).unwrap();
            for step in 0..6 {
                let commands = renderer.draw(hud.scene(size, step as f32).unwrap(), &target).unwrap();
                if step % 3 != 0 {
                    gpu.queue.submit([world.draw(&gpu.device, &target)].into_iter().chain(commands));
                }
            }
            let (found, layer) =
                (gpu.read(&target).unwrap(), reference.render(hud.scene(size, 5.0).unwrap(), size).unwrap());
            for (index, (&found, &below)) in found.iter().zip(&below).enumerate() {
                let above = layer.pixels[index / 4].map(f32::from);
                let blended = above[index % 4] + f32::from(below) * (1.0 - above[3] / 255.0);
                assert!((f32::from(found) - blended).abs() <= 2.0, "byte {index} of {size:?}: {found}, not {blended}");
            }
        }
    });
}

#[test]
fn memory_is_recycled_and_a_renderer_may_go_before_its_frames() {
    validated(|gpu| {
        let (mut renderer, mut scene) = (Renderer::new(&gpu.device, options()).unwrap(), Scene::new());
        let target = gpu.texture([32, 32], TextureFormat::Rgba8UnormSrgb, USAGE);
        let mut bytes = Vec::new();
        for step in 0..40 {
            scene.clear();
            scene.draw_rect([0.0, 0.0], [1.0 + step as f32, 8.0], Transform::IDENTITY, Color::hex(0x4080C0));
            gpu.queue.submit(renderer.draw(&scene, &target).unwrap());
            gpu.device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
            bytes.push(renderer.stats().buffer_bytes);
        }
        assert_eq!(bytes[39], bytes[4]);
        scene.draw_rect([0.0, 0.0], [1.0, 1.0], Transform::IDENTITY, Color::hex(0xC08040));
        let last = renderer.draw(&scene, &target).unwrap();
        drop(renderer);
        gpu.queue.submit(last);
        assert_eq!(gpu.read(&target).unwrap()[..8], [0xC0, 0x80, 0x40, 255, 0x40, 0x80, 0xC0, 255]);
    });
}

#[test]
fn a_texture_that_will_not_do_is_an_error() {
    validated(|gpu| {
        let mut renderer = Renderer::new(&gpu.device, options()).unwrap();
        for (format, usage, fault) in [
            (TextureFormat::Rgba8Unorm, TextureUsages::COPY_SRC, "RENDER_ATTACHMENT"),
            (TextureFormat::Rgba8Uint, USAGE, "Rgba8Uint"),
            (TextureFormat::Depth32Float, USAGE, "Depth32Float"),
        ] {
            let error = renderer.draw(&Scene::new(), &gpu.texture([8, 8], format, usage)).unwrap_err();
            assert!(error.to_string().contains(fault), "{error}");
        }
    });
}

#[test]
fn another_back_end_is_an_error_that_says_so() {
    let (device, _queue) = wgpu::Device::noop(&Default::default());
    let error = Renderer::new(&device, options()).unwrap_err();
    assert!(matches!(error, Error::Unsupported(_)) && error.to_string().contains("Vulkan back end"), "{error}");
}
