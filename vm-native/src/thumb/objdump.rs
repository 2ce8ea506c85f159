//! Checks each encoding against GNU's disassembler, over the range of its operands. `cargo xtask native` runs it.

extern crate std;

use std::prelude::rust_2024::*;
use std::process::Command;
use std::{format, println, vec};

use super::encode::*;

const NAMES: [&str; 16] =
    ["r0", "r1", "r2", "r3", "r4", "r5", "r6", "r7", "r8", "r9", "sl", "fp", "ip", "sp", "lr", "pc"];
const CONDITIONS: [&str; 15] =
    ["eq", "ne", "cs", "cc", "mi", "pl", "vs", "vc", "hi", "ls", "ge", "lt", "gt", "le", ""];
const REGISTERS: [Reg; 7] = [0, 2, 5, 7, 8, 12, LR];
const SHIFTS: [(Shift, &str); 3] = [(Shift::Lsl, "lsl"), (Shift::Lsr, "lsr"), (Shift::Asr, "asr")];

/// Instructions, and what each must disassemble to.
#[derive(Default)]
struct Listing {
    bytes: Vec<u8>,
    lines: Vec<String>,
}

impl Listing {
    fn add(&mut self, op: Op, text: String) {
        let halves = [(op >> 16) as u16, op as u16];
        self.bytes.extend(halves[usize::from(op <= 0xffff)..].iter().flat_map(|half| half.to_le_bytes()));
        self.lines.push(text);
    }

    fn add_branch(&mut self, op: Op, name: &str, distance: i32) {
        self.add(op, format!("{name} {:#x}", (self.bytes.len() as i32 + 2 * distance) as u32));
    }
}

fn name(reg: Reg) -> &'static str {
    NAMES[reg as usize]
}

fn pairs() -> impl Iterator<Item = (Reg, Reg)> {
    REGISTERS.into_iter().flat_map(|first| REGISTERS.map(|second| (first, second)))
}

/// The mnemonic and the operands before the last.
fn data(op: &str, sets_flags: bool, d: Reg, n: Reg) -> Option<String> {
    let s = if sets_flags { "s" } else { "" };
    Some(match (op, d, n) {
        ("sub", PC, ..PC) if sets_flags => format!("cmp {}", name(n)) + ",",
        ("add", PC, ..PC) if sets_flags => format!("cmn {}", name(n)) + ",",
        ("and", PC, ..PC) if sets_flags => format!("tst {}", name(n)) + ",",
        ("orr", ..PC, PC) => format!("mov{s} {},", name(d)),
        ("orn", ..PC, PC) => format!("mvn{s} {},", name(d)),
        (_, ..PC, ..PC) => format!("{op}{s} {}, {},", name(d), name(n)),
        _ => return None,
    })
}

fn data_processing(listing: &mut Listing) {
    use Alu::*;
    let ops = [And, Bic, Orr, Orn, Eor, Add, Adc, Sbc, Sub, Rsb].into_iter();
    let operands =
        Vec::from_iter(pairs().chain(REGISTERS.into_iter().flat_map(|reg| [(PC, reg), (reg, PC)])));
    let constants = (0..=24).flat_map(|by| [0x81 << by, 0xff << by, 1 << by]).chain([0, 7, 8, 0x8080_8080]);
    for ((op, word), sets_flags) in
        ops.zip("and bic orr orn eor add adc sbc sub rsb".split(' ')).flat_map(|it| [(it, false), (it, true)])
    {
        for &(d, n) in &operands {
            let Some(start) = data(word, sets_flags, d, n) else { continue };
            for value in constants.clone() {
                let op = immediate(op, sets_flags, d, n, value).expect("it is eight bits");
                let start =
                    if op <= 0xffff && d == n { format!("{word}s {},", name(d)) } else { start.clone() };
                listing.add(op, format!("{start} #{value}"));
            }
            for m in REGISTERS {
                listing.add(register(op, sets_flags, d, n, m), format!("{start} {}", name(m)));
                for ((shift, word), by) in
                    SHIFTS.into_iter().flat_map(|shift| [1, 2, 4, 31].map(|by| (shift, by)))
                {
                    let op = shifted(op, sets_flags, d, n, m, (shift, by));
                    listing.add(
                        op,
                        match op {
                            ..=0xffff => format!("{word}s {}, {}, #{by}", name(d), name(m)),
                            _ => format!("{start} {}, {word} #{by}", name(m)),
                        },
                    );
                }
            }
        }
    }
    assert!([0x101, 0x1ff, 0x8000_0001].iter().all(|&value| immediate(Add, true, 0, 1, value).is_none()));
}

