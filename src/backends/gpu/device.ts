// Compiles kernels and runs their batches through WebGPU, and turns every failure of the device into a GpuError.
import { GpuError, messageOf } from '../../errors.js';
import type { AdapterInfo } from '../../types.js';
import {
  isSoftware,
  WORKGROUP,
  type Batch,
  type BatchResult,
  type DeviceDetails,
  type Gpu,
  type Program,
  type Stage,
} from './protocol.js';
import { assemble, bindingsOf, type Binding } from './wgsl.js';

// The specification's flag values. In Node their names are not global unless the caller made them so.
const USAGE = { MAP_READ: 1, COPY_SRC: 4, COPY_DST: 8, UNIFORM: 64, STORAGE: 128, QUERY_RESOLVE: 512 };
const MAP_MODE_READ = 1;
const COMPUTE_STAGE = 4;
const TIMESTAMP_BYTES = 16;
/** What is read back starts with two timestamps and the batch's serial number. */
const HEADER_BYTES = TIMESTAMP_BYTES + 8;

const REPORTED_LIMITS = [
  'maxBufferSize',
  'maxStorageBufferBindingSize',
  'maxStorageBuffersPerShaderStage',
  'maxComputeInvocationsPerWorkgroup',
  'maxComputeWorkgroupStorageSize',
  'maxComputeWorkgroupsPerDimension',
] as const;

interface Pipeline {
  pipeline: GPUComputePipeline;
  layout: GPUBindGroupLayout;
  bindings: Binding[];
}

interface Loaded {
  stages: (Stage & Pipeline)[];
  /** Batches run in order, so all of them share these. */
  buffers: Map<string, GPUBuffer>;
  /** Buffers for reading back that no batch is using. */
  staging: GPUBuffer[];
}

export function adapterInfo(info: GPUAdapterInfo | undefined): AdapterInfo {
  // Browsers give a number for the device, or nothing.
  const words = info?.device && !info.device.startsWith('0x') ? [info.device] : [info?.vendor, info?.architecture];
  // Deno gives numbers for both.
  if (/^\d+$/.test(words.join('')) && info?.description) words.splice(0, Infinity, info.description);
  const name = words.filter(Boolean).join(' ').replace(/-+$/, '') || 'unnamed adapter';
  return { name, software: Boolean(info?.isFallbackAdapter) || isSoftware(`${name} ${info?.description}`) };
}

function detailsOf({ info, limits, features }: GPUAdapter): DeviceDetails {
  const { vendor = '', architecture = '', device = '', description = '' } = info ?? {};
  const ofCompute = [...features].filter((name) => /timestamp|subgroups|f16|core/.test(name)).sort();
  return {
    info: { vendor, architecture, device, driver: description, features: ofCompute.join(', ') },
    limits: Object.fromEntries(REPORTED_LIMITS.map((name) => [name, limits[name]])),
  };
}

export async function openDevice(adapter: GPUAdapter): Promise<DeviceGpu> {
  const requiredFeatures = (['timestamp-query'] as const).filter((feature) => adapter.features.has(feature));
  return new DeviceGpu(await adapter.requestDevice({ requiredFeatures }), adapter.info, detailsOf(adapter));
}

/** Runs batches on a GPUDevice of this thread. */
export class DeviceGpu implements Gpu {
  readonly name: string;
  readonly software: boolean;
  lost = false;
  private readonly pipelines = new Map<string, Promise<Pipeline>>();
  private readonly programs = new Map<number, Loaded>();
  private readonly timestamps?: { querySet: GPUQuerySet; resolved: GPUBuffer };
  private lastFinish = 0;
  private lastSerial = 0;

  constructor(
    private readonly device: GPUDevice,
    info: GPUAdapterInfo | undefined = device.adapterInfo,
    readonly details?: DeviceDetails,
  ) {
    ({ name: this.name, software: this.software } = adapterInfo(info));
    void device.lost.then(() => (this.lost = true));
    if (device.features.has('timestamp-query')) {
      this.timestamps = {
        querySet: device.createQuerySet({ type: 'timestamp', count: 2 }),
        resolved: device.createBuffer({ size: TIMESTAMP_BYTES, usage: USAGE.QUERY_RESOLVE | USAGE.COPY_SRC }),
      };
    }
  }

