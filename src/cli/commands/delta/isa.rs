//! The names of the instruction sets, for `--isa`, JSON and Python.

use clap::ValueEnum;

use crate::tsp::Isa;

/// The aliases are what `info` prints.
#[derive(Clone, Copy, ValueEnum)]
pub enum Name {
    /// Only pointers, which every patcher knows
    #[value(alias = "null")]
    None,
    /// Thumb and Thumb-2, as on Cortex-M
    #[value(alias = "Thumb-2")]
    Thumb2,
    /// RISC-V of 32 or 64 bits
    #[value(alias = "RISC-V")]
    Riscv,
    /// AArch64
    #[value(alias = "AArch64")]
    Aarch64,
    /// x86-64
    #[value(name = "x86-64", alias = "x86_64")]
    X86_64,
}

impl Name {
    pub fn parse(text: &str) -> Option<Self> {
        Self::from_str(text, false).ok()
    }

    pub fn isa(self) -> Option<Isa> {
        match self {
            Self::None => None,
            Self::Thumb2 => Some(Isa::Thumb2),
            Self::Riscv => Some(Isa::RiscV),
            Self::Aarch64 => Some(Isa::Aarch64),
            Self::X86_64 => Some(Isa::X86_64),
        }
    }
}

/// The value of `--isa` that stands for `isa`.
pub fn flag_of(isa: Option<Isa>) -> String {
    let name = Name::value_variants().iter().find(|name| name.isa() == isa);
    name.and_then(Name::to_possible_value)
        .expect("each instruction set has a name")
        .get_name()
        .into()
}
