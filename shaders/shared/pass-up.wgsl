// Slots that the host must settle. A count above the capacity is the overflow flag.
struct Passed {
  count: atomic<u32>,
  slots: array<u32>,
}

@group(0) @binding(2) var<storage, read_write> passed: Passed;

fn pass_up(slot: u32) {
  let index = atomicAdd(&passed.count, 1u);
  if index < params.pass_capacity {
    passed.slots[index] = slot;
  }
}
