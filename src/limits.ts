/** The largest input that is accepted. docs/formats.md repeats these for users. */
export const LIMITS = {
  items: 10_000_000,
  rank: 32,
  dimension: 32,
  degree: 32,
  equalities: 32,
  digits: 1000,
  exponent: 1000,
  /** Of a vector's common denominator. */
  denominatorDigits: 20_000,
  /** Of one vector in exact form. */
  vectorBytes: 2 ** 30,
  matrixSize: 6000,
  /** Of a matrix that is given by its entries. */
  sparseSize: 1_000_000,
  /** Of one array in an archive. */
  unpackedBytes: 500 * 2 ** 20,
  /** Up to this many items a matrix of any rank is proved; and up to `fewItems` its rank is not even asked. */
  fullRankSize: 40,
  fewItems: 28,
  nesting: 64,
  threads: 256,
} as const;
