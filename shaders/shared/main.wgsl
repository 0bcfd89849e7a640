// The entry point of every kernel. A workgroup adds up its own counts, and then updates each global counter once.
var<workgroup> subtotals: array<atomic<u32>, COUNTERS>;

fn tally(counter: u32, amount: u32) {
  atomicAdd(&subtotals[counter], amount);
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(local_invocation_index) member: u32) {
  if id.x < threads() {
    run(id.x, id.y);
    finish();
  }
  workgroupBarrier();
  if member < COUNTERS {
    let amount = atomicLoad(&subtotals[member]);
    if amount != 0u {
      atomicAdd(&tallies[(id.x / WORKGROUP) % STRIPES * COUNTERS + member], amount);
    }
  }
}
