//! Transposing a square matrix in place, four rows by four columns at a time.

use pulp::Arch;

use super::Dense;

type Tile = [[f64; 4]; 4];

/// Four rows, each as groups of four numbers.
type Rows<'a> = [&'a mut [[f64; 4]]; 4];

/// Copies a square matrix's lower triangle over its upper one, or with `SWAP` transposes it.
pub(super) fn reflect<const SWAP: bool>(arch: Arch, matrix: &mut Dense) {
    match arch {
        #[cfg(target_arch = "x86_64")]
        Arch::V3(simd) => with_avx::<SWAP>(simd, matrix),
        #[cfg(target_arch = "x86_64")]
        Arch::V4(simd) => with_avx::<SWAP>(*simd, matrix),
        _ => by_tiles::<SWAP>(matrix, |tile| std::array::from_fn(|row| tile.map(|quad| quad[row]))),
    }
}

/// The compiler does not find these eight shuffles by itself.
#[cfg(target_arch = "x86_64")]
fn with_avx<const SWAP: bool>(simd: pulp::x86::V3, matrix: &mut Dense) {
    let avx = simd.avx;
    simd.vectorize(
        #[inline(always)]
        || {
            by_tiles::<SWAP>(
                matrix,
                #[inline(always)]
                |tile| {
                    let [a, b, c, d] = pulp::cast(tile);
                    let (even, odd) = (
                        [avx._mm256_unpacklo_pd(a, b), avx._mm256_unpacklo_pd(c, d)],
                        [avx._mm256_unpackhi_pd(a, b), avx._mm256_unpackhi_pd(c, d)],
                    );
                    pulp::cast([
                        avx._mm256_permute2f128_pd::<0x20>(even[0], even[1]),
                        avx._mm256_permute2f128_pd::<0x20>(odd[0], odd[1]),
                        avx._mm256_permute2f128_pd::<0x31>(even[0], even[1]),
                        avx._mm256_permute2f128_pd::<0x31>(odd[0], odd[1]),
                    ])
                },
            );
        },
    );
}

#[inline(always)]
fn by_tiles<const SWAP: bool>(matrix: &mut Dense, transpose: impl Fn(Tile) -> Tile) {
    let tiles = matrix.stride() / 4;
    let quads = matrix.all_mut().as_chunks_mut::<4>().0;
    for i in 0..tiles {
        let (above, rest) = quads.split_at_mut(4 * i * tiles);
        let mut band = four_rows(rest, tiles);
        for (j, earlier) in above.chunks_exact_mut(4 * tiles).enumerate() {
            let mut earlier = four_rows(earlier, tiles);
            let lower = transpose(read(&band, j));
            if SWAP {
                write(&mut band, j, transpose(read(&earlier, i)));
            }
            write(&mut earlier, i, lower);
        }
        let mut diagonal = transpose(read(&band, i));
        if !SWAP {
            (1..4).for_each(|row| diagonal[row][..row].copy_from_slice(&band[row][i][..row]));
        }
        write(&mut band, i, diagonal);
    }
}

#[inline(always)]
fn four_rows(quads: &mut [[f64; 4]], length: usize) -> Rows<'_> {
    let (a, rest) = quads.split_at_mut(length);
    let (b, rest) = rest.split_at_mut(length);
    let (c, rest) = rest.split_at_mut(length);
    [a, b, c, &mut rest[..length]]
}

#[inline(always)]
fn read(rows: &Rows<'_>, at: usize) -> Tile {
    [rows[0][at], rows[1][at], rows[2][at], rows[3][at]]
}

#[inline(always)]
fn write(rows: &mut Rows<'_>, at: usize, tile: Tile) {
    for (row, quad) in rows.iter_mut().zip(tile) {
        row[at] = quad;
    }
}
