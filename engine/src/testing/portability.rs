//! Rules that every shipped shader must keep. A software driver forgives a breach of any of them, and a GPU may not.

use super::spirv::{modules, shipped};
use rspirv::dr::{Instruction, Module, Operand};
use rspirv::spirv::{Decoration, Op, StorageClass};
use std::collections::{HashMap, HashSet};
use std::process::Command;

const ALL_BUILDS: [&str; 3] = ["release", "debug", "emulated"];

/// The instruction that makes each id of a module.
struct Definitions<'a>(HashMap<u32, &'a Instruction>);

impl<'a> Definitions<'a> {
    fn of(module: &'a Module) -> Self {
        Self(module.all_inst_iter().filter_map(|line| Some((line.result_id?, line))).collect())
    }

    fn get(&self, id: &Operand) -> &'a Instruction {
        self.0[&id.id_ref_any().unwrap()]
    }

    /// The storage class and the type of what an instruction's result points to, if that is a pointer.
    fn pointee(&self, line: &Instruction) -> Option<(StorageClass, &'a Instruction)> {
        let pointer = Some(self.0[&line.result_type?]).filter(|kind| kind.class.opcode == Op::TypePointer)?;
        Some((pointer.operands[0].unwrap_storage_class(), self.get(&pointer.operands[1])))
    }

    fn points_into(&self, line: &Instruction, class: StorageClass) -> bool {
        self.pointee(line).is_some_and(|(found, _)| found == class)
    }

    /// Whether `is_source` holds for any instruction that the value `id` is computed from.
    fn depends_on(&self, id: &Operand, is_source: impl Fn(&Instruction) -> bool) -> bool {
        let (mut pending, mut seen) = (vec![self.get(id)], HashSet::new());
        while let Some(line) = pending.pop() {
            if is_source(line) {
                return true;
            }
            pending.extend(
                line.operands
                    .iter()
                    .filter_map(Operand::id_ref_any)
                    .filter(|&id| seen.insert(id))
                    .map(|id| self.0[&id]),
            );
        }
        false
    }
}

/// An index must be the same in all invocations (VUID-RuntimeSpirv-None-04745), and only a constant plainly is.
#[test]
fn push_constants_are_indexed_only_by_constants() {
    let mut accesses = 0;
    for (name, module) in modules(&ALL_BUILDS) {
        let definitions = Definitions::of(&module);
        let chains = module
            .all_inst_iter()
            .filter(|line| matches!(line.class.opcode, Op::AccessChain | Op::InBoundsAccessChain));
        for chain in chains.filter(|chain| definitions.points_into(chain, StorageClass::PushConstant)) {
            let is_constant = |index: &Operand| definitions.get(index).class.opcode == Op::Constant;
            assert!(chain.operands[1..].iter().all(is_constant), "{name} indexes its push constants with a variable");
            accesses += 1;
        }
    }
    assert!(accesses > 500, "only {accesses} accesses were found");
}

/// Metal needs its second read-write tier to do both to an rgba8 image through one binding.
#[test]
fn each_storage_image_is_only_read_or_only_written() {
    /// The place and the value of the operand that makes an image type a storage image.
    const STORAGE: (usize, Operand) = (5, Operand::LiteralBit32(2));
    let mut images = 0;
    for (name, module) in modules(&ALL_BUILDS) {
        let definitions = Definitions::of(&module);
        let is_storage_image = |variable: &&Instruction| {
            let kind = definitions.pointee(variable).map(|(_, kind)| kind);
            kind.is_some_and(|kind| kind.class.opcode == Op::TypeImage && kind.operands[STORAGE.0] == STORAGE.1)
        };
        for image in module.types_global_values.iter().filter(is_storage_image) {
            let is_one_way = module.annotations.iter().any(|line| {
                line.operands[0].id_ref_any() == image.result_id
                    && matches!(
                        line.operands[1],
                        Operand::Decoration(Decoration::NonReadable | Decoration::NonWritable)
                    )
            });
            assert!(is_one_way, "{name} has a storage image that is neither readonly nor writeonly");
            images += 1;
        }
    }
    assert!(images > 20, "only {images} storage images were found");
}

/// A GPU does the atomics on one address one after another. So a counter that all invocations share must be given
/// a sum that a wave or a workgroup has made, and not each invocation's own amount.
#[test]
fn a_counter_that_all_invocations_share_is_added_to_for_many_at_once() {
    let mut counters = 0;
    for (name, module) in modules(&["release"]) {
        let definitions = Definitions::of(&module);
        let is_collective = |line: &Instruction| {
            line.class.opname.starts_with("GroupNonUniform") || definitions.points_into(line, StorageClass::Workgroup)
        };
        for addition in module.all_inst_iter().filter(|line| line.class.opcode == Op::AtomicIAdd) {
            let [address, .., amount] = &addition.operands[..] else { panic!("{name} is malformed") };
            let varies = definitions.depends_on(address, |line| definitions.points_into(line, StorageClass::Input));
            if !varies && definitions.points_into(definitions.get(address), StorageClass::StorageBuffer) {
                assert!(
                    definitions.depends_on(amount, is_collective),
                    "{name} adds to one counter from every invocation"
                );
                counters += 1;
            }
        }
    }
    assert!(counters >= 7, "only {counters} shared counters were found");
}

/// How many calls a shader in the Metal Shading Language makes to the helpers that may not be optimised.
fn unoptimised_calls(metal: &str) -> usize {
    let helpers =
        metal.split("[[clang::optnone]]").skip(1).filter_map(|rest| rest.split('(').next()?.rsplit(' ').next());
    let body = &metal[metal.find(" main0(").expect("there is no entry point")..];
    helpers.map(|helper| body.matches(&format!("{helper}(")).count()).sum()
}

/// MoltenVK translates with SPIRV-Cross, which makes a call to such a helper of each `precise` +, - and *.
#[test]
fn every_shader_translates_to_metal_and_no_hot_one_calls_an_unoptimised_helper() {
    // These place the ends of segments and the vertices of triangles, once each, and neighbours must meet exactly.
    let needed_calls = [("tree/root.comp.spv", 2), ("stencil/wind.vert.spv", 1)];
    for path in shipped("release") {
        let translation = Command::new("spirv-cross").args(["--msl", "--msl-version", "20200"]).arg(&path).output();
        let translation = translation.expect("cannot run spirv-cross, which tools/test installs");
        assert!(translation.status.success(), "{path:?}: {}", String::from_utf8_lossy(&translation.stderr));
        let expected = needed_calls.iter().find(|(name, _)| path.ends_with(name)).map_or(0, |&(_, calls)| calls);
        assert_eq!(unoptimised_calls(&String::from_utf8_lossy(&translation.stdout)), expected, "calls in {path:?}");
    }
}
