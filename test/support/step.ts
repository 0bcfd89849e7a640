/** Runs a step on the calling thread, with no session. */
export function outputOf(step, ...input) {
  return step.prepare(null)({ contents: input }).contents;
}
