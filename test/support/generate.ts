/** Seeded integers from `low` to `high`. */
export function dice(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  const roll = (low, high) => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return low + Math.floor((((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32) * (high - low + 1));
  };
  roll.pick = (choices) => choices[roll(0, choices.length - 1)];
  return roll;
}

export const times = (length, make) => Array.from({ length }, (_, i) => make(i));
export const transpose = (rows) => rows[0].map((_, c) => rows.map((row) => row[c]));

const ENTRIES = {
  generic: (roll) => roll(-50, 50),
  ties: (roll) => roll(-1, 1),
  wide: (roll) => roll(-1e6, 1e6),
  floats: (roll) => roll(-1e9, 1e9) / 7e8,
  near: (roll) => roll(-1, 2) * 1e12 + roll(-2, 2),
  scales: (roll) => `${roll(-9, 9)}e${roll.pick([-30, -9, 0, 0, 9, 30])}`,
  fractions: (roll) => `${roll(-7, 7)}/${roll.pick([1, 3, 7])}`,
  evens: (roll) => roll(-2, 2) * 2 ** roll.pick([0, 11, 16, 33]),
};

export const KINDS = [...Object.keys(ENTRIES), 'twins', 'flat'];

/** Rows of one kind of awkward data. */
export function table(roll, kind, rows, columns) {
  if (kind === 'twins') {
    const distinct = table(roll, 'generic', 1 + (rows >> 2), columns);
    return times(rows, () => roll.pick(distinct));
  }
  if (kind === 'flat') return table(roll, 'generic', rows, columns).map((row) => row.with(-1, 3 * row[0]));
  return times(rows, () => times(columns, () => ENTRIES[kind](roll)));
}

export function arrangement(seed, rows, dimension, kind = KINDS[seed % KINDS.length]) {
  const roll = dice(seed);
  const entries = table(roll, kind, rows, dimension + 1);
  const normals = entries.map((row) => row.slice(1));
  return roll(0, 1) ? { normals } : { normals, offsets: entries.map((row) => row[0]) };
}

/** `weights` decides the rank and the signs. */
export function quadratic(seed, size, weights, kind = 'generic', extra = {}) {
  const [linear, ...factors] = transpose(table(dice(seed), kind, size, weights.length + 1));
  return { type: 'quadratic', factors, weights, linear, ...extra };
}

function simple(roll, kind, size) {
  const rank = roll(1, 3);
  const [linear, ...factors] = transpose(table(roll, kind, size, 4));
  const weight = () => roll.pick([-3, -1, 1, 2, '1/2']);
  const shifts = (length) => (roll(0, 1) ? times(length, () => roll(-40, 40)) : undefined);
  const bodies = [
    () => ({ type: 'quadratic', factors: factors.slice(0, rank), weights: times(rank, weight), shifts: shifts(rank) }),
    () => ({ type: 'quadratic', factors, form: table(roll, 'ties', 3, 3), shifts: shifts(3) }),
    () => ({ type: 'product', a: factors[0], b: factors[2], shifts: shifts(2) }),
    () => ({
      type: 'polynomial',
      terms: times(rank, () => ({
        weight: weight(),
        factor: roll.pick(factors),
        degree: roll(0, 5),
        shift: roll(-9, 9),
      })),
    }),
    () => ({ type: 'matrix', q: table(roll, kind, size, size) }),
  ];
  return { ...roll.pick(bodies)(), linear: roll(0, 2) ? linear : undefined, constant: roll(-5, 5) };
}

function constraints(roll, size) {
  const quota = (most) => (roll(0, 1) ? roll(0, most) : [roll(0, most), roll(0, most)].sort((a, b) => a - b));
  const owners = times(size, () => roll(0, 2));
  const groups = times(2, (g) => [...owners.keys()].filter((i) => owners[i] === g)).map((items) => ({
    items,
    k: quota(items.length),
  }));
  const equalities = table(roll, 'generic', roll(1, 2), size).map((entries) => {
    const row = entries.map((entry) => entry % 4);
    return { row, value: row.reduce((total, entry, i) => total + entry * (owners[i] & 1), 0) };
  });
  return {
    k: roll(0, 1) ? quota(size) : undefined,
    groups: roll(0, 3) ? undefined : groups,
    equalities: roll(0, 4) ? undefined : equalities,
  };
}

/** A small problem of any type, sense, domain and constraints. */
export function problem(seed, family, size) {
  const roll = dice(seed);
  const kind = KINDS[seed % KINDS.length];
  const common = { ...constraints(roll, size), sense: roll.pick(['max', 'min']) };
  if (family === 'statistic') {
    const [a, b] = transpose(table(roll, kind, size, 2));
    const type = roll.pick(['covariance', 'correlation', 'r2', 'lts']);
    return { ...common, type, a, b, k: common.k ?? roll(2, size), sense: type === 'lts' ? undefined : common.sense };
  }
  const domain = roll(0, 3) ? 'binary' : 'spin';
  if (family === 'simple') return { ...simple(roll, kind, size), ...common, domain };
  const denominator = { type: 'quadratic', factors: table(roll, kind, roll(1, 2), size), constant: roll(1, 30) };
  return { type: 'ratio', numerator: simple(roll, kind, size), denominator, ...common, domain };
}

/** The seeds, out of this many, for which a property does not hold. */
export const failingSeeds = (count, holds) => times(count, (seed) => seed).filter((seed) => !holds(dice(seed), seed));
