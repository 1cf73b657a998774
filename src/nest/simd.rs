//! Runs a kernel compiled for the widest vector instructions that this processor has.

use pulp::{Arch, Simd, WithSimd};

/// Only what is inlined into `kernel` gains, so it and all that it calls must be `#[inline(always)]`.
///
/// `Arch::dispatch` takes a closure too, but calls it through a shim that is compiled for the oldest processors.
#[inline(always)]
pub(crate) fn vectorised<R>(kernel: impl FnOnce() -> R) -> R {
    struct Kernel<F>(F);

    impl<R, F: FnOnce() -> R> WithSimd for Kernel<F> {
        type Output = R;

        #[inline(always)]
        fn with_simd<S: Simd>(self, _: S) -> R {
            self.0()
        }
    }

    Arch::new().dispatch(Kernel(kernel))
}