  async load({ id, stages, tables }: Program): Promise<void> {
    const loaded: Loaded = { stages: [], buffers: new Map(), staging: [] };
    this.programs.set(id, loaded);
    loaded.stages = await Promise.all(stages.map(async (stage) => ({ ...stage, ...(await this.compile(stage)) })));
    if (this.programs.has(id)) await this.checked(() => this.write(loaded, tables));
  }

  unload(programId: number): void {
    const loaded = this.programs.get(programId);
    this.programs.delete(programId);
    for (const buffer of [...(loaded?.buffers.values() ?? []), ...(loaded?.staging ?? [])]) buffer.destroy();
  }

  abandon(): void {
    this.lost = true;
  }

  async run(programId: number, batch: Batch): Promise<BatchResult> {
    const loaded = this.programs.get(programId);
    if (!loaded) throw new GpuError('the job was closed');
    const began = performance.now();
    this.lastSerial++;
    const serial = this.lastSerial >>> 0;
    const wanted = { ...batch.outputs, ...batch.kept };
    const bytes = HEADER_BYTES + 4 * Object.values(wanted).reduce((sum, words) => sum + words, 0);
    let allocated = began;
    let submitted = began;
    const staging = await this.checked(async () => {
      const buffer = this.stagingFor(loaded, bytes);
      for (const [name, words] of Object.entries({ ...batch.outputs, ...batch.scratch }))
        this.reserve(loaded, name, words);
      allocated = performance.now();
      const commands = this.encode(
        loaded,
        { ...batch, inputs: { ...batch.inputs, serial: Uint32Array.of(serial) } },
        buffer,
      );
      submitted = performance.now();
      this.device.queue.submit([commands]);
      await buffer.mapAsync(MAP_MODE_READ, 0, bytes);
      return buffer;
    });
    const finished = performance.now();
    const waited = finished - Math.max(submitted, this.lastFinish);
    this.lastFinish = finished;

    const data = staging.getMappedRange(0, bytes).slice(0);
    staging.unmap();
    if (this.programs.has(programId)) loaded.staging.push(staging);
    else staging.destroy();
    // A submission that was killed may pass as a success, and leave an earlier batch's plausible output. Its last
    // command copies the serial number, so the right number shows that it ran.
    if (new Uint32Array(data, TIMESTAMP_BYTES, 1)[0] !== serial) throw new GpuError('the device did not run a batch');
    let offset = HEADER_BYTES;
    const outputs: BatchResult['outputs'] = {};
    for (const [name, words] of Object.entries(wanted)) {
      outputs[name] = new Uint32Array(data, offset, words);
      offset += 4 * words;
    }
    const [start, end] = new BigUint64Array(data, 0, 2);
    const stamped = Number(end - start) / 1e6;
    return {
      outputs,
      seconds: waited / 1000,
      kernelSeconds: (stamped > 0 && stamped <= finished - submitted ? stamped : waited) / 1000,
      readbackSeconds: (performance.now() - finished) / 1000,
      encodeSeconds: (submitted - allocated) / 1000,
      allocationSeconds: (allocated - began) / 1000,
    };
  }

  /** WebGPU reports most errors only to a scope. `action` must make its calls before it first waits. */
  private async checked<T>(action: () => T | Promise<T>): Promise<T> {
    const { device } = this;
    try {
      device.pushErrorScope('out-of-memory');
      device.pushErrorScope('validation');
      const outcome = (async () => action())();
      const scopes = Promise.all([device.popErrorScope(), device.popErrorScope()]);
      await Promise.allSettled([outcome, scopes]);
      const error = (await scopes).find(Boolean);
      if (error) throw new Error(error.message);
      return await outcome;
    } catch (error) {
      throw new GpuError(this.lost ? 'the device was lost' : messageOf(error) || 'the device failed');
    }
  }

