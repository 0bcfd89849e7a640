import { adapterInfo, openDevice } from '../backends/gpu/device.js';
import type { Gpu } from '../backends/gpu/protocol.js';
import { installPlatform, type GpuRequest } from '../backends/platform.js';
import { GpuError } from '../errors.js';
// Inlined, so that it survives any bundler and needs no URL.
import InlineWorker from './worker.js?worker&inline';

export * from '../index.js';

let opened: Promise<Gpu> | undefined;

async function findAdapter(): Promise<GPUAdapter | undefined> {
  const { gpu } = globalThis.navigator ?? {};
  const preference = { powerPreference: 'high-performance' } as const;
  return (
    (await gpu?.requestAdapter(preference)) ??
    (await gpu?.requestAdapter({ ...preference, featureLevel: 'compatibility' })) ??
    undefined
  );
}

async function open(): Promise<Gpu> {
  const adapter = await findAdapter();
  if (!adapter) throw new GpuError('this browser offers no WebGPU adapter');
  return openDevice(adapter);
}

async function openGpu({ adapter = 0, hardwareOnly }: GpuRequest): Promise<Gpu> {
  const previous = opened;
  const usable = await previous?.then(
    ({ lost }) => !lost,
    () => false,
  );
  if (!usable && opened === previous) opened = open();
  const gpu = await opened!;
  if (hardwareOnly && gpu.software) throw new GpuError('the only adapter is a software one');
  if (`${adapter}` !== '0' && !gpu.name.toLowerCase().includes(`${adapter}`.toLowerCase())) {
    throw new GpuError(`the browser offers only the adapter ${gpu.name}`);
  }
  return gpu;
}

installPlatform({
  cores: globalThis.navigator?.hardwareConcurrency ?? 2,
  driverSeconds: 30,
  startThread(onMessage, onError) {
    const worker = new InlineWorker();
    worker.onmessage = ({ data }) => onMessage(data as never);
    worker.onerror = ({ message }) => onError(new Error(message || 'a worker could not start'));
    return {
      post: (message) => worker.postMessage(message),
      setBusy: () => undefined,
      terminate: () => worker.terminate(),
    };
  },
  openGpu,
  async adapters() {
    const adapter = await findAdapter();
    return adapter ? [adapterInfo(adapter.info)] : [];
  },
});
