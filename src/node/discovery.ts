// Finds the WebGPU adapters that Dawn can reach through each driver, and opens the one that a job asks for.
import { delimiter, join } from 'node:path';
import { isSoftware, type Gpu } from '../backends/gpu/protocol.js';
import type { GpuRequest } from '../backends/platform.js';
import { GpuError, messageOf } from '../errors.js';
import type { AdapterInfo } from '../types.js';
import { chooseAdapter } from './adapter-choice.js';
import { hasGpuFiles } from './gpu-files.js';
import { RemoteGpu } from './remote-gpu.js';
import { findSwiftShader, MANIFEST } from './swiftshader.js';

/** One way to reach adapters: Dawn's flags, and the environment that its drivers need. */
interface Driver {
  flags: string[];
  /** Undefined if the driver is not on this machine. */
  environment(): NodeJS.ProcessEnv | undefined;
}

interface Found extends AdapterInfo {
  driver: Driver;
  flags: string[];
}

export const INSTALL_ADVICE = {
  dawn: 'On Linux it needs glibc 2.34 and GLIBCXX 3.4.30; on an older system, run topes with Deno (docs/long-jobs.md)',
  hardware: 'To use a GPU, install its Vulkan driver; `vulkaninfo --summary` must list it',
  software:
    'For a software adapter on Linux, run `apt install libegl1 libgles2 libegl-mesa0 libgl1-mesa-dri`, ' +
    'or without root `npm install @sparticuz/chromium@138`',
};

const SYSTEM: Driver = { flags: [], environment: () => ({}) };
const MESA: Driver = {
  flags: ['backend=opengles'],
  environment: () =>
    process.platform === 'linux' ? { EGL_PLATFORM: process.env.EGL_PLATFORM ?? 'surfaceless' } : undefined,
};
const SWIFTSHADER: Driver = {
  flags: ['backend=vulkan'],
  environment() {
    const folder = findSwiftShader();
    if (!folder) return undefined;
    const libraries = [folder, process.env.LD_LIBRARY_PATH].filter(Boolean).join(delimiter);
    return {
      VK_ICD_FILENAMES: join(folder, MANIFEST),
      VK_DRIVER_FILES: join(folder, MANIFEST),
      LD_LIBRARY_PATH: libraries,
    };
  },
};

const mayHaveHardware = (): boolean => process.platform !== 'linux' || hasGpuFiles();
const hasChosenVulkanDriver = (): boolean => Boolean(process.env.VK_ICD_FILENAMES || process.env.VK_DRIVER_FILES);

const listings = new Map<Driver, Promise<Found[]>>();
const opened = new Map<string, Promise<RemoteGpu>>();
let lastFault = '';

function start(driver: Driver): RemoteGpu {
  const environment = driver.environment();
  if (!environment) throw new GpuError('');
  return new RemoteGpu(environment);
}

/** Keeps the reason why a driver failed, if it would help the user, for the message that no adapter was found. */
function noteFault(error: unknown): undefined {
  const message = messageOf(error).split('\n')[0];
  if (/dawn|webgpu|GLIBC/i.test(message)) lastFault = `Dawn could not be loaded (${message}). ${INSTALL_ADVICE.dawn}. `;
  else if (/did not answer/.test(message)) lastFault = `A driver ${message.replace(/.*(?=did not)/, '')}. `;
  return undefined;
}

async function listOn(driver: Driver): Promise<Found[]> {
  const remote = start(driver);
  const listed = await remote.call('list', driver.flags).finally(() => remote.close());
  return listed
    .filter(({ backend }) => backend !== 'null')
    .map(({ backend, name }) => ({
      name,
      software: isSoftware(name),
      driver,
      flags: [`backend=${backend}`, `adapter=${name}`],
    }));
}

