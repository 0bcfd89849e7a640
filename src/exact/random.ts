// A seeded generator of random numbers.
/** Seeded numbers in [0, 1). They steer heuristics and estimates only, and the same seed gives the same run. */
export function seededRandom(seed: number): () => number {
  let state = (Math.abs(seed) % 2147483646) + 1;
  const next = (): number => (state = (state * 48271) % 2147483647) / 2147483647;
  next();
  next();
  return next;
}
