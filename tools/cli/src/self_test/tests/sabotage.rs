//! Copies the shipped shaders, with a small and valid change that makes them wrong.

use rspirv::binary::Assemble;
use rspirv::dr::{self, Instruction, Operand};
use rspirv::spirv::Op;
use std::fs;
use std::path::Path;

/// Copies a tree of SPIR-V files. Each colour that a shader stores to an image is multiplied by `factor`.
///
/// Returns the number of stores that were changed.
pub fn copy_scaling_stores(from: &Path, to: &Path, factor: f32) -> usize {
    if from.is_dir() {
        fs::create_dir_all(to).unwrap();
        let names = fs::read_dir(from).unwrap().map(|entry| entry.unwrap().file_name());
        return names.map(|name| copy_scaling_stores(&from.join(&name), &to.join(&name), factor)).sum();
    }
    if from.extension().is_none_or(|extension| extension != "spv") {
        return 0;
    }
    let mut module = dr::load_bytes(fs::read(from).unwrap()).unwrap();
    let count = scale_stores(&mut module, factor);
    fs::write(to, Vec::from_iter(module.assemble().into_iter().flat_map(u32::to_le_bytes))).unwrap();
    count
}

fn scale_stores(module: &mut dr::Module, factor: f32) -> usize {
    let find_type = |opcode: Op, operands: &[Operand]| {
        let is_it = |found: &&Instruction| found.class.opcode == opcode && found.operands == operands;
        module.types_global_values.iter().find(is_it)?.result_id
    };
    let Some(float) = find_type(Op::TypeFloat, &[Operand::LiteralBit32(32)]) else { return 0 };
    let Some(color) = find_type(Op::TypeVector, &[Operand::IdRef(float), Operand::LiteralBit32(4)]) else { return 0 };
    let colors = module.all_inst_iter().filter(|value| value.result_type == Some(color));
    let colors: Vec<_> = colors.filter_map(|value| value.result_id.map(Operand::IdRef)).collect();

    let bound = &mut module.header.as_mut().unwrap().bound;
    let mut new_id = || std::mem::replace(bound, *bound + 1);
    let (constant, bits, mut count) = (new_id(), Operand::LiteralBit32(factor.to_bits()), 0);
    module.types_global_values.push(Instruction::new(Op::Constant, Some(float), Some(constant), vec![bits]));
    for block in module.functions.iter_mut().flat_map(|function| &mut function.blocks) {
        for mut instruction in std::mem::take(&mut block.instructions) {
            // The operands of a store are the image, the coordinate and the texel.
            if instruction.class.opcode == Op::ImageWrite && colors.contains(&instruction.operands[2]) {
                let scaled = new_id();
                let texel = std::mem::replace(&mut instruction.operands[2], Operand::IdRef(scaled));
                let operands = vec![texel, Operand::IdRef(constant)];
                block.instructions.push(Instruction::new(Op::VectorTimesScalar, Some(color), Some(scaled), operands));
                count += 1;
            }
            block.instructions.push(instruction);
        }
    }
    count
}
