//! The crate's error type.

use ash::vk;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// A result whose error is [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a shape could not be converted or a frame could not be prepared.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A number was NaN or infinite. The text says which, and where.
    #[error("{0} is NaN or infinite")]
    NotFinite(String),
    /// An argument was outside its range. The text says which, and what is allowed.
    #[error("{0}")]
    Invalid(String),
    /// The input is over one of the limits listed in `docs/limits.md`.
    #[error("{subject} is over the limit of {limit} for {name}")]
    #[non_exhaustive]
    Limit {
        /// What was too large.
        subject: String,
        /// The limit's name.
        name: &'static str,
        /// The limit's value.
        limit: u64,
    },
    /// The method in use cannot draw something. The text names both; the patch method draws everything.
    #[error("{0}")]
    NotDrawable(String),
    /// The frame needs more GPU memory than [`Options::memory_budget`](crate::Options::memory_budget) allows.
    #[error("the frame needs {needed} bytes of GPU memory, and the budget is {budget}")]
    #[non_exhaustive]
    OverBudget {
        /// The smallest budget, in bytes, under which the frame can be prepared.
        needed: u64,
        /// The budget, in bytes.
        budget: u64,
    },
    /// No Vulkan loader or driver is installed.
    #[error(
        "no usable Vulkan driver ({0}). Install your GPU vendor's driver; on Debian or Ubuntu, \
         `apt-get install libvulkan1 mesa-vulkan-drivers` also brings a driver that needs no GPU"
    )]
    NoDriver(String),
    /// The device lacks something that the renderer needs. The text lists all that is missing.
    #[error("the Vulkan device is not supported: {0}")]
    Unsupported(String),
    /// The device was lost. Shapes and scenes stay valid, and can be drawn by a new node.
    #[error("the Vulkan device was lost")]
    DeviceLost,
    /// A Vulkan call failed.
    #[error("{call} failed: {result:?}")]
    #[non_exhaustive]
    Vulkan {
        /// The function's name.
        call: &'static str,
        /// What it returned.
        result: vk::Result,
    },
    /// GPU memory could not be allocated.
    #[error("could not allocate GPU memory for {0}")]
    Allocation(String),
    /// A job that converts a shape or compiles a pipeline panicked. The pool goes on working.
    #[error("a job panicked: {0}")]
    JobPanicked(String),
    /// A file's content could not be read. The text gives the cause.
    #[error("{0}")]
    Decode(String),
}

impl Error {
    /// Maps the result of the Vulkan function `call`.
    pub(crate) fn vulkan(call: &'static str) -> impl Fn(vk::Result) -> Self {
        move |result| match result {
            vk::Result::ERROR_DEVICE_LOST => Self::DeviceLost,
            _ => Self::Vulkan { call, result },
        }
    }

    /// Runs `work`, and turns a panic in it into the error that `kind` makes of the message.
    pub(crate) fn guard<T>(kind: fn(String) -> Self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
            let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            Err(kind(message.unwrap_or("no message").into()))
        })
    }

    pub(crate) fn limit(subject: impl Into<String>, name: &'static str, limit: u64) -> Self {
        Self::Limit { subject: subject.into(), name, limit }
    }

    #[cfg(any(feature = "tree", feature = "stencil", feature = "analytic"))]
    pub(crate) fn not_drawable(method: &str, feature: &str) -> Self {
        Self::NotDrawable(format!("the {method} method cannot draw {feature}"))
    }

    /// Says which draw or shape the error belongs to.
    pub(crate) fn within(mut self, owner: impl std::fmt::Display) -> Self {
        if let Self::NotFinite(text)
        | Self::Invalid(text)
        | Self::Decode(text)
        | Self::NotDrawable(text)
        | Self::Limit { subject: text, .. } = &mut self
        {
            *text = format!("{owner}: {text}");
        }
        self
    }
}
