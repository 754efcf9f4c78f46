//! The products that take the filter's time, in vector instructions chosen at run time.
//!
//! Each keeps a tile of three rows by three vectors in registers while it runs over the inner
//! dimension; a larger tile does not fit in AVX2's sixteen. The bodies are inlined into the
//! dispatcher, which is what compiles them for each instruction set.

use pulp::{Arch, Simd, WithSimd};

use super::reflect::reflect;
use super::{Block, Dense, Sparse};

/// The kernels for one instruction set.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Kernels(Arch);

impl Kernels {
    /// The widest instructions that this processor has, or plain arithmetic if `portable`.
    pub fn new(portable: bool) -> Self {
        Self(if portable { Arch::Scalar } else { Arch::new() })
    }

    /// Sets the three rows `band` to the block row `blocks` times `source`.
    pub fn multiply(self, band: &mut [f64], blocks: &[Block], source: &Dense) {
        self.0.dispatch(Multiply::<false> { band, blocks, source, columns: source.stride() });
    }

    /// Adds the block row `blocks` times `source` to the three rows `band`.
    pub fn multiply_add(self, band: &mut [f64], blocks: &[Block], source: &Dense) {
        self.0.dispatch(Multiply::<true> { band, blocks, source, columns: source.stride() });
    }

    /// `P ← F P Fᵀ` for a symmetric `P`. `scratch` has the same shape.
    pub fn congruence(self, f: &Sparse, p: &mut Dense, scratch: &mut Dense) {
        for row in 0..f.len() {
            self.multiply(scratch.band_mut(row), f.row(row), p);
        }
        reflect::<true>(self.0, scratch);
        for row in 0..f.len() {
            // Only the lower triangle.
            let columns = 3 * row + 3;
            self.0.dispatch(Multiply::<false> {
                band: p.band_mut(row),
                blocks: f.row(row),
                source: scratch,
                columns,
            });
        }
        reflect::<false>(self.0, p);
    }

    /// `P ← P − Uᵀ U` for a symmetric `P` of `size` rows, where `U` is the first `rank` rows of `u`.
    pub fn downdate(self, p: &mut Dense, size: usize, u: &Dense, rank: usize) {
        self.0.dispatch(Downdate { p, size, u: &u.all()[..rank * u.stride()] });
        reflect::<false>(self.0, p);
    }
}

/// `sums[r] += weights[r] * vectors` for each row `r` of a tile.
#[inline(always)]
fn accumulate<S: Simd, const WIDTH: usize>(
    simd: S,
    sums: &mut [[S::f64s; WIDTH]; 3],
    weights: &[f64],
    vectors: &[S::f64s],
) {
    let (weights, vectors) = (&weights[..3], &vectors[..WIDTH]);
    for r in 0..3 {
        let weight = simd.splat_f64s(weights[r]);
        for v in 0..WIDTH {
            sums[r][v] = simd.mul_add_e_f64s(weight, vectors[v], sums[r][v]);
        }
    }
}

struct Multiply<'a, const ADD: bool> {
    band: &'a mut [f64],
    blocks: &'a [Block],
    source: &'a Dense,
    /// The columns wanted. A few more may be computed.
    columns: usize,
}

impl<const ADD: bool> Multiply<'_, ADD> {
    #[inline(always)]
    fn tile<S: Simd, const WIDTH: usize>(&mut self, simd: S, at: usize) -> usize {
        let stride = self.source.stride() / S::F64_LANES;
        let (source, band) = (S::as_simd_f64s(self.source.all()).0, S::as_mut_simd_f64s(self.band).0);
        let mut sums = [[simd.splat_f64s(0.0); WIDTH]; 3];
        for block in self.blocks {
            let rows = &source[3 * block.column * stride + at..][..2 * stride + WIDTH];
            for (k, weights) in block.value.data.0.iter().enumerate() {
                accumulate(simd, &mut sums, weights, &rows[k * stride..]);
            }
        }
        for (r, sums) in sums.iter().enumerate() {
            for (entry, &sum) in band[r * stride + at..][..WIDTH].iter_mut().zip(sums) {
                *entry = if ADD { simd.add_f64s(*entry, sum) } else { sum };
            }
        }
        WIDTH
    }
}

impl<const ADD: bool> WithSimd for Multiply<'_, ADD> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        let (mut at, end) = (0, self.columns.div_ceil(S::F64_LANES));
        while at < end {
            at += match end - at {
                1 => self.tile::<S, 1>(simd, at),
                2 | 4 => self.tile::<S, 2>(simd, at),
                _ => self.tile::<S, 3>(simd, at),
            };
        }
    }
}

struct Downdate<'a> {
    p: &'a mut Dense,
    size: usize,
    u: &'a [f64],
}

impl Downdate<'_> {
    /// One panel of columns, from the diagonal down. The panel of `u` stays in the first cache.
    #[inline(always)]
    fn panel<S: Simd, const WIDTH: usize>(&mut self, simd: S, at: usize) -> usize {
        let (stride, first) = (self.p.stride(), at * S::F64_LANES);
        let last = first + WIDTH * S::F64_LANES;
        for row in (first / 3 * 3..self.size).step_by(3) {
            assert!(row + 3 <= stride && last <= stride, "checked once here, and so not in the inner loop");
            let mut sums = [[simd.splat_f64s(0.0); WIDTH]; 3];
            for u in self.u.chunks_exact(stride) {
                accumulate(simd, &mut sums, &u[row..row + 3], S::as_simd_f64s(&u[first..last]).0);
            }
            for (r, sums) in sums.iter().enumerate() {
                let entries = S::as_mut_simd_f64s(&mut self.p.all_mut()[(row + r) * stride..][first..last]).0;
                for (entry, &sum) in entries.iter_mut().zip(sums) {
                    *entry = simd.sub_f64s(*entry, sum);
                }
            }
        }
        WIDTH
    }
}

impl WithSimd for Downdate<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        let (mut at, end) = (0, self.size.div_ceil(S::F64_LANES));
        while at < end {
            at += if end - at >= 3 { self.panel::<S, 3>(simd, at) } else { self.panel::<S, 1>(simd, at) };
        }
    }
}
