// Puts an objective and its constraints into the normal form of `model.ts`.
import { max, min } from '../exact/bigint.js';
import { scaledFloor } from '../exact/float.js';
import { combine, gather, toUnitFloats, zeros, type IntVector } from '../exact/int-vector.js';
import { addPolynomials, monomial, substitute, type Polynomial } from '../exact/polynomial.js';
import { Rational, toIntegers } from '../exact/rational.js';
import { addRow, apply, residuals, rowDot, scaleRow, unitRow } from '../exact/rational-matrix.js';
import type { Matrix, Row } from '../exact/rational-matrix.js';
import { Centring } from './centring.js';
import { constraintFeatures } from './constraint-features.js';
import { diagonalise } from './diagonalise.js';
import type { Domain } from './domain.js';
import type { Feature, NormalForm } from './model.js';
import { substituted, type Objective } from './objective.js';
import { mergeDuplicates } from './duplicates.js';

/** polynomial(row · t), where t is each of the objective's sums less its value at the anchor. */
interface Term {
  row: Row;
  polynomial: Polynomial;
}

/** A term whose argument is `vector` · x − `anchored`. */
interface IntegerTerm extends Term {
  vector: IntVector;
  anchored: bigint;
}

/** Puts an objective into normal form step by step. What a step takes out of a term goes to `linear` and `constant`. */
class Normaliser {
  private readonly centring: Centring;
  readonly terms: IntegerTerm[];
  private readonly gram: Matrix;
  private linear: Row;
  constant: Rational;

  constructor(
    private readonly objective: Objective,
    private readonly domain: Domain,
  ) {
    const { vectors } = objective;
    this.centring = new Centring(domain);
    this.gram = this.centring.gram(vectors);
    const anchors = vectors.map((vector) => Rational.of(this.centring.atAnchor(vector)));
    const { form, powers, linear, constant } = substituted(
      objective,
      vectors.map(() => Rational.ONE),
      anchors,
    );
    this.linear = linear;
    this.constant = constant;
    const squares = diagonalise(form, this.gram).map(({ row, weight }) => ({ row, polynomial: monomial(weight, 2) }));
    const higher = powers.map((polynomial, a) => ({ row: unitRow(vectors.length, a), polynomial }));
    this.terms = this.merged([...higher, ...squares]).map((term) => this.inIntegers(term));
  }

  /**
   * Measures each feature from the reachable value nearest its polynomial's centre, so that floats lose nothing to large
   * terms that cancel. If the linear part is a combination of the features, it is moved into their polynomials.
   */
  features(): { vector: IntVector; offset: bigint; polynomial: Polynomial }[] {
    const terms = this.terms.toSorted(
      (a, b) => Math.sign(a.polynomial.length - 3) - Math.sign(b.polynomial.length - 3),
    );
    const rows = [...terms.map(({ row }) => row), this.linear];
    const gram = rows.map((a) => rows.map((b) => this.product(a, b)));
    const remainder = residuals(gram).at(-1)!;
    const multiples = remainder.multiples();
    // A square can absorb any linear term, which only moves its centre. Higher powers absorb only moderate ones, since
    // huge linear terms in several features would cancel each other in floats.
    const fits = ({ polynomial }: Term, j: number): boolean =>
      polynomial.length === 3 ||
      multiples[j].multiply(multiples[j]).multiply(gram[j][j]).compare(gram.at(-1)!.at(-1)!.multiply(16n)) <= 0;
    const whole = remainder.square.sign === 0 && terms.every(fits);
    return terms.map((term, j) => {
      const absorbing = addPolynomials(term.polynomial, monomial(multiples[j].negate(), 1));
      const origin = this.originOf(term, absorbing);
      if (!whole || origin !== centreOf(absorbing)) return this.recentred(term, origin, true);
      this.linear = addRow(this.linear, multiples[j], term.row);
      return this.recentred({ ...term, polynomial: absorbing }, origin, false);
    });
  }

  linearPartAndConstraints(): { vector: IntVector; weight: Rational; constraints: Feature[] } {
    const row = this.linear;
    const { vector, anchored, polynomial } =
      this.product(row, row).sign === 0
        ? { vector: zeros(this.domain.counts.length), anchored: 0n, polynomial: [Rational.ZERO, Rational.ZERO] }
        : this.inIntegers({ row, polynomial: monomial(Rational.ONE, 1) });
    const { features, linear } = constraintFeatures(this.domain.ranges, vector, this.centring);
    this.constant = this.constant.add(polynomial[1].multiply(linear.constant - anchored));
    return { vector: linear.quotient, weight: polynomial[1].multiply(linear.divisor), constraints: features };
  }

  private product(a: Row, b: Row): Rational {
    return rowDot(
      a.map((entry, i) => (entry.sign ? rowDot(this.gram[i], b) : entry)),
      a,
    );
  }

