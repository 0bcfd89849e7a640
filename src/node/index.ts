import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { installPlatform } from '../backends/platform.js';
import { readIfPresent, replaceFile } from './files.js';
import { besideBundle } from './paths.js';

export * from '../index.js';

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
  openGpu: async (request) => (await import('./discovery.js')).openGpu(request),
  adapters: async () => (await import('./discovery.js')).listAdapters(),
  files: {
    checkpointSeconds: Number(process.env.TOPES_CHECKPOINT_SECONDS) || 2,
    read: readIfPresent,
    replace: replaceFile,
  },
});
