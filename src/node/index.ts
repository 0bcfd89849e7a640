// The library's entry point in Node. It supplies the threads, the GPU and the files.
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { installPlatform } from '../backends/platform.js';
import { readIfPresent, replaceFile } from './files.js';
import { hasGpuFiles } from './gpu-files.js';
import { besideBundle } from './paths.js';
import { runWithin } from './run-within.js';

export * from '../index.js';

/** Deno has a WebGPU of its own, which runs on systems too old for Dawn's binaries. */
function gpuSource(): Promise<Pick<typeof import('./discovery.js'), 'openGpu' | 'listAdapters'>> {
  return globalThis.navigator?.gpu ? import('../backends/gpu/runtime.js') : import('./discovery.js');
}

installPlatform({
  cores: availableParallelism(),
  driverSeconds: Number(process.env.TOPES_DRIVER_SECONDS) || 30,
  startThread(onMessage, onError) {
    // Flags such as --input-type would break a worker that inherited them.
    const worker = new Worker(besideBundle('worker.js'), { execArgv: [] });
    worker.on('message', (message) => onMessage(message as never)).on('error', onError);
    return {
      post: (message) => worker.postMessage(message),
      setBusy: (busy) => (busy ? worker.ref() : worker.unref()),
      terminate: () => void worker.terminate(),
    };
  },
  runWithin,
  openGpu: async (request) => (await gpuSource()).openGpu(request),
  adapters: async () => (await gpuSource()).listAdapters(),
  seemsToHaveGpu: hasGpuFiles,
  xmlParser: () => new (createRequire(import.meta.url)('saxen').Parser)(),
  files: {
    checkpointSeconds: Number(process.env.TOPES_CHECKPOINT_SECONDS) || 2,
    read: readIfPresent,
    replace: replaceFile,
  },
});
