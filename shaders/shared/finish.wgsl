// Every kernel ends with `finish`, and the host accepts a batch only if the tally is what it dispatched.
// A kernel that includes this declares `params` with a field `two`.

// Counters are spread over cache lines, so that workgroups seldom contend for one.
@group(0) @binding(1) var<storage, read_write> tallies: array<atomic<u32>>;

fn tally(counter: u32, thread: u32, amount: u32) {
  atomicAdd(&tallies[(thread / WORKGROUP) % STRIPES * STRIPE_WORDS + counter], amount);
}

// Once a driver has cut an invocation's loops short, it runs every later loop only once. This one shows that.
fn finish(thread: u32) {
  var turns = 0u;
  for (var i = 0u; i < params.two; i++) {
    turns += i;
  }
  tally(FINISHED, thread, turns);
}
