// Describes a batch of subsets in rank order, one to a slot. In each buffer, field f of a slot is at f * stride + slot,
// so neighbouring invocations touch neighbouring words. src/arrangement/subsets-gpu.ts writes this struct.
struct Batch {
  slots: u32,
  stride: u32,
  // Always 2, as a loop's limit that a compiler cannot know.
  two: u32,
  // D again, as a loop's limit that a compiler cannot unroll.
  dimension: u32,
  // The subsets come in runs that share all but their `expanded` smallest elements.
  runs: u32,
  expanded: u32,
  rows: u32,
  // The number of the input's own hyperplanes, in a listing.
  input_rows: u32,
  // How many slots can be passed up, and how many chambers can be listed.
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

// Where the fields of the buffer `signs` start. The first is the slot's number of chambers, from canonical.wgsl. Then
// each 32 rows have two words from classify.wgsl: the rows that are surely above the slot's ray, and those that are
// tied.
const KEPT_AT = 0u;

fn above_at(word: u32) -> u32 {
  return (2u * word + 1u) * params.stride;
}

fn ties_at(word: u32) -> u32 {
  return (2u * word + 2u) * params.stride;
}
