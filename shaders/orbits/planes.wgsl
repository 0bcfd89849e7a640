// Describes a batch of planes, the flats of corank 3, for the four kernels of this folder. They run in the order restrict,
// lines, shares and points, each with an invocation for every plane and hyperplane.
// src/arrangement/orbits/planes-gpu.ts writes these buffers.
struct PlaneBatch {
  planes: u32,
  // Always 2, as a loop's limit that a compiler cannot know.
  two: u32,
}

struct Plane {
  // Where its record starts. src/arrangement/orbits/flats.ts describes a record.
  start: u32,
  // Three vectors that span it, modulo the prime.
  basis: array<array<u32, D>, 3>,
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
}

struct Totals {
  lines: atomic<u32>,
  // For each modulus, the weight of the plane's lines and that of its points, as sums of residues.
  line_weights: array<atomic<u32>, MODULI>,
  point_weights: array<atomic<u32>, MODULI>,
}

struct Results {
  chosen: atomic<u32>,
  // How many crossings the chosen lines have, for the statistics, in units of 64.
  work: atomic<u32>,
  planes: array<Totals>,
}

@group(0) @binding(0) var<uniform> params: PlaneBatch;
// The job's tables, one after another. Each starts at the constant that ends in _AT.
@group(0) @binding(2) var<storage> tables: array<u32>;
@group(0) @binding(3) var<storage> planes: array<Plane>;
@group(0) @binding(4) var<storage> records: array<u32>;
@group(0) @binding(5) var<storage, read_write> traces: array<Trace>;
// Each plane's lines: the packed line, and its leader. The kernel `shares` replaces the leader by the length of its list.
@group(0) @binding(6) var<storage, read_write> lines: array<vec2u>;
@group(0) @binding(7) var<storage, read_write> chosen: array<Chosen>;
@group(0) @binding(8) var<storage, read_write> results: Results;

const NONE = 0xffffffffu;

fn threads() -> u32 {
  return params.planes * HYPERPLANES;
}

// A line's coordinates are residues of 14 bits, and the first that is not 0 is 1.
fn pack(line: vec3u) -> u32 {
  return (line.x << 28u) | (line.y << 14u) | line.z;
}

fn unpack(line: u32) -> vec3u {
  return vec3u(line >> 28u, (line >> 14u) & 0x3fffu, line & 0x3fffu);
}

fn size_of(plane: u32) -> u32 {
  return records[planes[plane].start];
}

fn member_of(plane: u32, place: u32) -> u32 {
  return records[planes[plane].start + 1u + MODULI + place];
}

// What one hyperplane adds to another's colour. The table has a byte for each pair.
fn pair_colour(first: u32, second: u32) -> u32 {
  let at = first * PAIR_STRIDE + second;
  return (tables[PAIRS_AT + at / 4u] >> (8u * (at % 4u))) & 0xffu;
}
