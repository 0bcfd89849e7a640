// Lists the slots that the threads must settle. A count above the capacity tells the host to run the batch again.
struct Passed {
  count: atomic<u32>,
  slots: array<u32>,
}

@group(0) @binding(2) var<storage, read_write> passed: Passed;

// llvmpipe ends an invocation's loops after 65,535 turns in all. A slot that would need more than this goes to the
// host.
const MOST_TURNS = 8192u;

// In a listing, `chambers` places from `place` on were kept for the slot.
fn pass_up(slot: u32, place: u32, chambers: u32) {
  let index = atomicAdd(&passed.count, 1u);
  if index < params.pass_capacity {
    passed.slots[PASSED_WORDS * index] = slot;
    passed.slots[PASSED_WORDS * index + 1u] = place;
    passed.slots[PASSED_WORDS * index + 2u] = chambers;
  }
}
