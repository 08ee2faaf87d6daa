//! Gives the shared library the name that programs will look it up by.

fn main() {
    match std::env::var("CARGO_CFG_TARGET_OS").as_deref() {
        Ok("windows") => {}
        Ok("macos" | "ios") => println!("cargo::rustc-link-arg-cdylib=-Wl,-install_name,@rpath/libcpatch.dylib"),
        _ => println!("cargo::rustc-link-arg-cdylib=-Wl,-soname,libcpatch.so"),
    }
}
