import type { AdapterInfo } from '../../types.js';

export type Words = Uint32Array | Int32Array | Float32Array;
export type Kernel = 'solve' | 'classify' | 'canonical' | 'chambers' | 'reconstruct' | 'thresholds' | 'regions';

/** A kernel with its WGSL constants. Its variables bind to the buffers of the same name, unless `bind` renames them. */
export interface Stage {
  kernel: Kernel;
  constants: Record<string, string>;
  bind?: Record<string, string>;
}

/** What stays the same for all batches of a job. */
export interface Program {
  id: number;
  stages: Stage[];
  tables: Record<string, Words>;
}

export interface Batch {
  inputs: Record<string, Words>;
  /** Sizes in words. Outputs start as zeros and are read back; scratch stays on the device. */
  outputs: Record<string, number>;
  scratch: Record<string, number>;
  /** Scratch that starts as zeros. */
  cleared?: Record<string, number>;
  /** Invocations in x, and workgroups in y, of stages by index. */
  dispatches: { stage: number; threads: number; chunks: number }[];
}

export interface BatchResult {
  outputs: Record<string, Uint32Array>;
  kernelSeconds: number;
  readbackSeconds: number;
  /** Spent on the CPU that drives the device: on every batch, and on buffers for one larger than all before. */
  encodeSeconds: number;
  allocationSeconds: number;
}

export interface Gpu extends AdapterInfo {
  readonly lost: boolean;
  load(program: Program): Promise<void>;
  run(programId: number, batch: Batch): Promise<BatchResult>;
  unload(programId: number): void;
}

export const WORKGROUP = 64;
export const STRIPES = 4;
export const STRIPE_WORDS = 16;
/** The counters in each stripe of `tallies`. */
export const COUNTERS = { FINISHED: 0, CHAMBERS: 1, LEFT_F32: 2 } as const;

/** The compatibility-mode limit on one binding. */
export const MOST_BINDING_WORDS = 2 ** 25;

export function isSoftware(name: string): boolean {
  return /llvmpipe|lavapipe|softpipe|swiftshader|basic.render|\bwarp\b|software/i.test(name);
}
