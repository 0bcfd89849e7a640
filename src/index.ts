// The public functions, which are the same in Node and in a browser.
import { platform } from './backends/platform.js';
import type { AdapterInfo } from './types.js';

export { FAMILIES, family, type Family } from './arrangement/families.js';
export { GpuError, InputError, InternalError } from './errors.js';
export { inFileTerms } from './formats/file-terms.js';
export { numericColumns, previewTable, parseArrangement, parseProblem, parseZonotope } from './formats/read.js';
export type { Format, ReadOptions, TablePreview } from './formats/read.js';
export { annotate, apply, explain, type Explanation } from './jobs/answers.js';
export { chamberBatches, chambers, zonotopeVertices } from './jobs/chambers.js';
export { characteristic, countChambers, surveyChambers } from './jobs/count.js';
export { fit, type Fit } from './objectives/statistics/fit.js';
export { merge } from './jobs/merge.js';
export { solve } from './jobs/solve.js';
export { zonotopeEquations, zonotopeFacets, zonotopeVolume } from './jobs/zonotope.js';
export type * from './types.js';

/** The WebGPU adapters that can be used here, hardware first. The option `adapter` takes an index or part of a name. */
export function adapters(): Promise<AdapterInfo[]> {
  return platform.adapters();
}
