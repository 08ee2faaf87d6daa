//! Applies specialisation constants to SPIR-V before the driver sees it.
//!
//! SwiftShader runs its optimiser before it fixes them, so it would neither unroll a loop over a strip's pixels nor
//! remove a branch that a constant rules out. Other drivers compile the same code either way.

use foldhash::HashMap;

const HEADER_WORDS: usize = 5;
const OP_TYPE_BOOL: u32 = 20;
const OP_CONSTANT_TRUE: u32 = 41;
const OP_CONSTANT_FALSE: u32 = 42;
const OP_CONSTANT: u32 = 43;
const OP_CONSTANT_COMPOSITE: u32 = 44;
const OP_SPEC_CONSTANT_TRUE: u32 = 48;
const OP_SPEC_CONSTANT_FALSE: u32 = 49;
const OP_SPEC_CONSTANT: u32 = 50;
const OP_SPEC_CONSTANT_COMPOSITE: u32 = 51;
const OP_SPEC_CONSTANT_OP: u32 = 52;
const OP_DECORATE: u32 = 71;
const OP_COMPOSITE_EXTRACT: u32 = 81;
const DECORATION_SPEC_ID: u32 = 1;

/// Returns `code` with the constant of each `SpecId` `i` fixed at `constants[i]`, and the expressions over them folded.
///
/// `None` if the code is malformed or has an expression that is not handled here; the driver must then do it.
pub(super) fn specialise(code: &[u32], constants: &[u32]) -> Option<Vec<u32>> {
    let (header, mut rest) = code.split_at_checked(HEADER_WORDS)?;
    let mut output = header.to_vec();
    let (mut values, mut composites) = (HashMap::<u32, u32>::default(), HashMap::<u32, &[u32]>::default());
    let mut bool_type = None;
    while let Some(&first) = rest.first() {
        let (instruction, after) = rest.split_at_checked((first as usize >> 16).max(1))?;
        rest = after;
        let (kind, id, value) = match (first & 0xFFFF, &instruction[1..]) {
            (OP_DECORATE, &[id, DECORATION_SPEC_ID, index]) => {
                values.insert(id, *constants.get(index as usize)?);
                continue;
            }
            (OP_SPEC_CONSTANT_TRUE | OP_SPEC_CONSTANT_FALSE | OP_SPEC_CONSTANT, &[kind, id, ..]) => {
                (kind, id, *values.get(&id)?)
            }
            (OP_SPEC_CONSTANT_OP, &[kind, id, OP_COMPOSITE_EXTRACT, composite, index]) => {
                (kind, id, *values.get(composites.get(&composite)?.get(index as usize)?)?)
            }
            (OP_SPEC_CONSTANT_OP, &[kind, id, operation, ref operands @ ..]) => {
                let operands: Vec<u32> = operands.iter().map(|id| values.get(id).copied()).collect::<Option<_>>()?;
                (kind, id, evaluate(operation, &operands)?)
            }
            (OP_CONSTANT_COMPOSITE | OP_SPEC_CONSTANT_COMPOSITE, [_, id, parts @ ..]) => {
                composites.insert(*id, parts);
                output.push(first & !0xFFFF | OP_CONSTANT_COMPOSITE);
                output.extend(&instruction[1..]);
                continue;
            }
            (OP_CONSTANT, &[kind, id, value]) => (kind, id, value),
            (opcode @ (OP_CONSTANT_TRUE | OP_CONSTANT_FALSE), &[kind, id]) => {
                (kind, id, (opcode == OP_CONSTANT_TRUE).into())
            }
            (opcode, operands) => {
                bool_type = bool_type.or(operands.first().copied().filter(|_| opcode == OP_TYPE_BOOL));
                output.extend(instruction);
                continue;
            }
        };
        values.insert(id, value);
        if bool_type == Some(kind) {
            output.extend([3 << 16 | if value != 0 { OP_CONSTANT_TRUE } else { OP_CONSTANT_FALSE }, kind, id]);
        } else {
            output.extend([4 << 16 | OP_CONSTANT, kind, id, value]);
        }
    }
    Some(output)
}

/// A SPIR-V operation on scalar, 32-bit operands.
fn evaluate(opcode: u32, operands: &[u32]) -> Option<u32> {
    Some(match (opcode, operands) {
        (128, &[a, b]) => a.wrapping_add(b),                              // IAdd
        (130, &[a, b]) => a.wrapping_sub(b),                              // ISub
        (132, &[a, b]) => a.wrapping_mul(b),                              // IMul
        (134, &[a, b]) => a.checked_div(b)?,                              // UDiv
        (137, &[a, b]) => a.checked_rem(b)?,                              // UMod
        (166 | 197, &[a, b]) => a | b,                                    // LogicalOr, BitwiseOr
        (167 | 199, &[a, b]) => a & b,                                    // LogicalAnd, BitwiseAnd
        (168, &[a]) => a ^ 1,                                             // LogicalNot
        (169, &[condition, a, b]) => [b, a][usize::from(condition != 0)], // Select
        (170, &[a, b]) => (a == b).into(),                                // IEqual
        (171, &[a, b]) => (a != b).into(),                                // INotEqual
        (172, &[a, b]) => (a > b).into(),                                 // UGreaterThan
        (174, &[a, b]) => (a >= b).into(),                                // UGreaterThanEqual
        (176, &[a, b]) => (a < b).into(),                                 // ULessThan
        (194, &[a, b]) => a.checked_shr(b)?,                              // ShiftRightLogical
        (196, &[a, b]) => a.checked_shl(b)?,                              // ShiftLeftLogical
        (200, &[a]) => !a,                                                // Not
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use rspirv::spirv::Op;

    #[test]
    fn no_shipped_shader_keeps_a_specialisation_constant() {
        for path in crate::testing::spirv::shipped("release") {
            let code = ash::util::read_spv(&mut std::fs::File::open(&path).unwrap()).unwrap();
            let fixed = specialise(&code, &[4; 64]).unwrap_or_else(|| panic!("{path:?} is not handled"));
            let module = rspirv::dr::load_words(fixed).unwrap();
            let is_open =
                |opcode: Op| (Op::SpecConstantTrue as u32..=Op::SpecConstantOp as u32).contains(&(opcode as u32));
            assert!(!module.all_inst_iter().any(|line| is_open(line.class.opcode)), "{path:?}");
        }
    }

    #[test]
    fn malformed_code_is_left_to_the_driver() {
        assert_eq!(specialise(&[0, 0, 0, 0, 0, 9 << 16 | OP_CONSTANT, 1], &[]), None);
    }
}
