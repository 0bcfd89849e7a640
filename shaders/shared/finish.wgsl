// Counts the invocations that ran to their end. The entry point, in main.wgsl, calls a kernel's `run` and then `finish`
// for the first `threads()` invocations, and the host accepts a batch only if the tally is the number that it
// dispatched.

// Counters are spread over cache lines, so that workgroups seldom contend for one.
@group(0) @binding(1) var<storage, read_write> tallies: array<atomic<u32>>;

// Once a driver has cut an invocation's loops short, it runs every later loop only once. This loop adds 1 in its second
// turn, so such an invocation is not counted. Every kernel's `params.two` is 2, which a compiler cannot know.
fn finish() {
  var turns = 0u;
  for (var i = 0u; i < params.two; i++) {
    turns += i;
  }
  tally(FINISHED, turns);
}
