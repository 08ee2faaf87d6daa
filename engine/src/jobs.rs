//! Work that is shared with the job pool, and that never depends on the pool having a free thread.

use crate::error::{Error, Result};
use rayon::ThreadPool;
use rayon::prelude::*;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError, RwLock};

/// A piece of work for the host's [job system](set_job_system).
pub type Job = Box<dyn FnOnce() + Send>;

static JOB_SYSTEM: OnceLock<Box<dyn Fn(Job) + Send + Sync>> = OnceLock::new();

/// Gives the host's job system all the work that would go to rayon's global pool, so that cpatch starts no thread.
///
/// Call it before anything else. `spawn` must run each job once, on any thread and at any time. A thread that waits for
/// several jobs does those itself that have not started, so a busy system slows nothing down but background work. A rayon
/// pool that is passed by name still gets its work. Only with such a pool does one huge shape convert on several threads.
///
/// # Errors
///
/// If a job system has been set before.
pub fn set_job_system(spawn: impl Fn(Job) + Send + Sync + 'static) -> Result<()> {
    JOB_SYSTEM.set(Box::new(spawn)).map_err(|_| Error::Invalid("a job system has been set before".into()))
}

/// Whether this thread may use rayon: the host has no job system, or the thread is a pool's own.
pub(crate) fn has_rayon() -> bool {
    JOB_SYSTEM.get().is_none() || rayon::current_thread_index().is_some()
}

/// The result of `work` for each item, in order, on the pool that this thread belongs to or the host's job system.
pub(crate) fn map_in_parallel<I: Sync, T: Send>(items: &[I], work: impl Fn(&I) -> T + Sync) -> Result<Vec<T>> {
    // Items may differ in cost by orders of magnitude, so jobs are kept short.
    if has_rayon() {
        return Ok(items.par_iter().with_max_len((items.len() / 256).max(1)).map(&work).collect());
    }
    let (parts, pool) = (items.chunks(items.len().div_ceil(64).max(1)), JobPool { pool: None, is_serial: false });
    let results = pool.map(parts.collect(), |part| Ok(Vec::from_iter(part.iter().map(&work))))?;
    Ok(results.into_iter().flatten().collect())
}

#[derive(Clone, Debug, Default)]
pub(crate) struct JobPool {
    /// The host's pool, or else its job system, or else rayon's global pool.
    pub pool: Option<Arc<ThreadPool>>,
    /// Whether `map` keeps to the calling thread, because the host's pipeline cache may not bear several.
    pub is_serial: bool,
}

type Work<'a> = Box<dyn Fn(usize) -> Result<()> + Send + Sync + 'a>;

/// Numbered jobs, which threads take in order. The first to fail cancels those that have not started.
///
/// Dropping it cancels them too, and waits for those that are running. The pool then holds nothing that the work has
/// captured, so the host may destroy its device at once.
pub(crate) struct Jobs(Arc<Queue>);

struct Queue {
    /// A thread holds this for reading from before it takes a job until that is done.
    work: RwLock<Option<Work<'static>>>,
    next: AtomicUsize,
    count: usize,
    error: OnceLock<Error>,
}

impl Queue {
    /// Returns whether there was a job left to run.
    fn run_one(&self) -> bool {
        let work = self.work.read().unwrap_or_else(PoisonError::into_inner);
        let index = self.next.fetch_add(1, Ordering::Relaxed);
        let Some(work) = work.as_ref().filter(|_| index < self.count) else { return false };
        // A panic that reaches a rayon worker from a spawned job aborts the process.
        if let Err(error) = Error::guard(Error::JobPanicked, || work(index)) {
            self.error.get_or_init(|| error);
            self.cancel();
        }
        true
    }

    fn cancel(&self) {
        self.next.fetch_max(self.count, Ordering::Relaxed);
    }

    fn close(&self) {
        self.cancel();
        *self.work.write().unwrap_or_else(PoisonError::into_inner) = None;
    }
}

impl Jobs {
    /// The error of the first job that has failed so far.
    pub fn error(&self) -> Option<Error> {
        self.0.error.get().cloned()
    }
}

impl Drop for Jobs {
    fn drop(&mut self) {
        self.0.close();
    }
}

