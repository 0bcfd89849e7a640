// Inverts a D × D system in f32, then proves how good the result is. Rows have entries of at most 1.

alias Vector = array<f32, D>;

// These are not passed by value, because copies of them make a compiler slow in high dimensions.
var<private> rows: array<Vector, D>;
// dual[k] is 1 on row k and 0 on the others. For a row h with entries of at most 1,
// the computed product of h and dual[k] is within dual_error[k] of the true one, if `proved`.
var<private> dual: array<Vector, D>;
var<private> dual_error: Vector;
var<private> proved: bool;

// The inverse's entries are minors divided by the product of the pivots. Elimination gives up when that product falls
// to this, so they stay well short of overflow.
const LEAST_PIVOT_PRODUCT = 1e-12f;

// The relative error of a term in a row's product with a vector. It covers the multiplication, D additions in any
// order, and the row's own rounding to f32.
const PRODUCT_ERROR = f32(D + 3u) * ROUNDOFF;

// With `complete`, row 0 is not given but chosen near the other rows' common ray, where it costs no accuracy.
fn invert(complete: bool) {
  for (var k = 0u; k < D; k++) { // unroll
    dual[k][k] = 1.0;
  }
  var pivots = 1.0;
  for (var step = 0u; step < D; step++) { // unroll
    let last = D - 1u - step;
    if complete && last == 0u {
      var largest = 1.0;
      for (var c = 0u; c < D; c++) { // unroll
        largest = max(largest, abs(dual[0][c]));
      }
      for (var c = 0u; c < D; c++) { // unroll
        rows[0][c] = dual[0][c] * (0.99 / largest);
      }
    }
    var along = Vector();
    for (var k = 0u; k < D; k++) { // unroll
      for (var c = 0u; c < D; c++) { // unroll
        along[k] += rows[last][c] * dual[k][c];
      }
    }
    for (var k = 0u; k < D - 1u - step; k++) { // unroll
      let swap = abs(along[k]) > abs(along[last]);
      let held = along[k];
      along[k] = select(held, along[last], swap);
      along[last] = select(along[last], held, swap);
      for (var c = 0u; c < D; c++) { // unroll
        let entry = dual[k][c];
        dual[k][c] = select(entry, dual[last][c], swap);
        dual[last][c] = select(dual[last][c], entry, swap);
      }
    }
    let usable = pivots * abs(along[last]) > LEAST_PIVOT_PRODUCT;
    pivots = select(0.0, pivots * abs(along[last]), usable);
    let scale = select(0.0, 1.0, usable) / select(1.0, along[last], usable);
    for (var c = 0u; c < D; c++) { // unroll
      dual[last][c] *= scale;
    }
    for (var k = 0u; k < D; k++) { // unroll
      if k != last {
        for (var c = 0u; c < D; c++) { // unroll
          dual[k][c] -= along[k] * dual[last][c];
        }
      }
    }
  }
  prove();
}

// Let V be the true inverse, W the computed one, and R = I − rows · W. Then V − W = W R + V R R, and in the 1-norm
// ‖V‖ ≤ 2 ‖W‖ once ‖R‖ ≤ 1/2. Nothing is assumed about how W was found.
fn prove() {
  var norms = Vector();
  var widest = 0.0;
  for (var k = 0u; k < D; k++) { // unroll
    for (var c = 0u; c < D; c++) { // unroll
      norms[k] += abs(dual[k][c]);
    }
    widest = max(widest, norms[k]);
  }
  var first_order = Vector();
  var residuals = Vector();
  var worst = 0.0;
  for (var k = 0u; k < D; k++) { // unroll
    for (var i = 0u; i < D; i++) { // unroll
      var sum = -f32(i == k);
      var size = f32(i == k);
      for (var c = 0u; c < D; c++) { // unroll
        let term = rows[i][c] * dual[k][c];
        sum += term;
        size += abs(term);
      }
      // Bounds entry (i, k) of R. A residual of 1 already fails the proof, and a larger one could overflow below.
      let residual = min(1.0, abs(sum) + PRODUCT_ERROR * size + FLUSHED * (1.0 + widest));
      first_order[k] += norms[i] * residual;
      residuals[k] += residual;
    }
    worst = max(worst, residuals[k]);
  }
  for (var k = 0u; k < D; k++) { // unroll
    // The terms bound column k of W R, column k of V R R, and the rounding of the product with h. The last factor
    // covers the rounding of the bound itself.
    dual_error[k] = (first_order[k] + 2.0 * widest * worst * residuals[k] + PRODUCT_ERROR * norms[k]) * 1.001;
  }
  // This is under 1/2 by more than the rounding of `worst`.
  proved = worst < 0.499;
}
