// Writes the result of a count, as text or as JSON.
import type { ChamberResult, Whole } from '../types.js';

/** As in t^3 - 6t^2 + 11t - 6. */
function spellPolynomial(coefficients: readonly Whole[]): string {
  const terms = coefficients.flatMap((coefficient, place) => {
    const power = coefficients.length - 1 - place;
    const size = `${coefficient}`.replace('-', '');
    const variable = power > 1 ? `t^${power}` : 't'.repeat(power);
    return size === '0'
      ? []
      : [`${Number(coefficient) < 0 ? '-' : '+'} ${size === '1' && power > 0 ? '' : size}${variable}`];
  });
  return terms.join(' ').replace(/^\+ /, '').replace(/^- /, '-') || '0';
}

/** A count, with its polynomial if it has one. JSON gets all the count's digits, which a float might not hold. */
export function describeCount(result: ChamberResult, json: boolean | undefined): string {
  const { polynomial, bounded, shard } = result;
  if (result.residues) {
    if (json) return `${JSON.stringify(result)}\n`;
    return `shard ${shard!.index}/${shard!.count} has no count of its own; topes merge joins the parts' --json results\n`;
  }
  const count = result.exactCount ?? result.count;
  if (json) return `${JSON.stringify({ ...result, count: 0 }).replace('"count":0', `"count":${count}`)}\n`;
  if (!polynomial) return `${count}\n`;
  const last = shard
    ? `shard       ${shard.index}/${shard.count}; topes merge adds up the parts' --json results`
    : `bounded     ${bounded}`;
  return `polynomial  ${spellPolynomial(polynomial)}\nchambers    ${count}\n${last}\n`;
}
