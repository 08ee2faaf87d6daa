//! Conversion on a job pool.

use super::{Shape, ShapeSource};
use crate::error::{Error, Result};
use crate::jobs::{JobPool, map_in_parallel};
use rayon::ThreadPool;
use std::sync::{Arc, OnceLock};

/// Converts shapes on a rayon pool: many at once, or in the background.
///
/// ```
/// use cpatch::{Converter, FillRule, Outline, ShapeSource};
///
/// let pending = Converter::new().spawn(ShapeSource::fill(Outline::circle([0.0, 0.0], 9.0), FillRule::NonZero));
/// // In each frame:
/// if let Some(shape) = pending.get() {
///     assert!(shape?.contains([6.0, 6.0]));
/// }
/// # Ok::<(), cpatch::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Converter {
    jobs: JobPool,
    pub(crate) defers: bool,
}

/// A shape that is being converted in the background.
#[derive(Clone, Debug)]
pub struct Pending {
    result: Arc<OnceLock<Result<Shape>>>,
}

impl Converter {
    /// Uses rayon's global pool, or the host's [job system](crate::set_job_system).
    pub fn new() -> Self {
        Self::default()
    }

    /// Uses the host's pool.
    pub fn with_pool(pool: Arc<ThreadPool>) -> Self {
        Self { jobs: JobPool { pool: Some(pool), is_serial: false }, defers: false }
    }

    /// Makes its shapes as [`ShapeSource::defer`] does: it expands strokes, and makes no patches.
    #[cfg(feature = "outlines")]
    #[must_use]
    pub fn deferring(self) -> Self {
        Self { defers: true, ..self }
    }

    /// Converts shapes in parallel and waits for them. Each has its own result, in the order of `sources`.
    pub fn convert_all(&self, sources: &[ShapeSource]) -> Vec<Result<Shape>> {
        self.convert_each(sources, |source| source.to_shape(self.defers))
    }

    pub(crate) fn convert_each<T: Sync>(
        &self,
        jobs: &[T],
        convert: impl Fn(&T) -> Result<Shape> + Sync,
    ) -> Vec<Result<Shape>> {
        let results = self.install(|| map_in_parallel(jobs, |job| guarded(|| convert(job))));
        results.unwrap_or_else(|error| vec![Err(error); jobs.len()])
    }

    /// Starts converting a shape and returns at once.
    pub fn spawn(&self, source: ShapeSource) -> Pending {
        let defers = self.defers;
        self.spawn_job(move || source.into_shape(None, defers))
    }

    fn spawn_job(&self, convert: impl FnOnce() -> Result<Shape> + Send + 'static) -> Pending {
        let pending = Pending { result: Arc::default() };
        let result = Arc::downgrade(&pending.result);
        // Nobody wants the shape once every handle is gone.
        self.jobs.spawn(move || drop(result.upgrade().map(|result| result.set(guarded(convert)))));
        pending
    }

    pub(crate) fn install<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        match &self.jobs.pool {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }
}

/// A panic that reaches a rayon worker from a spawned job aborts the process.
fn guarded(convert: impl FnOnce() -> Result<Shape>) -> Result<Shape> {
    Error::guard(Error::JobPanicked, convert)
}

impl Pending {
    /// The result, if the job is done. Never blocks.
    pub fn get(&self) -> Option<Result<Shape>> {
        self.result.get().cloned()
    }

    /// Blocks until the job is done. On a thread of a rayon pool, runs that pool's jobs meanwhile.
    ///
    /// # Errors
    ///
    /// Those of [`Shape::fill`] and [`Shape::stroke`].
    pub fn wait(&self) -> Result<Shape> {
        while self.result.get().is_none() && rayon::yield_now() == Some(rayon::Yield::Executed) {}
        self.result.wait().clone()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{FillRule, Outline};
    use std::sync::mpsc;

    fn one_thread() -> Converter {
        Converter::with_pool(Arc::new(rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap()))
    }

    fn disc() -> ShapeSource {
        ShapeSource::fill(Outline::circle([0.0, 0.0], 5.0), FillRule::NonZero)
    }

    #[test]
    fn polling_does_not_wait_for_a_busy_pool() {
        let converter = one_thread();
        let (release, blocked) = mpsc::channel::<()>();
        let _busy =
            converter.spawn_job(move || blocked.recv().map(|()| Shape::default()).map_err(|_| Error::DeviceLost));
        let pending = converter.spawn(disc());
        assert!(pending.get().is_none());
        release.send(()).unwrap();
        assert!(pending.wait().unwrap().contains([3.0, 3.0]));
    }

    #[test]
    fn a_panic_is_an_error_and_the_pool_goes_on() {
        let converter = one_thread();
        assert_eq!(converter.spawn_job(|| panic!("boom")).wait().unwrap_err(), Error::JobPanicked("boom".into()));
        assert!(converter.spawn(disc()).wait().is_ok());
    }

    #[test]
    fn waiting_on_the_pools_only_thread_runs_the_job() {
        let converter = one_thread();
        assert!(converter.install(|| converter.spawn(disc()).wait()).is_ok());
    }

    #[test]
    fn a_bad_shape_fails_alone() {
        let bad = ShapeSource::fill(Outline::circle([f32::NAN, 0.0], 5.0).named("dial"), FillRule::NonZero);
        let results = Converter::new().convert_all(&[disc(), bad, disc()]);
        assert!(results[0].is_ok() && results[2].is_ok());
        let message = results[1].as_ref().unwrap_err().to_string();
        assert_eq!(message, "shape \"dial\": a coordinate of path command 0 is NaN or infinite");
    }
}
