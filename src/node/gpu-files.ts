// Guesses from the device files of Linux whether there is a GPU, which is far quicker than asking a driver.
import { existsSync } from 'node:fs';

const GPU_DEVICE_FILES = [
  '/dev/dri',
  '/dev/nvidiactl',
  '/dev/dxg',
  '/dev/mali0',
  '/dev/nvhost-gpu',
  '/dev/nvgpu',
  '/dev/kgsl-3d0',
];

export const hasGpuFiles = (): boolean => GPU_DEVICE_FILES.some(existsSync);
