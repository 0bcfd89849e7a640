// A batch of subsets in rank order, one to a slot. Field f of a slot is at f * stride + slot,
// so neighbouring invocations touch neighbouring words. Written by src/arrangement/subsets-gpu.ts.
struct Batch {
  slots: u32,
  stride: u32,
  two: u32,
  // D again, as a loop's limit that a compiler cannot unroll.
  dimension: u32,
  // The subsets come in runs that share all but their `expanded` smallest elements.
  runs: u32,
  expanded: u32,
  rows: u32,
  // Rows in the table that a listing classifies.
  input_rows: u32,
  pass_capacity: u32,
  chamber_capacity: u32,
  // The value that a candidate must be able to reach.
  cutoff: f32,
  // No nonzero ratio of two minors is smaller than this. It is 0 unless the rows are small integers.
  gap: f32,
}

@group(0) @binding(0) var<uniform> params: Batch;

// WGSL fixes no rounding mode, so one operation may err by a whole unit in the last place.
const ROUNDOFF = 0x1p-23f;
// Above anything that flushing subnormals can lose.
const FLUSHED = 1e-30f;

// Where the fields of the buffer `signs` start: the slot's chambers, from canonical.wgsl, then each word's two vectors.
const KEPT_AT = 0u;

fn above_at(word: u32) -> u32 {
  return (2u * word + 1u) * params.stride;
}

fn ties_at(word: u32) -> u32 {
  return (2u * word + 2u) * params.stride;
}
