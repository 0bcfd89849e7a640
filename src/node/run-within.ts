// Breaks off a computation on the calling thread, which only a script of `node:vm` allows.
import { createContext, Script, type Context } from 'node:vm';

let runner: { script: Script; context: Context } | undefined;

/** What `work` returns, or undefined if it took too long. No `catch` or `finally` inside it runs when it is broken off. */
export function runWithin<T>(milliseconds: number, work: () => T): T | undefined {
  runner ??= { script: new Script('work()'), context: createContext({}) };
  runner.context.work = work;
  try {
    return runner.script.runInContext(runner.context, { timeout: milliseconds, displayErrors: false });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT') return undefined;
    throw error;
  } finally {
    runner.context.work = undefined;
  }
}
