//! Runs a kernel compiled for the widest vector instructions that this processor has.
//!
//! Kernels use no fused or approximate operation, so that the instructions do not change what a counted search finds.

/// Evaluates `$kernel` with `$simd` as the proof of those instructions. Only what is inlined into it gains, so all that
/// it calls must be `#[inline(always)]`.
macro_rules! vectorised {
    ($simd:pat => $kernel:expr) => {
        fearless_simd::dispatch!(fearless_simd::Level::new(), $simd => $kernel)
    };
}

pub(crate) use vectorised;
