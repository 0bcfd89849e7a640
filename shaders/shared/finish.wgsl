// The entry point of every kernel. It calls the kernel's `run` for the first `threads()` invocations, and the host
// accepts a batch only if the tally of those that finished is what it dispatched. A kernel's `params` has a field `two`.

// A workgroup adds up its own counts first. Its one update of each counter is spread over cache lines.
@group(0) @binding(1) var<storage, read_write> tallies: array<atomic<u32>>;
var<workgroup> subtotals: array<atomic<u32>, COUNTERS>;

fn tally(counter: u32, amount: u32) {
  atomicAdd(&subtotals[counter], amount);
}

// Once a driver has cut an invocation's loops short, it runs every later loop only once. This one shows that.
fn finish() {
  var turns = 0u;
  for (var i = 0u; i < params.two; i++) {
    turns += i;
  }
  tally(FINISHED, turns);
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
