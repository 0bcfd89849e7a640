// One pass of the prefix sum that puts a listing in rank order.
// include subsets/batch chambers/places shared/finish

fn threads() -> u32 {
  return tier_length(PASS + 1u);
}

fn run(block: u32, chunk: u32) {
  var total = 0u;
  for (var i = FAN * block; i < min(FAN * block + FAN, tier_length(PASS)); i++) {
    let own = offsets[tier_at(PASS) + i];
    offsets[tier_at(PASS) + i] = total;
    total += own;
  }
  offsets[tier_at(PASS + 1u) + block] = total;
}