  /** Joins terms whose arguments are proportional, and keeps those that are then more than linear. */
  private merged(terms: Term[]): Term[] {
    const distinct: (Term & { image: Row; square: Rational })[] = [];
    for (const { row, polynomial } of terms.filter((term) => term.polynomial.length > 0)) {
      const image = apply(this.gram, row);
      const square = rowDot(image, row);
      const parallel = (other: (typeof distinct)[number]): boolean => {
        const shared = rowDot(other.image, row);
        return shared.multiply(shared).compare(square.multiply(other.square)) === 0;
      };
      const duplicate = square.sign ? distinct.find(parallel) : undefined;
      if (square.sign === 0) this.constant = this.constant.add(polynomial[0]);
      else if (!duplicate) distinct.push({ row, polynomial: addPolynomials(polynomial, []), image, square });
      else {
        const ratio = rowDot(duplicate.image, row).divide(duplicate.square);
        duplicate.polynomial = addPolynomials(duplicate.polynomial, substitute(polynomial, ratio, Rational.ZERO));
      }
    }
    for (const { row, polynomial } of distinct.filter((term) => term.polynomial.length < 3)) {
      this.constant = this.constant.add(polynomial[0] ?? Rational.ZERO);
      this.linear = addRow(this.linear, polynomial[1] ?? Rational.ZERO, row);
    }
    return distinct.filter(({ polynomial }) => polynomial.length >= 3);
  }

  private inIntegers({ row, polynomial }: Term): IntegerTerm {
    const { integers, unit } = toIntegers(row);
    const { divisor, quotient } = this.centring.reduce(
      combine(this.domain.counts.length, integers, this.objective.vectors),
    );
    const scale = unit.multiply(divisor);
    return {
      row: scaleRow(row, Rational.ONE.divide(scale)),
      polynomial: substitute(polynomial, scale, Rational.ZERO),
      vector: quotient,
      anchored: this.centring.atAnchor(quotient),
    };
  }

  private originOf({ vector, anchored }: IntegerTerm, polynomial: Polynomial): bigint {
    const centre = centreOf(polynomial);
    if (centre + anchored === 0n) return centre;
    const { floats, exponent } = toUnitFloats(vector);
    const { counts } = this.domain;
    let sum = 0;
    let size = 0;
    for (let i = 0; i < floats.length; i++) {
      sum += floats[i] * counts[i];
      size += Math.abs(floats[i]) * counts[i];
    }
    const [low, high] = [sum - size, sum + size].map((twice) => scaledFloor(twice, -exponent - 1) - anchored);
    return max(low, min(high, centre));
  }

  private recentred(
    { row, polynomial, vector, anchored }: IntegerTerm,
    origin: bigint,
    moveSlope: boolean,
  ): { vector: IntVector; offset: bigint; polynomial: Polynomial } {
    const shifted = substitute(polynomial, Rational.ONE, Rational.of(origin));
    this.constant = this.constant.add(shifted[0]);
    shifted[0] = Rational.ZERO;
    if (moveSlope) {
      this.linear = addRow(this.linear, shifted[1], row);
      this.constant = this.constant.subtract(shifted[1].multiply(origin));
      shifted[1] = Rational.ZERO;
    }
    return { vector, offset: -anchored - origin, polynomial: shifted };
  }
}

/** The mean of the roots, rounded: a parabola's vertex, or the zero of a shifted power. */
function centreOf(polynomial: Polynomial): bigint {
  const degree = polynomial.length - 1;
  return polynomial[degree - 1].divide(polynomial[degree].multiply(BigInt(-degree))).round();
}

/** The same problem, exactly, with few independent features, no common factors and no identical items. */
export function normalise(objective: Objective, domain: Domain): NormalForm {
  const normaliser = new Normaliser(objective, domain);
  const terms = normaliser.features();
  const linear = normaliser.linearPartAndConstraints();
  const { integers, unit } = toIntegers([linear.weight, ...terms.flatMap(({ polynomial }) => polynomial)]);
  const linearWeight = integers.shift()!;
  const features: Feature[] = [
    ...terms.map(({ vector, offset, polynomial }) => ({
      vector,
      offset,
      coefficients: integers.splice(0, polynomial.length),
    })),
    ...linear.constraints,
  ];

  const { classOf, members, counts, groupEnds } = mergeDuplicates(
    [linear.vector, ...features.map(({ vector }) => vector)],
    domain,
  );
  const groups = domain.quotas.map((quota, g) => ({ ...quota, end: groupEnds[g] }));
  return {
    model: {
      features: features.map((feature) => ({ ...feature, vector: gather(feature.vector, members) })),
      linear: gather(linear.vector, members),
      linearWeight,
      counts,
      groups: groups.filter(({ end }, g) => end > (groupEnds[g - 1] ?? 0)),
      moves: domain.moves,
      swaps: domain.swaps,
    },
    constant: normaliser.constant,
    unit,
    classOf,
    itemCounts: domain.counts,
  };
}
