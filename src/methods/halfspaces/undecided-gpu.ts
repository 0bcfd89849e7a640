// Prepares the rows for shaders/halfspaces/undecided.wgsl.
import type { Gpu } from '../../backends/gpu/protocol.js';
import { powerOfTwo } from '../../exact/float.js';
import type { DeviceBound } from '../boxes/index.js';
import type { Faces } from './faces.js';

/** A whole weight up to this is exact in f32, and a chunk of 256 of them adds up to less than 2^31. */
const MOST_WEIGHT = 2 ** 22;
/** Cells go to the threads once about this many rows are undecided, or this share of them. */
const FEW_ROWS = 4;
const FEW_SHARE = { software: 2 ** -9, hardware: 2 ** -13 };

/** How shaders/halfspaces/undecided.wgsl bounds cells. Weights that are not whole after scaling are rounded up. */
export function undecidedOnDevice(
  { rows, weights, width, size, trees, allowance }: Faces,
  { software }: Gpu,
): DeviceBound {
  const scale = powerOfTwo(Math.floor(Math.log2(MOST_WEIGHT / weights.reduce((a, b) => Math.max(a, b)))) - 1);
  const stride = 4 * Math.ceil((width + 1) / 4);
  const items = new Float32Array(size * stride);
  for (let i = 0; i < size; i++) {
    items.set(rows.subarray(i * width, (i + 1) * width), i * stride);
    items[i * stride + width] = Math.ceil(weights[i] * scale);
  }
  const share = Math.max(FEW_ROWS / size, FEW_SHARE[software ? 'software' : 'hardware']);
  const [tree] = trees;
  return {
    stage: { kernel: 'undecided', constants: {}, bind: { entries: 'items' } },
    items,
    itemCount: size,
    scale,
    terms: Array.from({ length: width }, () => ({ slope: 0, bend: 0, error: 0, variance: 0, origin: 0 })),
    lastDepth: tree.firstDepth(
      (depth) => depth > 0 && tree.radii[depth].reduce((a, b) => a + b) / Math.sqrt(width) < share,
    ),
    fields: () => ({ base: allowance * scale, spread: 0, width: 0 }),
  };
}