fn with_registers(listing: &mut Listing) {
    let accesses =
        [(Access::Ldr, "ldr"), (Access::Str, "str"), (Access::Ldrb, "ldrb"), (Access::Strb, "strb")];
    for (t, n) in pairs() {
        let (first, second) = (name(t), name(n));
        listing
            .add(mov(t, n), if (t, n) == (8, 8) { "nop".into() } else { format!("mov {first}, {second}") });
        listing.add(to_fpu(t, n), format!("vmov s0, s1, {first}, {second}"));
        for value in (0..12).map(|bit| 1 << bit).chain([4095]) {
            listing.add(add_wide(false, t, n, value), format!("addw {first}, {second}, #{value}"));
            listing.add(add_wide(true, t, n, value), format!("subw {first}, {second}, #{value}"));
        }
        for (access, word) in accesses {
            for (base, offset) in [4, 64, 124, 128, 1020, 4092].into_iter().flat_map(|it| [(n, it), (SP, it)])
            {
                listing.add(
                    at_offset(access, t, base, offset),
                    format!("{word} {first}, [{}, #{offset}]", name(base)),
                );
            }
            listing.add(advancing(access, t, n, 4), format!("{word} {first}, [{second}], #4"));
            for m in REGISTERS {
                listing.add(at_index(access, t, n, m, 0), format!("{word} {first}, [{second}, {}]", name(m)));
                listing.add(
                    at_index(access, t, n, m, 2),
                    format!("{word} {first}, [{second}, {}, lsl #2]", name(m)),
                );
            }
        }
        for m in REGISTERS {
            let three = format!("{first}, {second}, {}", name(m));
            for (shift, word) in SHIFTS {
                listing.add(shift_by(shift, t, n, m), format!("{word} {three}"));
            }
            for (op, word) in [(Product::Mul, "mul"), (Product::Sdiv, "sdiv"), (Product::Udiv, "udiv")] {
                listing.add(product(op, PC, t, n, m), format!("{word} {three}"));
            }
            listing.add(product(Product::Mls, 9, t, n, m), format!("mls {three}, r9"));
            listing.add(product(Product::Smull, 3, t, n, m), format!("smull r3, {three}"));
            listing.add(product(Product::Umull, 3, t, n, m), format!("umull r3, {three}"));
        }
    }
    for t in REGISTERS {
        for half in (0..16).map(|bit| 1 << bit).chain([u16::MAX]) {
            listing.add(move_half(false, t, half), format!("movw {}, #{half}", name(t)));
            listing.add(move_half(true, t, half), format!("movt {}, #{half}", name(t)));
        }
        listing.add(literal(t, 1000), format!("ldr {}, [pc, #-1000]", name(t)));
        listing.add(exchange(false, t), format!("bx {}", name(t)));
        listing.add(exchange(true, t), format!("blx {}", name(t)));
        listing.add(move_s2(false, t), format!("vmov s2, {}", name(t)));
        listing.add(move_s2(true, t), format!("vmov {}, s2", name(t)));
    }
}

