// A batch of subsets with consecutive ranks, one to a slot. Field f of a slot is at f * stride + slot,
// so neighbouring invocations touch neighbouring words. Written by src/arrangement/subsets-gpu.ts.
struct Batch {
  slots: u32,
  stride: u32,
  two: u32,
  // Among the subsets that share `prefix`.
  first_rank: u32,
  // How many of the smallest elements the rank decides.
  expanded: u32,
  rows: u32,
  // Rows in the table that a listing classifies.
  input_rows: u32,
  pass_capacity: u32,
  chamber_capacity: u32,
  // The value that a candidate must be able to reach.
  goal: f32,
  // No nonzero ratio of two minors is smaller than this. It is 0 unless the rows are small integers.
  gap: f32,
  prefix: array<vec4u, 4>,
}

@group(0) @binding(0) var<uniform> params: Batch;

// WGSL fixes no rounding mode, so one operation may err by a whole unit in the last place.
const ROUNDOFF = 0x1p-23f;
// Above anything that flushing subnormals can lose.
const FLUSHED = 1e-30f;

// Where the fields of the buffer `signs` start: whether canonical.wgsl kept the slot, then each word's two vectors.
const KEPT_AT = 0u;

fn above_at(word: u32) -> u32 {
  return (2u * word + 1u) * params.stride;
}

fn ties_at(word: u32) -> u32 {
  return (2u * word + 2u) * params.stride;
}
