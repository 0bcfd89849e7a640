// Reads the basis of each slot, which solve.wgsl wrote. Fields 1 and up are the subset's rows, in rising order. A
// chamber's basis starts with row 0, which need not be stored, so field 0 holds its number of free rows instead, or
// UNSURE.
@group(0) @binding(4) var<storage, read_write> bases: array<u32>;

// Stands for an answer that the arithmetic could not prove.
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
