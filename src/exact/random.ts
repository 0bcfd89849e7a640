// A seeded generator of random numbers.
/** Seeded numbers in [0, 1). They steer heuristics and estimates only, and the same seed gives the same run. */
export function seededRandom(seed: number): () => number {
  let state = (Math.abs(seed) % 2147483646) + 1;
  const next = (): number => (state = (state * 48271) % 2147483647) / 2147483647;
  next();
  next();
  return next;
}

/** A list of seeded whole numbers of either sign, each under 2^bits in size. */
export function randomIntegers(random: () => number, length: number, bits: number): bigint[] {
  return Array.from({ length }, () => {
    let value = 0n;
    for (let filled = 0; filled <= bits; filled += 16) value = (value << 16n) + BigInt(Math.floor(random() * 2 ** 16));
    return BigInt.asIntN(bits + 1, value);
  });
}