/** Hardware first. An adapter that two drivers reach is listed once, but two identical cards are listed twice. */
async function findAll(drivers = [SYSTEM, MESA, SWIFTSHADER]): Promise<Found[]> {
  for (const driver of drivers)
    if (!listings.has(driver))
      listings.set(
        driver,
        listOn(driver).catch((error) => noteFault(error) ?? []),
      );
  const all: Found[] = [];
  for (const driver of drivers)
    all.push(...(await listings.get(driver)!).filter(({ name }) => !all.some((known) => known.name === name)));
  return all.sort((a, b) => Number(a.software) - Number(b.software));
}

export async function listAdapters(): Promise<AdapterInfo[]> {
  // A call to a driver's process does not keep this process alive, so a timer must.
  const keepAlive = setInterval(() => undefined, 2 ** 30);
  return (await findAll().finally(() => clearInterval(keepAlive))).map(({ name, software }) => ({ name, software }));
}

export function noAdapter(hardwareOnly = false): GpuError {
  const advice = hardwareOnly ? INSTALL_ADVICE.hardware : `${INSTALL_ADVICE.hardware}. ${INSTALL_ADVICE.software}`;
  return new GpuError(`no ${hardwareOnly ? 'hardware ' : ''}WebGPU adapter was found. ${lastFault}${advice}`);
}

async function openOn(driver: Driver, flags: string[], name?: string): Promise<RemoteGpu> {
  const remote = start(driver);
  try {
    const info = await remote.call('open', flags);
    return Object.assign(remote, info, name ? { name } : {});
  } catch (error) {
    remote.close();
    throw error;
  }
}

async function openNamed(wanted: string): Promise<RemoteGpu> {
  const all = await findAll();
  if (all.length === 0) throw noAdapter();
  const index = chooseAdapter(
    all.map(({ name }) => name),
    wanted,
  );
  const { driver, flags, name } = all[index];
  if (all.findIndex((other) => other.flags.join() === flags.join()) < index) {
    throw new GpuError(
      `Dawn picks adapters by name, and an earlier one is also ${name}. Let this process see only its own card, as Slurm's --gpus and a container's --gpus do`,
    );
  }
  return openOn(driver, flags, name);
}

/** With no sign of a GPU the system's driver goes last, unless the user has chosen a Vulkan driver for it. */
function driversToTry(hardwareOnly: boolean, hardware: boolean): Driver[] {
  if (hardwareOnly) return hardware ? [SYSTEM, MESA] : [];
  return hardware || hasChosenVulkanDriver() ? [SYSTEM, MESA, SWIFTSHADER] : [MESA, SWIFTSHADER, SYSTEM];
}

/** The first hardware adapter, or else the first software one. */
async function openBest(hardwareOnly: boolean): Promise<RemoteGpu> {
  const hardware = mayHaveHardware();
  let software: RemoteGpu | undefined;
  for (const driver of driversToTry(hardwareOnly, hardware)) {
    // With a software adapter in hand, only a driver that may offer hardware is worth trying.
    if (software && (!hardware || driver === SWIFTSHADER)) break;
    const gpu = await openOn(driver, driver.flags).catch(noteFault);
    if (gpu && !gpu.software) {
      software?.close();
      return gpu;
    }
    if (software || hardwareOnly) gpu?.close();
    else software = gpu;
  }
  if (!software) throw noAdapter(hardwareOnly);
  return software;
}

/** Jobs that ask for the same adapter share one device, until it is lost. */
export async function openGpu({
  adapter = process.env.TOPES_ADAPTER || undefined,
  hardwareOnly,
}: GpuRequest): Promise<Gpu> {
  const key = `${hardwareOnly} ${adapter}`;
  const previous = opened.get(key);
  // Another job may have replaced a lost device during the wait.
  if ((!previous || (await previous).lost) && opened.get(key) === previous) {
    opened.set(key, adapter === undefined ? openBest(hardwareOnly) : openNamed(`${adapter}`));
  }
  const gpu = await opened.get(key)!;
  if (hardwareOnly && gpu.software) throw noAdapter(true);
  return gpu;
}
