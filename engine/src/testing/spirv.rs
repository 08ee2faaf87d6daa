//! The shipped SPIR-V, and the layouts of structs in it and in Rust.

use crate::vulkan::Shader;
use rspirv::dr::{Module, Operand};
use rspirv::spirv::{Decoration, Op};
use std::path::PathBuf;

/// The files of one build of the shaders: `release`, `debug` or `emulated`.
pub fn shipped(variant: &str) -> Vec<PathBuf> {
    let list = |folder: PathBuf| std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    list(PathBuf::from_iter([env!("CARGO_MANIFEST_DIR"), "spirv", variant])).flat_map(list).collect()
}

/// The path within `spirv/` and the code of each shader in some of the builds.
pub fn modules(variants: &[&str]) -> Vec<(String, Module)> {
    let load = |path: PathBuf| {
        let parts = Vec::from_iter(path.iter().map(|part| part.to_string_lossy()));
        (parts[parts.len() - 3..].join("/"), rspirv::dr::load_bytes(std::fs::read(&path).unwrap()).unwrap())
    };
    variants.iter().flat_map(|variant| shipped(variant)).map(load).collect()
}

/// The name and offset of each member of a struct, from the build that keeps names.
pub fn members(shader: Shader, name: &str) -> Vec<(String, usize)> {
    let path = format!("{}/spirv/debug/{}.spv", env!("CARGO_MANIFEST_DIR"), shader.name);
    let module = rspirv::dr::load_bytes(std::fs::read(path).unwrap()).unwrap();
    let names = |opcode: Op| {
        module.debug_names.iter().filter(move |line| line.class.opcode == opcode).map(|line| &line.operands)
    };
    let ids: Vec<_> =
        names(Op::Name).filter(|line| line[1].unwrap_literal_string() == name).map(|line| &line[0]).collect();
    let is_offset =
        |line: &&Vec<Operand>| ids.contains(&&line[0]) && line.get(2) == Some(&Operand::Decoration(Decoration::Offset));
    let offsets = module.annotations.iter().map(|line| &line.operands).filter(is_offset);
    let member = |line: &Vec<Operand>| {
        let name = names(Op::MemberName).find(|name| name[..2] == line[..2]).unwrap()[2].unwrap_literal_string();
        (name.to_owned(), line[3].unwrap_literal_bit32() as usize)
    };
    offsets.map(member).collect()
}

macro_rules! layout {
    ($kind:ty: $($field:ident),*) => { [$((stringify!($field).to_owned(), std::mem::offset_of!($kind, $field))),*] };
}

pub(crate) use layout;
