// Elimination modulo 2^32, which wrapping integers do exactly. A nonzero result proves that a minor is nonzero.
// A zero proves that it is a multiple of 2^32, and so zero if SMALL_MINORS holds.

alias Residues = array<u32, D>;

@group(0) @binding(3) var<storage> residues: array<u32>;

// Row h lies in the span of basis rows k + 1 and up exactly when it vanishes on vectors 0 to k.
var<private> vectors: array<Residues, D>;

fn on_vector(row: u32, k: u32) -> u32 {
  var sum = 0u;
  for (var c = 0u; c < D; c++) { // unroll
    sum += residues[row * D + c] * vectors[k][c];
  }
  return sum;
}

// Sets `vectors` from basis rows 1 and up, and returns whether those are independent.
// This is Bareiss's elimination, which divides each step by the pivot before it. An odd factor of that pivot can stay,
// since it turns nothing into zero. Each pivot is the entry with the fewest factors of 2, and the multipliers are
// shifted right by those, which leaves as many of their high bits unknown. Shifting left by the bits that were `lost`
// drops the unknown ones again, so that a row's product with a vector is a minor times an odd number.
fn flag_of(basis: array<u32, D>) -> bool {
  for (var k = 0u; k < D; k++) { // unroll
    for (var c = 0u; c < D; c++) { // unroll
      vectors[k][c] = u32(k == c);
    }
  }
  var lost = 0u;
  var independent = true;
  for (var step = 0u; step < D - 1u; step++) { // unroll
    let last = D - 1u - step;
    var along: Residues;
    var bits = 0u;
    for (var k = 0u; k < D - step; k++) { // unroll
      along[k] = on_vector(basis[last], k) << lost;
      bits |= along[k];
    }
    independent = independent && bits != 0u;
    let twos = countTrailingZeros(bits) & 31u;
    for (var k = 0u; k < D - step; k++) { // unroll
      along[k] >>= twos;
    }
    for (var k = 0u; k < D - 1u - step; k++) { // unroll
      let swap = (along[k] & 1u) == 1u;
      let held = along[k];
      along[k] = select(held, along[last], swap);
      along[last] = select(along[last], held, swap);
      for (var c = 0u; c < D; c++) { // unroll
        let entry = vectors[k][c];
        vectors[k][c] = select(entry, vectors[last][c], swap);
        vectors[last][c] = select(vectors[last][c], entry, swap);
      }
    }
    for (var c = 0u; c < D; c++) { // unroll
      for (var k = 0u; k < D - 1u - step; k++) { // unroll
        vectors[k][c] = along[last] * vectors[k][c] - along[k] * vectors[last][c];
      }
      vectors[last][c] <<= lost;
    }
    lost = twos;
  }
  for (var c = 0u; c < D; c++) { // unroll
    vectors[0][c] <<= lost;
  }
  return independent;
}
