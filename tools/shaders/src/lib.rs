//! Compiles the GLSL in `shaders/` with shaderc.

mod export;
mod hashes;

pub use export::export;
pub use hashes::{output_hashes, source_hash};

use anyhow::{Context, Result};
use hashes::files_in;
use shaderc::{CompileOptions, Compiler, EnvVersion, OptimizationLevel, ResolvedInclude, ShaderKind, TargetEnv};
use std::fs;
use std::path::Path;

/// A way to compile the shaders.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variant {
    /// Optimised.
    Release,
    /// Unoptimised, with the source embedded for shader debuggers.
    Debug,
    /// With subgroup operations emulated in shared memory. Only shaders that use them have this variant.
    Emulated,
}

/// Compiles every shader in `sources` and below to the same path in `output`, with `.spv` added.
///
/// Nothing is written unless all of them compile. SPIR-V in `output` that no longer has a source is removed.
pub fn compile_all(sources: &Path, output: &Path, variant: Variant) -> Result<()> {
    let compiler = Compiler::new()?;
    let mut options = CompileOptions::new()?;
    options.set_target_env(TargetEnv::Vulkan, EnvVersion::Vulkan1_1 as u32);
    options.set_warnings_as_errors();
    options.set_include_callback(|name, _, requester, _| {
        let resolved_name = resolve(requester, name);
        let content = fs::read_to_string(sources.join(&resolved_name)).map_err(|error| format!("{name}: {error}"))?;
        Ok(ResolvedInclude { resolved_name, content })
    });
    match variant {
        Variant::Debug => options.set_generate_debug_info(),
        _ => options.set_optimization_level(OptimizationLevel::Performance),
    }
    if variant == Variant::Emulated {
        options.add_macro_definition("EMULATE_SUBGROUPS", None);
    }

    let mut compiled = Vec::new();
    for name in files_in(sources).with_context(|| format!("reading {}", sources.display()))? {
        let kind = match name.rsplit('.').next() {
            Some("comp") => ShaderKind::Compute,
            Some("vert") => ShaderKind::Vertex,
            Some("frag") => ShaderKind::Fragment,
            _ => continue,
        };
        let source = fs::read_to_string(sources.join(&name))?;
        if variant != Variant::Emulated || source.contains("vulkan/subgroup.glsl") {
            compiled.push((compiler.compile_into_spirv(&source, kind, &name, "main", Some(&options))?, name + ".spv"));
        }
    }
    fs::create_dir_all(output)?;
    for old in files_in(output)? {
        if old.ends_with(".spv") && compiled.iter().all(|(_, name)| *name != old) {
            fs::remove_file(output.join(old))?;
        }
    }
    compiled.iter().try_for_each(|(artifact, name)| write_if_changed(&output.join(name), artifact.as_binary_u8()))
}

/// The path of the file that `requester` includes as `name`. Both paths are relative to the folder of sources.
fn resolve(requester: &str, name: &str) -> String {
    let mut parts: Vec<&str> = requester.split('/').collect();
    parts.pop();
    for part in name.split('/') {
        if part == ".." && parts.last().is_some_and(|&last| last != "..") {
            parts.pop();
        } else {
            parts.push(part);
        }
    }
    parts.join("/")
}

/// Leaves an unchanged file alone, so that cargo does not rebuild what includes it.
pub fn write_if_changed(path: &Path, content: &[u8]) -> Result<()> {
    if fs::read(path).is_ok_and(|old| old == content) {
        return Ok(());
    }
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    fs::write(path, content).with_context(|| format!("writing {}", path.display()))
}
