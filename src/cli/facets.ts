// Writes a zonotope's facets and volume as text, as JSON, or as a file for cdd and lrs.
import type { Generators } from '../arrangement/reduce.js';
import { FacetScan } from '../jobs/zonotope.js';
import type { Job } from './inputs.js';

/** The start of a file for cdd and lrs. Its length does not depend on the count, which is filled in last. */
export function polyhedronHeader(kind: 'H' | 'V', count: number, dimension: number, equations = 0): string {
  const linearity =
    equations > 0 ? `linearity ${[equations, ...Array.from({ length: equations }, (_, e) => e + 1)].join(' ')}\n` : '';
  return `zonotope\n${kind}-representation\n${linearity}begin\n${`${count}`.padStart(16)} ${dimension + 1} rational\n`;
}

/** Rewrites lines "normal offset", which mean normal · x ≤ offset, in the form of cdd: offset − normal · x ≥ 0. */
function asInequalities(text: string): string {
  const negated = (normal: string): string =>
    normal.replace(/(-?)([1-9]\d*)/g, (_, minus, digits) => (minus ? digits : `-${digits}`));
  return text.replace(/^(.*) (\S+)$/gm, (_, normal, offset) => `${offset} ${negated(normal)}`);
}

/** The same lines as JSON. Every entry has a comma before it, and the caller drops the first. */
function asJson(text: string): string {
  return text.replace(
    /(.*) (\S+)\n/g,
    (_, normal, offset) => `,{"normal":["${normal.replaceAll(' ', '","')}"],"offset":"${offset}"}`,
  );
}

const related = (text: string, relation: string): string => text.replace(/ (?=\S+\n)/g, ` ${relation} `);

export async function describeZonotope(
  generators: Generators,
  {
    facets,
    volume,
    count,
    json,
    output: path = '-',
  }: { facets?: boolean; volume?: boolean; count?: boolean; json?: boolean; output?: string },
  { options, output }: Job,
): Promise<void> {
  const scan = await FacetScan.open(generators, options, Boolean(facets));
  const listing = facets && !count;
  const forCdd = !json && /\.ine$/i.test(path);
  const equations = scan.equations.split('\n').length - 1;
  const header = (): string => polyhedronHeader('H', scan.count + equations, generators.dimension, equations);
  let opening = json ? '{' : '';
  if (listing && json) opening = `{"equations":[${asJson(scan.equations).slice(1)}],"facets":[`;
  else if (listing) opening = forCdd ? header() + asInequalities(scan.equations) : related(scan.equations, '=');

  let begun = false;
  for await (const text of scan.pieces()) {
    if (!listing) continue;
    await output.write(
      (begun ? '' : opening) +
        (json ? asJson(text).slice(begun ? 0 : 1) : forCdd ? asInequalities(text) : related(text, '<=')),
    );
    begun = true;
  }
  if (!begun) await output.write(opening);
  if (json) {
    const rest = {
      ...(facets && { count: scan.count }),
      ...(volume && { volume: scan.volume }),
      ...scan.session.provenance(),
    };
    return output.write(`${listing ? '],' : ''}${JSON.stringify(rest).slice(1)}\n`);
  }
  if (listing && forCdd) {
    await output.write('end\n');
    output.rewriteStart(Buffer.from(header()));
  }
  if (facets && count) await output.write(`${scan.count}\n`);
  if (volume) await output.write(`${listing && forCdd ? '* ' : ''}${facets ? 'volume ' : ''}${scan.volume}\n`);
}
