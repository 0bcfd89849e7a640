import type { AdapterInfo } from '../../types.js';

export type Words = Uint32Array | Int32Array | Float32Array;

/** A kernel with its WGSL constants. Its variables bind to the buffers of the same name, unless `bind` renames them. */
export interface Stage {
  kernel: string;
  /** A number is a `u32`, and a string is WGSL. */
  constants: Record<string, number | boolean | string>;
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
  /** Scratch to read back as earlier batches left it. It keeps its contents as long as its size does not grow. */
  kept?: Record<string, number>;
  /** Invocations in x, and workgroups in y, of stages by index. */
  dispatches: { stage: number; threads: number; chunks: number; bind?: Record<string, string> }[];
}

export interface BatchResult {
  outputs: Record<string, Uint32Array>;
  /** By the host's clock. Only this steers anything, since a device's timestamps may be anything. */
  seconds: number;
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
  /** Treats the device as lost. */
  abandon(): void;
}

export const WORKGROUP = 64;
export const STRIPES = 4;
/** The counters in each stripe of `tallies`, and what they are for. Those from BY_FREE_ROWS on are a histogram. */
export const COUNTERS = 16;
export const COUNTER = { FINISHED: 0, LEFT_F32: 1, BY_FREE_ROWS: 2 } as const;

/** The compatibility-mode limit on one binding. */
export const MOST_BINDING_WORDS = 2 ** 25;

export function isSoftware(name: string): boolean {
  return /llvmpipe|lavapipe|softpipe|swiftshader|basic.render|\bwarp\b|software/i.test(name);
}
