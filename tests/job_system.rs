//! With the host's job system, cpatch starts no thread.

use cpatch::headless::{Device, Renderer};
use cpatch::svg::{Document, LoadOptions};
use cpatch::{
    Color, Converter, FillRule, Job, Options, Outline, Scene, ShapeSource, Stroke, Transform, analytic, rayon,
};
use std::sync::atomic::{AtomicUsize, Ordering};

static JOBS: AtomicUsize = AtomicUsize::new(0);

#[test]
fn all_parallel_work_goes_to_the_host() {
    let (sender, jobs) = std::sync::mpsc::channel::<Job>();
    std::thread::spawn(move || jobs.into_iter().for_each(|job| job()));
    let spawn = move |job: Job| {
        JOBS.fetch_add(1, Ordering::Relaxed);
        sender.send(job).unwrap();
    };
    cpatch::set_job_system(spawn).unwrap();
    assert!(cpatch::set_job_system(drop).is_err());
    let spawned = || JOBS.swap(0, Ordering::Relaxed) > 0;

    // These are large enough to be split among threads.
    let (mut wheel, converter) = (Outline::new(), Converter::new());
    for (index, angle) in (0..20_000).map(|index| (index, index as f32 / 20_000.0 * std::f32::consts::TAU)) {
        let radius = 3000.0 + (index % 2) as f32 * 9.0;
        wheel.line_to([radius * angle.cos(), radius * angle.sin()]);
    }
    let sources = [ShapeSource::fill(&wheel, FillRule::NonZero), ShapeSource::stroke(&wheel, &Stroke::new(0.1))];
    assert!(converter.convert_all(&sources)[0].as_ref().unwrap().contains([-9.0, 9.0]) && spawned());
    let disc = converter.spawn(ShapeSource::fill(Outline::circle([8.0, 8.0], 6.0), FillRule::NonZero)).wait().unwrap();
    assert!(spawned());
    let text = r#"<svg xmlns="http://www.w3.org/2000/svg"><circle r="3"/><circle r="4"/></svg>"#;
    assert!(
        Document::parse(text.as_bytes(), &LoadOptions::default()).unwrap().convert(&converter, 1.0).is_ok()
            && spawned()
    );

    let (mut scene, mut options) = (Scene::new(), Options::default());
    scene.draw(&disc, Transform::IDENTITY, Color::WHITE);
    assert!(
        analytic::bake(&scene, [16, 400], &Default::default(), |_| {}).unwrap().pixels[8 * 16 + 8][3] > 0.99
            && spawned()
    );
    options.lazy_pipelines = true;
    let picture = Renderer::new(Device::validating().unwrap(), options).unwrap().render(&scene, [16, 16]).unwrap();
    assert!(picture.pixel(8, 8) == [255; 4] && spawned());
    assert!(rayon::ThreadPoolBuilder::new().build_global().is_ok(), "rayon's global pool has been started");
}
