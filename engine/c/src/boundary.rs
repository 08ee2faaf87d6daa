//! What stands between a C caller and the engine: statuses, messages, and checks of pointers and numbers.

use engine::Error;
use std::cell::RefCell;
use std::ffi::{CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// `CPATCH_OK`, or the kind of failure.
pub type CpatchStatus = u32;
pub const CPATCH_OK: CpatchStatus = 0;
/// An argument is null, out of range or not finite, or pushes and pops do not match.
pub const CPATCH_ERROR_INVALID: CpatchStatus = 1;
/// The input is over one of the limits that the manual lists.
pub const CPATCH_ERROR_LIMIT: CpatchStatus = 2;
/// The node's method cannot draw something.
pub const CPATCH_ERROR_NOT_DRAWABLE: CpatchStatus = 3;
/// GPU memory could not be had, or the frame is over the node's budget.
pub const CPATCH_ERROR_MEMORY: CpatchStatus = 4;
/// The device or this build of the library lacks something.
pub const CPATCH_ERROR_UNSUPPORTED: CpatchStatus = 5;
/// The node is of no more use. Shapes and scenes stay valid.
pub const CPATCH_ERROR_DEVICE_LOST: CpatchStatus = 6;
/// Another Vulkan call failed.
pub const CPATCH_ERROR_VULKAN: CpatchStatus = 7;
/// The content of a file could not be read.
pub const CPATCH_ERROR_DECODE: CpatchStatus = 8;
/// A fault in the library.
pub const CPATCH_ERROR_INTERNAL: CpatchStatus = 9;

/// 0 is false, and anything else true.
pub type CpatchBool = u32;

pub(crate) type Result<T = ()> = engine::Result<T>;

thread_local!(static LAST_ERROR: RefCell<CString> = RefCell::default());

/// What went wrong in the last call on this thread that failed. It is never null, and lasts until another fails.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_last_error() -> *const c_char {
    LAST_ERROR.try_with(|message| message.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

pub(crate) fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', "\\0")).unwrap_or_default()
}

/// Runs the body of a function. No panic gets past this.
pub(crate) fn call(body: impl FnOnce() -> Result) -> CpatchStatus {
    let error = match catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(())) => return CPATCH_OK,
        Ok(Err(error)) => error,
        Err(panic) => {
            let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            Error::JobPanicked(message.unwrap_or("no message").into())
        }
    };
    // This fails only while the thread is ending.
    let _ = LAST_ERROR.try_with(|message| message.replace(c_string(&error.to_string())));
    match error {
        Error::NotFinite(_) | Error::Invalid(_) => CPATCH_ERROR_INVALID,
        Error::Limit { .. } => CPATCH_ERROR_LIMIT,
        Error::NotDrawable(_) => CPATCH_ERROR_NOT_DRAWABLE,
        Error::OverBudget { .. } | Error::Allocation(_) => CPATCH_ERROR_MEMORY,
        Error::NoDriver(_) | Error::Unsupported(_) => CPATCH_ERROR_UNSUPPORTED,
        Error::DeviceLost => CPATCH_ERROR_DEVICE_LOST,
        Error::Vulkan { .. } => CPATCH_ERROR_VULKAN,
        Error::Decode(_) => CPATCH_ERROR_DECODE,
        _ => CPATCH_ERROR_INTERNAL,
    }
}

pub(crate) fn need<T>(argument: Option<T>, name: &str) -> Result<T> {
    argument.ok_or_else(|| Error::Invalid(format!("{name} is null")))
}

/// Runs the body of a function that writes one value to its last argument.
pub(crate) fn answer<T>(result: Option<&mut T>, body: impl FnOnce() -> Result<T>) -> CpatchStatus {
    call(|| {
        let result = need(result, "the pointer for the result")?;
        body().map(|value| *result = value)
    })
}

/// Runs the body of a function that makes an object.
pub(crate) fn create<T>(mut result: Option<&mut *mut T>, body: impl FnOnce() -> Result<T>) -> CpatchStatus {
    result.iter_mut().for_each(|handle| **handle = std::ptr::null_mut());
    answer(result, || body().map(|object| Box::into_raw(object.into())))
}

pub(crate) fn destroy<T>(object: Option<Box<T>>) {
    call(|| {
        drop(object);
        Ok(())
    });
}

/// # Safety
///
/// Unless it is null, `first` must point to `count` values that outlive the result.
pub(crate) unsafe fn slice<'a, T>(first: *const T, count: usize, name: &str) -> Result<&'a [T]> {
    match count {
        0 => Ok(&[]),
        _ if count.saturating_mul(size_of::<T>()) > isize::MAX as usize => {
            Err(Error::Invalid(format!("{name} cannot have {count} items")))
        }
        _ => need((!first.is_null()).then(|| unsafe { std::slice::from_raw_parts(first, count) }), name),
    }
}

