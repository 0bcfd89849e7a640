// Every kernel's entry point, in main.wgsl, calls its `run` for the first `threads()` invocations, and then `finish`. The host
// accepts a batch only if the tally of those that finished is what it dispatched. A kernel's `params` has a field `two`.

// Counters are spread over cache lines, so that workgroups seldom contend for one.
@group(0) @binding(1) var<storage, read_write> tallies: array<atomic<u32>>;

// Once a driver has cut an invocation's loops short, it runs every later loop only once. This one shows that.
fn finish() {
  var turns = 0u;
  for (var i = 0u; i < params.two; i++) {
    turns += i;
  }
  tally(FINISHED, turns);
}
