// One level of a sphere decoder's tree: fixes four more spins of each node, and keeps the children within the limit.
// src/methods/sphere/tree.ts describes the nodes and the table, and derives the limit.
// include shared/finish

struct Expansion {
  // Always 2. It bounds the loop in shared/finish.wgsl, which a compiler must not be able to remove.
  two: u32,
  limit: f32,
  // For each level: the number of invocations, and the room for children.
  levels: array<vec4u, MOST_LEVELS>,
}

struct Node {
  spins: array<u32, SPIN_WORDS>,
  sum: f32,
}

@group(0) @binding(0) var<uniform> params: Expansion;
@group(0) @binding(2) var<storage> level: u32;
@group(0) @binding(3) var<storage> table: array<vec4i>;
@group(0) @binding(4) var<storage> parents: array<Node>;
@group(0) @binding(5) var<storage, read_write> children: array<Node>;
// How many children each level has. If that is more than its room, the host discards the batch.
@group(0) @binding(6) var<storage, read_write> counts: array<atomic<u32>>;

fn sum_of_child(parent_sum: f32, rows: vec4i) -> f32 {
  let floats = vec4f(rows);
  return parent_sum + dot(floats, floats);
}

fn expand(parent: u32) {
  let first_block = level * (level + 1u) / 2u;
  var rows = vec4i(0);
  for (var earlier = 0u; earlier < level; earlier++) {
    let choice = (parents[parent].spins[earlier / 8u] >> (4u * (earlier % 8u))) & 15u;
    rows += table[16u * (first_block + earlier) + choice];
  }

  let own = 16u * (first_block + level);
  let parent_sum = parents[parent].sum;
  var kept = 0u;
  for (var choice = 0u; choice < 16u; choice++) { // unroll
    kept |= select(0u, 1u << choice, sum_of_child(parent_sum, rows + table[own + choice]) <= params.limit);
  }
  if kept == 0u {
    return;
  }

  var place = atomicAdd(&counts[level], countOneBits(kept));
  for (; kept != 0u && place < params.levels[level].y; place++) {
    let choice = firstTrailingBit(kept);
    kept &= kept - 1u;
    for (var w = 0u; w < USED_WORDS; w++) { // unroll
      children[place].spins[w] = parents[parent].spins[w] | select(0u, choice << (4u * (level % 8u)), w == level / 8u);
    }
    children[place].sum = sum_of_child(parent_sum, rows + table[own + choice]);
  }
}

fn threads() -> u32 {
  return params.levels[level].x;
}

// The host does not know how many parents there are, so an invocation takes its share of them.
fn run(thread: u32, chunk: u32) {
  var count = 1u;
  if level > 0u {
    count = min(atomicLoad(&counts[level - 1u]), params.levels[level - 1u].y);
  }
  for (var parent = thread; parent < count; parent += threads()) {
    expand(parent);
  }
}
