// The largest input that is accepted. docs/formats.md repeats these limits for users.
export const LIMITS = {
  items: 10_000_000,
  rank: 32,
  dimension: 32,
  degree: 32,
  equalities: 32,
  digits: 1000,
  exponent: 1000,
  /** The digits of a vector's common denominator. */
  denominatorDigits: 20_000,
  /** The memory of one vector in exact form. */
  vectorBytes: 2 ** 30,
  matrixSize: 6000,
  /** The rows of a matrix that is given by its entries. */
  sparseSize: 1_000_000,
  /** The cells of a workbook's sheet or an ARFF file, with the empty ones that the file leaves out. */
  tableCells: 50_000_000,
  /** The size of one array of an archive, or of all that is read of a workbook, once unpacked. */
  unpackedBytes: 500 * 2 ** 20,
  /** The most items that are searched together for a proof at any rank. */
  fullRankSize: 250,
  /** A quadratic of up to that many items may have this many factors, and this many constraints of each kind. */
  fullRankFactors: 1000,
  fullRankEqualities: 250,
  /** A matrix of up to this many items is approximated only if the option `rank` asks for that. */
  someItems: 40,
  /** A matrix of up to this many items is never approximated. */
  fewItems: 28,
  nesting: 64,
  threads: 256,
} as const;

export function mostFactors(items: number): number {
  return items <= LIMITS.fullRankSize ? LIMITS.fullRankFactors : LIMITS.rank;
}
