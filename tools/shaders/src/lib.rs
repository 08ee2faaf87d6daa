//! Compiles the GLSL in `shaders/` with shaderc.

mod export;
mod source_hash;

pub use export::export;
pub use source_hash::source_hash;

use anyhow::{Context, Result, anyhow};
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

/// Compiles every shader in `sources` to `NAME.spv` in `output`. Nothing is written unless all of them compile.
pub fn compile_all(sources: &Path, output: &Path, variant: Variant) -> Result<()> {
    let compiler = Compiler::new()?;
    let mut options = CompileOptions::new()?;
    options.set_target_env(TargetEnv::Vulkan, EnvVersion::Vulkan1_1 as u32);
    options.set_warnings_as_errors();
    options.set_include_callback(|name, _, requester, _| {
        let relative = Path::new(requester).with_file_name(name);
        let content = fs::read_to_string(sources.join(&relative)).map_err(|error| format!("{name}: {error}"))?;
        Ok(ResolvedInclude { resolved_name: relative.to_string_lossy().replace('\\', "/"), content })
    });
    match variant {
        Variant::Debug => options.set_generate_debug_info(),
        _ => options.set_optimization_level(OptimizationLevel::Performance),
    }
    if variant == Variant::Emulated {
        options.add_macro_definition("EMULATE_SUBGROUPS", None);
    }

    let mut compiled = Vec::new();
    for entry in fs::read_dir(sources).with_context(|| format!("reading {}", sources.display()))? {
        let name = entry?.file_name().into_string().map_err(|name| anyhow!("{name:?} is not UTF-8"))?;
        let kind = match name.rsplit('.').next() {
            Some("comp") => ShaderKind::Compute,
            Some("vert") => ShaderKind::Vertex,
            Some("frag") => ShaderKind::Fragment,
            _ => continue,
        };
        let source = fs::read_to_string(sources.join(&name))?;
        if variant != Variant::Emulated || source.contains("include/subgroup.glsl") {
            compiled.push((compiler.compile_into_spirv(&source, kind, &name, "main", Some(&options))?, name));
        }
    }
    fs::create_dir_all(output)?;
    for (artifact, name) in compiled {
        write_if_changed(&output.join(format!("{name}.spv")), artifact.as_binary_u8())?;
    }
    Ok(())
}

/// Leaves an unchanged file alone, so that cargo does not rebuild what includes it.
pub fn write_if_changed(path: &Path, content: &[u8]) -> Result<()> {
    if fs::read(path).is_ok_and(|old| old == content) {
        return Ok(());
    }
    fs::write(path, content).with_context(|| format!("writing {}", path.display()))
}
