import { vi } from 'vitest';

/** The product remembers times from earlier jobs, so this never goes back. */
let now = 0;

/**
 * Runs a job on a clock that moves on by `tick` milliseconds whenever it is read. Timers follow that clock, and fire
 * between turns of the event loop, as real ones do. Returns the job's result, and the seconds that it seemed to take.
 */
export async function onFakeClock(tick, job) {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  const began = now;
  let timersAt = began;
  let catchingUp;
  const catchUp = () => {
    const due = now - timersAt;
    timersAt = now;
    catchingUp = undefined;
    vi.advanceTimersByTime(due);
  };
  performance.now = () => {
    catchingUp ??= setImmediate(catchUp);
    return (now += tick);
  };
  try {
    const result = await job();
    return { result, seconds: (now - began) / 1000 };
  } finally {
    clearImmediate(catchingUp);
    delete performance.now;
    vi.useRealTimers();
  }
}
