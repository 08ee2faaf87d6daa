//! The shipped SPIR-V, and the layouts of structs in it and in Rust.

use crate::vulkan::Shader;
use rspirv::binary::Assemble;
use rspirv::dr::{Builder, Instruction, Module, Operand};
use rspirv::spirv::{Decoration, GLOp, Op};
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

/// The same shader, but that `clamp` of NaN is NaN. The result is undefined, and software drivers make it a bound.
pub fn with_clamps_that_keep_nan(code: &[u8]) -> Vec<u8> {
    let mut module = rspirv::dr::load_bytes(code).unwrap();
    let mut functions = std::mem::take(&mut module.functions);
    let mut builder = Builder::new_from_module(module);
    let is_clamp =
        |line: &Instruction| line.operands.get(1) == Some(&Operand::LiteralExtInstInteger(GLOp::FClamp as u32));
    for block in functions.iter_mut().flat_map(|function| &mut function.blocks) {
        for mut line in std::mem::take(&mut block.instructions) {
            if !is_clamp(&line) {
                block.instructions.push(line);
                continue;
            }
            let types = &builder.module_ref().types_global_values;
            let floats = types.iter().find(|kind| kind.result_id == line.result_type).unwrap();
            let components = floats.operands.get(1).map(Operand::unwrap_literal_bit32);
            let boolean = builder.type_bool();
            let booleans = components.map_or(boolean, |count| builder.type_vector(boolean, count));
            let (input, is_nan, clamped) = (line.operands[2].clone(), builder.id(), builder.id());
            let test = Instruction::new(Op::IsNan, Some(booleans), Some(is_nan), vec![input.clone()]);
            let choices = vec![Operand::IdRef(is_nan), input, Operand::IdRef(clamped)];
            let select = Instruction::new(Op::Select, line.result_type, line.result_id.replace(clamped), choices);
            block.instructions.extend([line, test, select]);
        }
    }
    bytemuck::cast_slice(&Module { functions, ..builder.module() }.assemble()).to_vec()
}

macro_rules! layout {
    ($kind:ty: $($field:ident),*) => { [$((stringify!($field).to_owned(), std::mem::offset_of!($kind, $field))),*] };
}

pub(crate) use layout;
