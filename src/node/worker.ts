// The script of a worker thread in Node.
import { parentPort } from 'node:worker_threads';
import { serve } from '../backends/cpu/work.js';
import { WORKS } from '../jobs/works.js';

parentPort!.on(
  'message',
  serve(WORKS, (reply, transfer) => parentPort!.postMessage(reply, transfer)),
);
