import { setTimeout as pause } from 'node:timers/promises';
import { takeCoverage } from 'node:v8';
import { afterAll, beforeEach } from 'vitest';

// Vitest fails a run whose worker does not answer for a minute, and synchronous tests in a row would never let it.
beforeEach(() => pause(5));

// Vitest kills this process when the file is done, so it and its threads must write their counts before then.
if (process.env.NODE_V8_COVERAGE) {
  const workers = [];
  process.on('worker', (worker) => workers.push(worker));
  afterAll(async () => {
    await Promise.all(workers.map((worker) => worker.terminate()));
    takeCoverage();
  });
}
