// A slot's rows in rising order, as solve.wgsl left them. Entry 0 is always row 0, which only chambers use,
// so field 0 holds the number of free rows instead.
@group(0) @binding(4) var<storage, read_write> bases: array<u32>;

const UNSURE = 0xffffffffu;

fn basis_of(slot: u32) -> array<u32, D> {
  var basis = array<u32, D>();
  for (var k = 1u; k < D; k++) { // unroll
    basis[k] = bases[k * params.stride + slot];
  }
  return basis;
}

// The bits of one word of a sign vector that belong to rows below `limit`.
fn bits_below(limit: u32, word: u32) -> u32 {
  let count = limit - min(limit, 32u * word);
  return select((1u << count) - 1u, 0xffffffffu, count >= 32u);
}