fn branches_and_the_rest(listing: &mut Listing) {
    for (cond, suffix) in (0..).map(Cond).zip(CONDITIONS) {
        for distance in (0..19).flat_map(|bit| [2 + (1 << bit), 2 - (1 << bit), 1 + (1 << bit)]) {
            listing.add_branch(branch(cond, distance), &format!("b{suffix}"), distance);
            listing.add_branch(call(distance), "bl", distance);
            if distance.abs() < if cond == Cond::ALWAYS { 1024 } else { 128 } {
                listing.add_branch(short_branch(cond, distance), &format!("b{suffix}"), distance);
                if let Ok(further) = usize::try_from(distance - 2) {
                    let branch = lengthened(short_branch(cond, 2) as u16, further);
                    listing.add_branch(branch.into(), &format!("b{suffix}"), distance);
                }
            }
        }
        if cond != Cond::ALWAYS {
            let otherwise = CONDITIONS[cond.not().0 as usize];
            listing.add(if_then(cond, false), format!("it {suffix}"));
            listing.add(mov(0, 1), format!("mov{suffix} r0, r1"));
            listing.add(if_then(cond, true), format!("ite {suffix}"));
            listing.add(mov(0, 1), format!("mov{suffix} r0, r1"));
            listing.add(mov(0, 1), format!("mov{otherwise} r0, r1"));
        }
    }
    let rest = [
        (VADD, "vadd.f32 s2, s0, s1"),
        (VSUB, "vsub.f32 s2, s0, s1"),
        (VMUL, "vmul.f32 s2, s0, s1"),
        (VDIV, "vdiv.f32 s2, s0, s1"),
        (VMLA, "vmla.f32 s2, s0, s1"),
        (VMLS, "vmls.f32 s2, s0, s1"),
        (VCVT, "vcvt.f32.s32 s2, s2"),
        (VCMP, "vcmp.f32 s0, s1"),
        (VMRS, "vmrs APSR_nzcv, fpscr"),
        (NOP, "nop"),
        (TBH, "tbh [pc, r0, lsl #1]"),
        (push(0b11), "push {r0, r1}"),
        (pop(0b11), "pop {r0, r1}"),
        (push(0x4ff0), "stmdb sp!, {r4, r5, r6, r7, r8, r9, sl, fp, lr}"),
        (pop(0x8ff0), "ldmia sp!, {r4, r5, r6, r7, r8, r9, sl, fp, pc}"),
        (add_wide(false, SP, SP, 20), "addw sp, sp, #20"),
        (add_wide(true, SP, SP, 20), "subw sp, sp, #20"),
    ];
    rest.into_iter().for_each(|(op, text)| listing.add(op, text.into()));
}

#[test]
#[ignore = "it needs arm-none-eabi-objdump"]
fn every_encoding_disassembles_to_what_it_stands_for() {
    let (mut listing, file) = (Listing::default(), tempfile::NamedTempFile::new().unwrap());
    branches_and_the_rest(&mut listing);
    data_processing(&mut listing);
    with_registers(&mut listing);
    std::fs::write(&file, &listing.bytes).unwrap();
    let mut objdump = Command::new("arm-none-eabi-objdump");
    objdump.args(["-D", "-z", "-b", "binary", "-m", "armv7e-m", "-M", "force-thumb"]).arg(file.path());
    let text = String::from_utf8(objdump.output().unwrap().stdout).unwrap();
    let mut found = vec![];
    for line in text.lines() {
        // The address, the halfwords, the mnemonic, the operands, and perhaps a comment.
        if let [_, _, mnemonic, rest @ ..] = &Vec::from_iter(line.split('\t'))[..] {
            let mnemonic = mnemonic.trim_end_matches(".w").trim_end_matches(".n");
            found.push(format!("{mnemonic} {}", rest.first().unwrap_or(&"")).trim().to_owned());
        }
    }
    assert_eq!(found.len(), listing.lines.len());
    found.iter().zip(&listing.lines).for_each(|(found, meant)| assert_eq!(found, meant));
    println!("objdump agrees on {} encodings.", found.len());
}
