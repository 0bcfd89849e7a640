// Opens the WebGPU that a browser or Deno offers by itself, as `navigator.gpu`. It has one adapter.
import { GpuError, quote } from '../../errors.js';
import type { AdapterInfo } from '../../types.js';
import type { GpuRequest } from '../platform.js';
import { adapterInfo, openDevice } from './device.js';
import type { Gpu } from './protocol.js';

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
  if (!adapter) throw new GpuError('this browser or runtime offers no WebGPU adapter');
  return openDevice(adapter);
}

export async function openGpu({ adapter = 0, hardwareOnly }: GpuRequest): Promise<Gpu> {
  const previous = opened;
  const usable = await previous?.then(
    ({ lost }) => !lost,
    () => false,
  );
  if (!usable && opened === previous) opened = open();
  const gpu = await opened!;
  if (hardwareOnly && gpu.software) throw new GpuError('the only adapter is a software one');
  if (`${adapter}` !== '0' && !gpu.name.toLowerCase().includes(`${adapter}`.toLowerCase())) {
    throw new GpuError(`there is no adapter ${quote(`${adapter}`)}; this browser or runtime offers only ${gpu.name}`);
  }
  return gpu;
}

export async function listAdapters(): Promise<AdapterInfo[]> {
  const adapter = await findAdapter();
  return adapter ? [adapterInfo(adapter.info)] : [];
}
