//! The public names of the back ends.

/// An instruction set for the inner loops. All of them give the same results.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Backend {
    /// Plain integer code, available everywhere.
    Portable,
    /// AVX2, with BMI 1 and 2.
    Avx2,
    /// AVX-512 F, BW and DQ.
    Avx512,
    /// NEON on little-endian AArch64.
    Neon,
}
