// The choice of a driver and an adapter, on made-up machines. No real driver is started.
import { afterEach, describe, expect, test, vi } from 'vitest';

const CARD = 'Radeon RX 7900';
const MESA = 'llvmpipe (LLVM 15)';
const SWIFTSHADER = 'SwiftShader Device';

/** `offers` has, for each driver, the names of its adapters or the error with which it fails. */
async function machine(offers, hasGpuFiles = true) {
  const started = [];
  class RemoteGpu {
    lost = false;

    constructor(environment) {
      this.driver = environment.VK_DRIVER_FILES ? 'swiftshader' : environment.EGL_PLATFORM ? 'mesa' : 'system';
      started.push(this);
    }

    async call(method, flags) {
      const names = offers[this.driver] ?? [];
      if (names instanceof Error) throw names;
      const listed = names.map((name) => ({ backend: this.driver, name }));
      if (method === 'list') return [...listed, { backend: 'null', name: 'Null backend' }];
      const name = names.find((own) => flags.includes(`adapter=${own}`)) ?? names[0];
      if (!name) throw new Error('the driver offers no adapter');
      return { name, software: name === MESA || name === SWIFTSHADER };
    }

    close() {
      this.lost = true;
    }
  }
  for (const name of ['TOPES_ADAPTER', 'VK_ICD_FILENAMES', 'VK_DRIVER_FILES', 'EGL_PLATFORM'])
    vi.stubEnv(name, undefined);
  vi.resetModules();
  vi.doMock('../../src/node/remote-gpu.js', () => ({ RemoteGpu }));
  vi.doMock('../../src/node/gpu-files.js', () => ({ hasGpuFiles: () => hasGpuFiles }));
  vi.doMock('../../src/node/swiftshader.js', () => ({ MANIFEST: 'icd.json', findSwiftShader: () => 'folder' }));
  const running = () => started.filter(({ lost }) => !lost);
  return { ...(await import('../../src/node/discovery.js')), started, running };
}

afterEach(() => vi.unstubAllEnvs());

// Mesa's driver and the device files are looked for only on Linux.
describe.runIf(process.platform === 'linux')('discovery', () => {
  test('lists hardware first, an adapter of two drivers once, and identical cards twice', async () => {
    const { listAdapters, running } = await machine({
      system: [MESA, CARD, CARD],
      mesa: [MESA],
      swiftshader: [SWIFTSHADER],
    });
    expect(await listAdapters()).toEqual([
      { name: CARD, software: false },
      { name: CARD, software: false },
      { name: MESA, software: true },
      { name: SWIFTSHADER, software: true },
    ]);
    expect(running()).toEqual([]);
  });

  test.each([
    ['the card', { system: [CARD], mesa: [MESA] }, true, CARD],
    ['a card that only a later driver reaches', { system: [MESA], mesa: [CARD] }, true, CARD],
    ['the first software adapter', { system: [SWIFTSHADER], mesa: [MESA] }, true, SWIFTSHADER],
    ["Mesa's adapter where there is no sign of a card", { system: [SWIFTSHADER], mesa: [MESA] }, false, MESA],
    ['what is left when drivers fail', { system: new Error('crashed'), swiftshader: [SWIFTSHADER] }, true, SWIFTSHADER],
  ])('takes %s, and leaves no other driver running', async (_, offers, hasGpuFiles, name) => {
    const { openGpu, running } = await machine(offers, hasGpuFiles);
    const gpu = await openGpu({});
    expect(gpu.name).toBe(name);
    expect(running()).toEqual([gpu]);
  });

  test('tries a Vulkan driver that the user chose first', async () => {
    const { openGpu } = await machine({ system: [SWIFTSHADER], mesa: [MESA] }, false);
    vi.stubEnv('VK_ICD_FILENAMES', 'own.json');
    expect((await openGpu({})).name).toBe(SWIFTSHADER);
  });

  test('never gives software for hardware, and starts no driver where there is no sign of a card', async () => {
    const software = await machine({ system: [SWIFTSHADER], mesa: [MESA] });
    await expect(software.openGpu({ hardwareOnly: true })).rejects.toThrow(/no hardware WebGPU adapter/);
    expect(software.running()).toEqual([]);
    await expect(software.openGpu({ hardwareOnly: true, adapter: 'llvm' })).rejects.toThrow(/no hardware/);
    const bare = await machine({ mesa: [MESA] }, false);
    await expect(bare.openGpu({ hardwareOnly: true })).rejects.toThrow(/no hardware/);
    expect(bare.started).toEqual([]);
  });

  test('takes the adapter of the option before that of the environment', async () => {
    const { openGpu } = await machine({ system: [CARD], mesa: [MESA], swiftshader: [SWIFTSHADER] });
    vi.stubEnv('TOPES_ADAPTER', 'swift');
    expect(await openGpu({})).toMatchObject({ name: SWIFTSHADER, driver: 'swiftshader' });
    expect(await openGpu({ adapter: 0 })).toMatchObject({ name: CARD, driver: 'system' });
  });

  test('refuses the second of two identical cards, and does not quietly open the first', async () => {
    const { openGpu } = await machine({ system: [CARD, CARD] });
    await expect(openGpu({ adapter: 1 })).rejects.toThrow(/an earlier one is also Radeon/);
  });

  test('shares a device among jobs, and replaces a lost one once', async () => {
    const { openGpu, running } = await machine({ system: [CARD] });
    const first = await openGpu({});
    expect(await openGpu({})).toBe(first);
    first.close();
    const [second, third] = await Promise.all([openGpu({}), openGpu({})]);
    expect(third).toBe(second);
    expect(running()).toEqual([second]);
  });

  test.each([
    ["version `GLIBC_2.34' not found", /Dawn could not be loaded \(version `GLIBC_2.34' not found\)/],
    ['the driver did not answer in 30 s', /A driver did not answer in 30 s/],
  ])('says why there is no adapter: %s', async (fault, message) => {
    const { openGpu } = await machine({ system: new Error(fault) });
    await expect(openGpu({})).rejects.toThrow(message);
    await expect(openGpu({ adapter: 'radeon' })).rejects.toThrow(message);
  });
});
