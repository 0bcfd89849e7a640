// Dawn runs in a process of its own. Its drivers get their environment there, their noise stays off the terminal,
// a crash in one is only a lost device, and nothing they hold keeps the user's process alive.
import { openDevice, type DeviceGpu } from '../backends/gpu/device.js';
import { messageOf } from '../errors.js';
import type { Call, Calls, Return } from './remote-gpu.js';

let gpu: DeviceGpu;

async function requestAdapter(flags: string[]): Promise<GPUAdapter | null> {
  const instance = (await import('webgpu')).create(flags);
  const adapter = await instance.requestAdapter({ featureLevel: 'compatibility', powerPreference: 'high-performance' });
  // Dawn crashes if these are collected before the device, and the bundler drops a variable that is never read.
  Object.assign(globalThis, { instance, adapter });
  return adapter;
}

const calls: Calls = {
  // Dawn names its adapters only in the error for a name that matches none.
  async list(flags) {
    await import('webgpu');
    const message = await requestAdapter([...flags, 'adapter=\u0001']).then(() => '', messageOf);
    return [...message.matchAll(/backend: '(.*?)', name: '(.*)'/g)].map(([, backend, name]) => ({ backend, name }));
  },
  async open(flags) {
    const adapter = await requestAdapter(flags);
    if (!adapter) throw new Error('the driver offers no adapter');
    gpu = await openDevice(adapter);
    return { name: gpu.name, software: gpu.software, details: gpu.details };
  },
  load: (program) => gpu.load(program),
  run: (programId, batch) => gpu.run(programId, batch),
  unload: async (programId) => gpu.unload(programId),
};

function reply(message: Return): void {
  process.send!(message, undefined, undefined, () => undefined);
}

process.on('message', ({ id, method, args }: Call) => {
  (calls[method] as (...values: unknown[]) => Promise<unknown>)(...args).then(
    (value) => reply({ id, value }),
    (error: unknown) => reply({ id, error: messageOf(error), lost: gpu?.lost }),
  );
});

// A signal to the whole process group is for the parent to handle. When it goes, so does this, without the drivers'
// exit handlers, which can hang.
for (const signal of ['SIGINT', 'SIGTERM'] as const) process.on(signal, () => undefined);
process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
