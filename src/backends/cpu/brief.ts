// Runs brief tasks on the calling thread with no watchdog. A task that finds that it will be long can ask for one.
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