/// # Safety
///
/// Unless it is null, `text` must end with a zero and outlive the result.
#[cfg(any(feature = "text", feature = "svg"))]
pub(crate) unsafe fn string<'a>(text: *const c_char, name: &str) -> Result<Option<&'a str>> {
    (!text.is_null()).then(|| utf8(unsafe { std::ffi::CStr::from_ptr(text) }.to_bytes(), name)).transpose()
}

#[cfg(any(feature = "text", feature = "svg"))]
pub(crate) fn utf8<'a>(bytes: &'a [u8], name: &str) -> Result<&'a str> {
    std::str::from_utf8(bytes).map_err(|error| Error::Invalid(format!("{name} is not UTF-8: {error}")))
}

pub(crate) fn finite<const N: usize>(numbers: [f32; N], name: &str) -> Result<[f32; N]> {
    all_finite(&numbers, name).map(|_| numbers)
}

pub(crate) fn all_finite<'a>(numbers: &'a [f32], name: &str) -> Result<&'a [f32]> {
    if numbers.iter().all(|number| number.is_finite()) { Ok(numbers) } else { Err(Error::NotFinite(name.into())) }
}

/// What a value of an enum stands for.
pub(crate) fn pick<T: Clone>(value: u32, meanings: &[(u32, T)], name: &str) -> Result<T> {
    let meaning = meanings.iter().find(|(known, _)| *known == value).map(|(_, meaning)| meaning.clone());
    meaning.ok_or_else(|| Error::Invalid(format!("{value} is not a value for {name}")))
}

/// A struct that may gain fields at its end. A caller that was built with an earlier header has only its start.
///
/// A new field must start at or beyond the earlier size of the struct, padding included.
///
/// # Safety
///
/// The struct must be `repr(C)`, start with its size as a `usize`, and be valid with any bits in its fields.
pub(crate) unsafe trait Growing: Copy {
    fn defaults() -> Self;

    fn check_size(size: usize) -> Result {
        if size >= size_of::<usize>() && size <= size_of::<Self>() && size.is_multiple_of(align_of::<Self>()) {
            return Ok(());
        }
        let name = std::any::type_name::<Self>().rsplit("::").next().unwrap_or_default();
        Err(Error::Invalid(format!(
            "{size} is no size of {name}: it was not initialised, or its header is newer than the library"
        )))
    }

    /// The caller's struct, with the defaults for the fields that it lacks, or for all if it is null.
    unsafe fn read(given: *const Self) -> Result<Self> {
        let mut whole = Self::defaults();
        if !given.is_null() {
            let size = unsafe { given.cast::<usize>().read() };
            Self::check_size(size)?;
            unsafe { given.cast::<u8>().copy_to_nonoverlapping((&raw mut whole).cast(), size) };
        }
        Ok(whole)
    }

    /// As `read`, for a struct that must be given.
    unsafe fn read_needed(given: *const Self, name: &str) -> Result<Self> {
        need((!given.is_null()).then(|| unsafe { Self::read(given) }), name)?
    }

    /// Fills the caller's struct, which is `size` bytes long.
    unsafe fn write(self, target: *mut Self, size: usize) -> Result {
        need((!target.is_null()).then_some(()), "the struct")?;
        Self::check_size(size)?;
        unsafe {
            target.cast::<u8>().copy_from_nonoverlapping((&raw const self).cast(), size);
            target.cast::<usize>().write(size);
        }
        Ok(())
    }

    unsafe fn init(target: *mut Self, size: usize) -> CpatchStatus {
        call(|| unsafe { Self::defaults().write(target, size) })
    }

    fn zeroed() -> Self {
        unsafe { std::mem::zeroed() }
    }

    /// As `read`, for an array. The size of its first item is the way from each to the next.
    #[cfg(feature = "text")]
    unsafe fn read_all(first: *const Self, count: usize, name: &str) -> Result<Vec<Self>> {
        let Some(&stride) = unsafe { slice(first.cast::<usize>(), count.min(1), name) }?.first() else {
            return Ok(Vec::new());
        };
        Self::check_size(stride)?;
        (0..count).map(|index| unsafe { Self::read(first.byte_add(index * stride)) }).collect()
    }
}

/// The user pointer of a callback. The host vouches that any thread may use it.
#[derive(Clone, Copy)]
pub(crate) struct User(pub *mut std::ffi::c_void);

unsafe impl Send for User {}
unsafe impl Sync for User {}

impl User {
    pub fn get(self) -> *mut std::ffi::c_void {
        self.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_is_a_status_with_a_message() {
        assert_eq!(call(|| panic!("a\0b")), CPATCH_ERROR_INTERNAL);
        assert!(unsafe { std::ffi::CStr::from_ptr(cpatch_last_error()) }.to_str().unwrap().ends_with("a\\0b"));
    }
}
