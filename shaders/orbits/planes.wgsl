// Describes a batch of planes, the flats of corank 3, for the four kernels of this folder. They run in the order restrict,
// lines, shares and points. src/arrangement/orbits/planes-gpu.ts writes these buffers.
struct PlaneBatch {
  planes: u32,
  // For how many chosen lines, and how many blocks of buckets, the batch has room.
  chosen: u32,
  blocks: u32,
  // Always 2, as a loop's limit that a compiler cannot know.
  two: u32,
}

// What the kernels work out for one hyperplane in one plane.
struct Trace {
  // The line that it cuts out of the plane, as `pack` writes it. It is 0 if the hyperplane holds the plane.
  line: u32,
  // Its own colour, and what the plane's hyperplanes add to that.
  colour: u32,
  // The hyperplanes of one line are a list, whose head and length stand with the first of them to arrive, its leader.
  next: u32,
  first: atomic<u32>,
  added: atomic<u32>,
  // Two slots of the plane's hash table of leaders.
  slots: array<atomic<u32>, 2>,
}

// A line that has a share of its plane's weight.
struct Chosen {
  // The plane's number times HYPERPLANES, plus the line's.
  line: u32,
  // The share's numerator, and above it its denominator.
  share: u32,
  // The first of its blocks of buckets.
  block: u32,
}

struct Totals {
  lines: atomic<u32>,
  chosen: atomic<u32>,
  // For each modulus, the weight of the plane's lines and that of its points, as sums of residues.
  line_weights: array<atomic<u32>, MODULI>,
  point_weights: array<atomic<u32>, MODULI>,
}

struct Results {
  // How many lines are chosen, and how many blocks they need. If there is not room for both, the host discards the batch.
  chosen: atomic<u32>,
  blocks: atomic<u32>,
  planes: array<Totals>,
}

@group(0) @binding(0) var<uniform> params: PlaneBatch;
// The job's tables, one after another. Each starts at the constant that ends in _AT.
@group(0) @binding(2) var<storage> tables: array<u32>;
// For each plane, where its record starts in this buffer, and three vectors that span it. Then come the records, which
// src/arrangement/orbits/flats.ts describes.
@group(0) @binding(3) var<storage> planes: array<u32>;
@group(0) @binding(4) var<storage, read_write> buckets: array<u32>;
@group(0) @binding(5) var<storage, read_write> traces: array<Trace>;
// Each plane's lines: the packed line, and its leader. The kernel `shares` replaces the leader by the length of its list.
@group(0) @binding(6) var<storage, read_write> lines: array<vec2u>;
@group(0) @binding(7) var<storage, read_write> chosen: array<Chosen>;
@group(0) @binding(8) var<storage, read_write> results: Results;

const NONE = 0xffffffffu;

// A line's coordinates are residues of 14 bits, and the first that is not 0 is 1.
fn pack(line: vec3u) -> u32 {
  return (line.x << 28u) | (line.y << 14u) | line.z;
}

fn unpack(line: u32) -> vec3u {
  return vec3u(line >> 28u, (line >> 14u) & 0x3fffu, line & 0x3fffu);
}

fn record_of(plane: u32) -> u32 {
  return planes[plane * (1u + 3u * D)];
}

// One coordinate of each of the three vectors that span a plane.
fn basis_of(plane: u32, coordinate: u32) -> vec3u {
  let at = plane * (1u + 3u * D) + 1u + coordinate;
  return vec3u(planes[at], planes[at + D], planes[at + 2u * D]);
}

fn size_of(plane: u32) -> u32 {
  return planes[record_of(plane)];
}

// Where the plane's hyperplanes start and end in `planes`.
fn members_of(plane: u32) -> vec2u {
  let record = record_of(plane);
  return vec2u(0u, planes[record]) + record + 1u + MODULI;
}

// What one hyperplane adds to another's colour. The table has a byte for each pair.
fn pair_colour(first: u32, second: u32) -> u32 {
  let at = first * PAIR_STRIDE + second;
  return (tables[PAIRS_AT + at / 4u] >> (8u * (at % 4u))) & 0xffu;
}

// A line has a bucket for each residue and one for infinity, or else enough to leave a hash table half empty.
fn bucket_count(line_count: u32) -> u32 {
  return min(PRIME + 1u, 2u * line_count);
}

fn block_count(line_count: u32) -> u32 {
  return (bucket_count(line_count) + BLOCK - 1u) / BLOCK;
}
