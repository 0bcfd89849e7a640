import { getEventListeners } from 'node:events';
import { expect, test } from 'vitest';
import { onAbort, Stop, unlessAborted } from '../../src/backends/stop.js';

test('jobs that nothing can stop put no listeners on the signal that they share', async () => {
  const stop = new Stop({ options: {}, seconds: 0, canBeStopped: false });
  onAbort(stop.signal, () => undefined);
  const work = unlessAborted(Promise.resolve(7), stop.overdue);
  expect([stop.signal, stop.overdue].flatMap((signal) => getEventListeners(signal, 'abort'))).toEqual([]);
  expect(await work).toBe(7);
});

test('a listener hears the stop of a job, unless it was removed', () => {
  const caller = new AbortController();
  const stop = new Stop({ options: { signal: caller.signal }, seconds: 0, canBeStopped: true });
  const heard = [];
  onAbort(stop.signal, () => heard.push('kept'));
  const remove = onAbort(stop.signal, () => heard.push('removed'));
  remove();
  caller.abort();
  stop.close();
  expect(heard).toEqual(['kept']);
});
