// What the library sees of a GPU. Programs and batches are plain data, so the device can be in another process.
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
  /** Each runs the stage with this index, for `threads` invocations in x and `chunks` workgroups in y. */
  dispatches: { stage: number; threads: number; chunks: number; bind?: Record<string, string> }[];
}

export interface BatchResult {
  outputs: Record<string, Uint32Array>;
  /** By the host's clock. Batch sizes follow this time alone, since a device's timestamps cannot be trusted. */
  seconds: number;
  kernelSeconds: number;
  readbackSeconds: number;
  /** The host's time for writing the inputs and the commands. */
  encodeSeconds: number;
  /** The host's time for making buffers, which only a batch larger than all before it needs. */
  allocationSeconds: number;
}

/** What WebGPU says of an adapter and its driver, for a report. */
export interface DeviceDetails {
  info: Record<string, string>;
  limits: Record<string, number>;
}

export interface Gpu extends AdapterInfo {
  readonly details?: DeviceDetails;
  readonly lost: boolean;
  load(program: Program): Promise<void>;
  run(programId: number, batch: Batch): Promise<BatchResult>;
  unload(programId: number): void;
  /** Treats the device as lost. */
  abandon(): void;
}

export const WORKGROUP = 64;
/** The buffer `tallies` has this many copies of each counter, so that workgroups seldom contend for one. */
export const STRIPES = 4;
/** The counters in each stripe of `tallies`, and what they are for. Those from BY_FREE_ROWS on are a histogram. */
export const COUNTERS = 16;
export const COUNTER = { FINISHED: 0, LEFT_F32: 1, BY_FREE_ROWS: 2 } as const;

/** The compatibility-mode limit on one binding. */
export const MOST_BINDING_WORDS = 2 ** 25;

export function isSoftware(name: string): boolean {
  return /llvmpipe|lavapipe|softpipe|swiftshader|basic.render|\bwarp\b|software/i.test(name);
}
