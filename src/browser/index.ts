// The library's entry point in a browser. It supplies the workers and the GPU.
import { Parser } from 'saxen';
import { listAdapters, openGpu } from '../backends/gpu/runtime.js';
import { installPlatform } from '../backends/platform.js';
// Inlined, so that it survives any bundler and needs no URL.
import InlineWorker from './worker.js?worker&inline';

export * from '../index.js';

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
  adapters: listAdapters,
  xmlParser: () => new Parser(),
});