  private compile(stage: Stage): Promise<Pipeline> {
    const key = JSON.stringify([stage.kernel, stage.constants]);
    const compiled =
      this.pipelines.get(key) ??
      this.checked(async () => {
        const { device } = this;
        const code = assemble(stage, this.name);
        const bindings = bindingsOf(code);
        const layout = device.createBindGroupLayout({
          entries: bindings.map(({ binding, type }) => ({ binding, visibility: COMPUTE_STAGE, buffer: { type } })),
        });
        const pipeline = await device.createComputePipelineAsync({
          layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }),
          compute: { module: device.createShaderModule({ code }), entryPoint: 'main' },
        });
        return { pipeline, layout, bindings };
      });
    this.pipelines.set(key, compiled);
    return compiled;
  }

  /** The buffer of this name, with at least this many words. One that must grow loses its contents. */
  private reserve({ buffers }: Loaded, name: string, words: number): GPUBuffer {
    const existing = buffers.get(name);
    if (existing && existing.size >= 4 * words) return existing;
    existing?.destroy();
    const usage = (name === 'params' ? USAGE.UNIFORM : USAGE.STORAGE) | USAGE.COPY_SRC | USAGE.COPY_DST;
    const buffer = this.device.createBuffer({ size: roundUp(4 * words), usage });
    buffers.set(name, buffer);
    return buffer;
  }

  private write(loaded: Loaded, contents: Batch['inputs']): void {
    for (const [name, words] of Object.entries(contents)) {
      const buffer = this.reserve(loaded, name, words.length);
      if (words.length > 0) this.device.queue.writeBuffer(buffer, 0, words.buffer, words.byteOffset, words.byteLength);
    }
  }

  private stagingFor({ staging }: Loaded, bytes: number): GPUBuffer {
    const spare = staging.pop();
    if (spare && spare.size >= bytes) return spare;
    spare?.destroy();
    return this.device.createBuffer({ size: roundUp(bytes), usage: USAGE.MAP_READ | USAGE.COPY_DST });
  }

  private encode(loaded: Loaded, { inputs, outputs, kept, dispatches }: Batch, staging: GPUBuffer): GPUCommandBuffer {
    const { device, timestamps } = this;
    this.write(loaded, inputs);
    const encoder = device.createCommandEncoder();
    for (const [name, words] of Object.entries(outputs)) {
      encoder.clearBuffer(loaded.buffers.get(name)!, 0, 4 * words);
    }

    const timestampWrites = timestamps && {
      querySet: timestamps.querySet,
      beginningOfPassWriteIndex: 0,
      endOfPassWriteIndex: 1,
    };
    const pass = encoder.beginComputePass(timestampWrites ? { timestampWrites } : {});
    for (const { stage, threads, chunks, bind: own } of dispatches) {
      const { pipeline, layout, bindings, bind } = loaded.stages[stage];
      const entries = bindings.map(({ binding, name }) => ({
        binding,
        resource: { buffer: loaded.buffers.get(own?.[name] ?? bind?.[name] ?? name)! },
      }));
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, device.createBindGroup({ layout, entries }));
      pass.dispatchWorkgroups(Math.ceil(threads / WORKGROUP), chunks);
    }
    pass.end();

    if (timestamps) {
      encoder.resolveQuerySet(timestamps.querySet, 0, 2, timestamps.resolved, 0);
      encoder.copyBufferToBuffer(timestamps.resolved, 0, staging, 0, TIMESTAMP_BYTES);
    }
    let offset = HEADER_BYTES;
    for (const [name, words] of Object.entries({ ...outputs, ...kept })) {
      encoder.copyBufferToBuffer(loaded.buffers.get(name)!, 0, staging, offset, 4 * words);
      offset += 4 * words;
    }
    encoder.copyBufferToBuffer(loaded.buffers.get('serial')!, 0, staging, TIMESTAMP_BYTES, 4);
    return encoder.finish();
  }
}

/** Sizes are powers of two, so that a growing batch seldom needs a new buffer. */
function roundUp(bytes: number): number {
  return 2 ** (32 - Math.clz32(Math.max(256, bytes) - 1));
}