impl JobPool {
    pub fn spawn(&self, job: impl FnOnce() + Send + 'static) {
        match (&self.pool, JOB_SYSTEM.get()) {
            (Some(pool), _) => pool.spawn(job),
            (None, Some(spawn)) => spawn(Box::new(job)),
            (None, None) => rayon::spawn(job),
        }
    }

    /// Starts `work` for each number below `count`, and returns at once.
    pub fn start(&self, count: usize, work: impl Fn(usize) -> Result<()> + Send + Sync + 'static) -> Jobs {
        let work: Work<'_> = Box::new(work);
        let queue =
            Arc::new(Queue { work: RwLock::new(Some(work)), next: AtomicUsize::new(0), count, error: OnceLock::new() });
        // If the host's job system panics, this is dropped, and the work with it.
        let jobs = Jobs(queue.clone());
        for _ in 0..count {
            let queue = queue.clone();
            self.spawn(move || _ = queue.run_one());
        }
        jobs
    }

    /// The result of `work` for each item, in order. This thread takes jobs too, and all of them if the pool is busy.
    pub fn map<I: Sync, T: Send>(&self, items: Vec<I>, work: impl Fn(&I) -> Result<T> + Sync) -> Result<Vec<T>> {
        if items.len() < 2 || self.is_serial {
            return items.iter().map(work).collect();
        }
        let results = Mutex::new(Vec::from_iter(items.iter().map(|_| None)));
        let work: Work<'_> = Box::new(|index| {
            let result = work(&items[index])?;
            results.lock().unwrap_or_else(PoisonError::into_inner)[index] = Some(result);
            Ok(())
        });
        // SAFETY: `jobs` is dropped before what the work borrows. That waits for the running jobs, and frees the work.
        let jobs = self.start(items.len(), unsafe { std::mem::transmute::<Work<'_>, Work<'static>>(work) });
        while jobs.0.run_one() {}
        jobs.0.close();
        let results = std::mem::take(&mut *results.lock().unwrap_or_else(PoisonError::into_inner));
        jobs.error().map_or_else(|| Ok(results.into_iter().flatten().collect()), Err)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::{Barrier, mpsc};
    use std::time::Duration;

    fn pool(threads: usize) -> JobPool {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        JobPool { pool: Some(Arc::new(pool)), is_serial: false }
    }

    #[test]
    fn jobs_run_at_the_same_time_and_their_results_keep_their_order() {
        let all_three = Barrier::new(3);
        let doubled = pool(2).map(vec![1, 2, 3], move |item| {
            all_three.wait();
            Ok(2 * item)
        });
        assert_eq!(doubled, Ok(vec![2, 4, 6]));
    }

    #[test]
    fn a_serial_pool_maps_on_the_calling_thread() {
        let threads = JobPool { is_serial: true, ..pool(2) }.map(vec![(); 50], |()| Ok(std::thread::current().id()));
        assert_eq!(threads, Ok(vec![std::thread::current().id(); 50]));
    }

    #[test]
    fn a_busy_pool_holds_nobody_up() {
        let (pool, (release, held)) = (pool(1), mpsc::channel());
        pool.pool.as_ref().unwrap().spawn(move || held.recv().unwrap());
        assert_eq!(pool.map(vec![1, 2], |&item| Ok(item)), Ok(vec![1, 2]));
        release.send(()).unwrap();
    }

    #[test]
    fn a_panic_is_an_error() {
        let result = pool(1).map(vec![1, 2], |&item| if item == 2 { panic!("boom") } else { Ok(item) });
        assert_eq!(result, Err(Error::JobPanicked("boom".into())));
    }

    #[test]
    fn dropping_waits_for_the_running_job_and_frees_the_work() {
        let (pool, (started, starts), finished) = (pool(1), mpsc::channel(), Arc::new(AtomicUsize::new(0)));
        let counter = finished.clone();
        let jobs = pool.start(1000, move |_| {
            started.send(()).unwrap();
            std::thread::sleep(Duration::from_millis(20));
            counter.fetch_add(1, Ordering::Relaxed);
            Ok(())
        });
        starts.recv().unwrap();
        drop(jobs);
        let finished = Arc::into_inner(finished).expect("the work is freed").into_inner();
        assert!(finished == 1 + starts.iter().count() && finished < 1000, "{finished}");
    }
}
