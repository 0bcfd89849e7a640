// A driver hangs here because its process is sent SIGSTOP.
import { once } from 'node:events';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { GPU } from '../support/harness.js';

const drivers = vi.hoisted(() => ({ children: [], hangAtStart: false }));

vi.mock('node:child_process', async (importOriginal) => {
  const original = await importOriginal();
  const fork = (...args) => {
    const child = original.fork(...args);
    drivers.children.push(child);
    if (drivers.hangAtStart) child.kill('SIGSTOP');
    return child;
  };
  return { ...original, fork };
});

// A failure to open an adapter is remembered, so the test in which that happens must not ask for the suite's own.
vi.stubEnv('TOPES_ADAPTER', undefined);
vi.stubEnv('TOPES_DRIVER_SECONDS', '0.05');
const { countChambers, GpuError } = await import('../../src/node/index.js');
const { platform } = await import('../../src/backends/platform.js');
const { RemoteGpu } = await import('../../src/node/remote-gpu.js');
const SHORT_SECONDS = platform.driverSeconds;

/** Four planes in general position through the origin of three dimensions make 14 chambers. */
const PLANES = {
  normals: [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
    [1, 1, 1],
  ],
};

const endOf = async (child) => child.signalCode ?? (await once(child, 'exit'))[1];

afterEach(() => {
  for (const child of drivers.children.splice(0)) child.kill('SIGKILL');
});

describe.skipIf(process.platform === 'win32')('a driver that hangs', () => {
  test('as it starts is killed after TOPES_DRIVER_SECONDS, and its device counts as lost', async () => {
    drivers.hangAtStart = true;
    const gpu = new RemoteGpu({});
    await expect(gpu.call('open', [])).rejects.toThrow('the driver did not answer in 0.05 s');
    await expect(gpu.call('list', [])).rejects.toThrow('the device was lost');
    expect(await endOf(drivers.children[0])).toBe('SIGKILL');
  });

  test('on every attempt ends a job on the GPU with an error that says so', async () => {
    drivers.hangAtStart = true;
    const error = await countChambers(PLANES, { backend: 'gpu' }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(GpuError);
    expect(error.message).toMatch(/A driver did not answer in 0.05 s/);
    for (const child of drivers.children) expect(await endOf(child)).toBe('SIGKILL');
  });

  test('within a job is replaced, and the count is still right', async () => {
    drivers.hangAtStart = false;
    // A healthy driver needs more than the short limit, so that applies only until the hung one has been killed.
    platform.driverSeconds = 60;
    await platform.openGpu({ adapter: GPU.adapter, hardwareOnly: false });
    const hung = drivers.children.at(-1);
    hung.kill('SIGSTOP');
    const kill = hung.kill.bind(hung);
    hung.kill = (signal) => {
      platform.driverSeconds = 60;
      return kill(signal);
    };
    platform.driverSeconds = SHORT_SECONDS;
    expect(await countChambers(PLANES, { ...GPU, onWarning: () => undefined })).toBe(14);
    expect(await endOf(hung)).toBe('SIGKILL');
  });
});
