//! What is set once for the whole process.

use crate::boundary::*;
use engine::Job;
use std::ffi::{c_char, c_void};
use std::sync::{PoisonError, RwLock};

/// The library's version, such as `"0.1.0"`.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

pub type CpatchLogLevel = u32;
pub const CPATCH_LOG_ERROR: CpatchLogLevel = 1;
pub const CPATCH_LOG_WARNING: CpatchLogLevel = 2;
pub const CPATCH_LOG_INFO: CpatchLogLevel = 3;
pub const CPATCH_LOG_DEBUG: CpatchLogLevel = 4;

/// Takes a message, on any thread. It must not call `cpatch_set_log`.
pub type CpatchLogFunction =
    Option<unsafe extern "C" fn(user: *mut c_void, level: CpatchLogLevel, message: *const c_char)>;

struct Logger(RwLock<(CpatchLogFunction, User)>);

static LOGGER: Logger = Logger(RwLock::new((None, User(std::ptr::null_mut()))));

impl log::Log for Logger {
    fn enabled(&self, metadata: &log::Metadata<'_>) -> bool {
        metadata.level() <= log::max_level()
    }

    fn log(&self, record: &log::Record<'_>) {
        if let (Some(function), user) = *self.0.read().unwrap_or_else(PoisonError::into_inner) {
            unsafe { function(user.get(), record.level() as u32, c_string(&record.args().to_string()).as_ptr()) };
        }
    }

    fn flush(&self) {}
}

/// Sends the messages up to a level to a function, or to none if that is null, as at first.
///
/// The warnings include those of SVG files. Once this returns, the earlier function is not called again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpatch_set_log(
    function: CpatchLogFunction,
    user: *mut c_void,
    level: CpatchLogLevel,
) -> CpatchStatus {
    use log::LevelFilter::*;
    call(|| {
        let levels =
            [(CPATCH_LOG_ERROR, Error), (CPATCH_LOG_WARNING, Warn), (CPATCH_LOG_INFO, Info), (CPATCH_LOG_DEBUG, Debug)];
        let level = pick(level, &levels, "the log level")?;
        if log::set_logger(&LOGGER).is_err() && !std::ptr::addr_eq(log::logger(), &LOGGER) {
            return Err(engine::Error::Invalid("other Rust code in this program has set a logger".into()));
        }
        *LOGGER.0.write().unwrap_or_else(PoisonError::into_inner) = (function, User(user));
        log::set_max_level(level);
        Ok(())
    })
}

/// A piece of work. Any thread may run it.
pub struct CpatchJob(Job);

/// Must see to it that `cpatch_job_run` is called with the job, once. It may be called on any thread.
pub type CpatchSpawnFunction = Option<unsafe extern "C" fn(user: *mut c_void, job: *mut CpatchJob)>;

/// Gives your job system all parallel work, which is converting shapes and compiling pipelines. The library then starts
/// no thread. Call it before anything else, and only once.
///
/// A call that waits for jobs does those itself that have not started, so a busy system never blocks it. Such a job must
/// still be run, and then returns at once.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpatch_set_job_system(spawn: CpatchSpawnFunction, user: *mut c_void) -> CpatchStatus {
    call(|| {
        let (spawn, user) = (need(spawn, "spawn")?, User(user));
        engine::set_job_system(move |job| unsafe { spawn(user.get(), Box::into_raw(CpatchJob(job).into())) })
    })
}

/// Runs a job, and frees it.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_job_run(job: Option<Box<CpatchJob>>) -> CpatchStatus {
    call(|| need(job, "job").map(|job| job.0()))
}
