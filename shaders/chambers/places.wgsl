// Finds where each slot's chambers go in a listing. Tier 0 of `offsets` is their numbers, which canonical.wgsl writes.
// Each pass of offsets.wgsl turns one tier into running totals within blocks of FAN, and their sums into the next tier.
@group(0) @binding(9) var<storage, read_write> offsets: array<u32>;

fn tier_length(tier: u32) -> u32 {
  let span = array(1u, FAN, FAN * FAN, FAN * FAN * FAN)[tier];
  return (params.slots + span - 1u) / span;
}

fn tier_at(tier: u32) -> u32 {
  return array(0u, params.slots, 2u * params.slots, 3u * params.slots)[tier];
}

fn place_of(slot: u32) -> u32 {
  return offsets[slot] + offsets[tier_at(1u) + slot / FAN] + offsets[tier_at(2u) + slot / (FAN * FAN)];
}
