// Proves rows dependent when their minors may pass 2^32: a minor that is a multiple of 2^32 and of PRIMES primes is
// zero, since the host chooses enough primes for their product to pass every minor.
// The primes go four at a time, as the lanes of a vector. src/arrangement/residues.ts lays them out.

const NO_ROW = 0xffffffffu;

fn prime_entries(group: u32, at: u32) -> vec4u {
  let span = params.rows * D + 2u;
  let first = params.rows * D + 4u * group * span + at;
  return vec4u(residues[first], residues[first + span], residues[first + 2u * span], residues[first + 3u * span]);
}

// Whether the rows, apart from any NO_ROW, are dependent modulo every prime. Elimination multiplies whole rows by
// nonzero numbers, Montgomery's 2^-16 among them, which changes no rank.
fn is_dependent(chosen: array<u32, D>) -> bool {
  var proved = PRIMES > 0u;
  for (var group = 0u; group < PRIMES / 4u; group++) {
    let prime = prime_entries(group, 0u);
    let factor = prime_entries(group, 1u);
    var rows: array<array<vec4u, D>, D>;
    for (var k = 0u; k < D; k++) { // unroll
      for (var c = 0u; c < D; c++) { // unroll
        rows[k][c] = select(prime_entries(group, 2u + min(chosen[k], params.rows - 1u) * D + c), vec4u(), chosen[k] == NO_ROW);
      }
    }
    var dependent = vec4(false);
    for (var k = 0u; k < D; k++) { // unroll
      var pivot = vec4u();
      var along = array<vec4u, D>();
      for (var c = 0u; c < D; c++) { // unroll
        let first = (pivot == vec4u()) & (rows[k][c] != vec4u());
        pivot = select(pivot, rows[k][c], first);
        for (var later = k + 1u; later < D; later++) { // unroll
          along[later] = select(along[later], rows[later][c], first);
        }
      }
      dependent |= (pivot == vec4u()) & vec4(chosen[k] != NO_ROW);
      for (var later = k + 1u; later < D; later++) { // unroll
        for (var c = 0u; c < D; c++) { // unroll
          // Primes are under 2^15, so this is under 2^31. Montgomery's reduction adds a multiple of the prime that
          // clears the low 16 bits, and leaves less than twice the prime. A subtraction that wraps round loses the
          // `min`.
          let sum = max(pivot, vec4u(1u)) * rows[later][c] + (prime - along[later]) * rows[k][c];
          let reduced = (sum + ((sum * factor) & vec4u(0xffffu)) * prime) >> vec4u(16u);
          rows[later][c] = min(reduced, reduced - prime);
        }
      }
    }
    proved = proved & all(dependent);
  }
  return proved;
}
