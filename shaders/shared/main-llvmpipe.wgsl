// The entry point of every kernel on llvmpipe, which updates the global counters directly. The barrier in main.wgsl
// would make llvmpipe run the whole kernel as coroutines, at half the speed, and its few threads seldom contend.
var<private> stripe: u32;

fn tally(counter: u32, amount: u32) {
  atomicAdd(&tallies[stripe * COUNTERS + counter], amount);
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  stripe = (id.x / WORKGROUP) % STRIPES;
  if id.x < threads() {
    run(id.x, id.y);
    finish();
  }
}
