// A brief task runs on the calling thread with no watchdog. This lets one that turns out to be long take that back.
class NotBrief extends Error {}

let isUnwatched = false;

/** What `work` returns, or undefined if it calls `requireWatchdog`. */
export function runUnwatched<T>(work: () => T): T | undefined {
  isUnwatched = true;
  try {
    return work();
  } catch (error) {
    if (error instanceof NotBrief) return undefined;
    throw error;
  } finally {
    isUnwatched = false;
  }
}

/** If the current task runs with no watchdog, breaks it off, to be done again with one. */
export function requireWatchdog(): void {
  if (isUnwatched) throw new NotBrief();
}
