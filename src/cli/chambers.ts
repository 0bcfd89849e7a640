// The commands `chambers` and `zonotope`, which stream a listing or print a count.
import { vertexFinder } from '../arrangement/chambers/decode.js';
import type { Found, Ledger } from '../arrangement/chambers/enumerate.js';
import type { Hyperplanes } from '../arrangement/reduce.js';
import { breatheIfDue, GRACE_MS } from '../backends/stop.js';
import { InputError } from '../errors.js';
import { arrangementIn, zonotopeIn } from '../formats/read.js';
import { readArrangement, readZonotope } from '../input/arrangement.js';
import { Enumeration } from '../jobs/chambers.js';
import { countHyperplanes } from '../jobs/count.js';
import type { Chamber, ChamberOptions } from '../types.js';
import { describeCount } from './describe-count.js';
import { describeZonotope, polyhedronHeader } from './facets.js';
import { forEachInput, type Job, type JobFlags } from './inputs.js';
import { isNpyName, listToNpy } from './npy-listing.js';

type ListFlags = JobFlags & {
  count?: boolean;
  witness?: boolean;
  polynomial?: boolean;
  method?: ChamberOptions['method'];
  facets?: boolean;
  volume?: boolean;
};

/** How a listing is written. */
interface Spelling {
  /** The listing's key in JSON. */
  key: 'chambers' | 'vertices';
  /** Unset if an entry is just the signs, which the decoder writes much faster. */
  entry?(chamber: Chamber): string;
  /** Whether it is a V-representation for cdd and lrs. */
  forCdd?: boolean;
}

const TEXT_LENGTH = 2 ** 16;

/** The text of one piece of the listing. In JSON every entry has a comma before it, and the caller drops the first. */
function* spell(
  enumeration: Enumeration,
  piece: Found,
  { entry }: Spelling,
  { json, witness }: ListFlags,
): Generator<Uint8Array> {
  if (!entry) return yield* enumeration.decoder.text(piece, json ? ',{"signs":"' : '', json ? '"}' : '\n');
  let text = '';
  for (const chamber of enumeration.decoder.chambers(piece, Boolean(witness))) {
    text += json ? `,${entry(chamber)}` : `${entry(chamber)}\n`;
    if (text.length < TEXT_LENGTH) continue;
    yield Buffer.from(text);
    text = '';
  }
  if (text) yield Buffer.from(text);
}

async function list(
  hyperplanes: Hyperplanes,
  spelling: Spelling,
  flags: ListFlags,
  { options, output }: Job,
): Promise<void> {
  const { json, count, witness, polynomial, method } = flags;
  if (count || polynomial)
    return output.write(describeCount(await countHyperplanes(hyperplanes, { ...options, polynomial, method }), json));
  const enumeration = await Enumeration.open(hyperplanes, options);
  if (isNpyName(flags.output)) return listToNpy(enumeration, hyperplanes, output, Boolean(options.checkpoint));

  const header = (vertices: number): string => polyhedronHeader('V', vertices, hyperplanes.dimension);
  const opening = json ? `{"${spelling.key}":[` : spelling.forCdd ? header(0) : '';
  let begun = false;
  const ledger: Ledger = {
    identity: [spelling.key, Boolean(json), hyperplanes],
    commit: () => output.commit(),
    resume(length) {
      output.resumeAt(length);
      begun = length > 0;
    },
  };
  for await (const piece of enumeration.pieces(witness ? 'bases' : 'signs', options.checkpoint ? ledger : undefined)) {
    const began = performance.now();
    for (const bytes of spell(enumeration, piece, spelling, flags)) {
      if (!begun) await output.write(opening);
      await output.write(json && !begun ? bytes.subarray(1) : bytes);
      begun = true;
      await breatheIfDue();
      // A stop waits a moment for the piece to be written, since a checkpoint counts only whole pieces.
      if (performance.now() - began > GRACE_MS) options.signal?.throwIfAborted();
    }
  }
  if (spelling.forCdd) {
    await output.write(`${begun ? '' : opening}end\n`);
    return output.rewriteStart(Buffer.from(header((await enumeration.result()).count)));
  }
  await output.write(json ? `${begun ? '' : opening}],${JSON.stringify(await enumeration.result()).slice(1)}\n` : '');
}

function checkFlags({ checkpoint, count, polynomial, witness, method, json, output = '-' }: ListFlags): void {
  const counting = count ? '--count' : polynomial ? '--polynomial' : undefined;
  if (counting && witness) throw new InputError(`${counting} lists no chambers, so it cannot go with --witness`);
  if (method === 'orbits' && !counting)
    throw new InputError('--method orbits lists no chambers; add --count or --polynomial');
  if (checkpoint && !counting && output === '-')
    throw new InputError('a listing can be resumed only in a file; add --output FILE');
  const other = counting ?? (json ? '--json' : witness ? '--witness' : undefined);
  if (other && isNpyName(output))
    throw new InputError(`a .npy file holds only sign vectors, so it cannot go with ${other}`);
}

export function chambersCommand(path: string, flags: ListFlags): Promise<void> {
  checkFlags(flags);
  const entry = (chamber: Chamber): string =>
    flags.json ? JSON.stringify(chamber) : [chamber.signs, ...chamber.witness!].join(' ');
  return forEachInput(path, flags, (job) => {
    if (isNpyName(flags.output) && job.inputs > 1)
      throw new InputError(`a .npy file holds one listing, and there are ${job.inputs} inputs`);
    const hyperplanes = readArrangement(arrangementIn(job.source, job.reading));
    return list(hyperplanes, { key: 'chambers', entry: flags.witness ? entry : undefined }, flags, job);
  });
}

export function zonotopeCommand(path: string, flags: ListFlags): Promise<void> {
  const ending = flags.json || flags.count ? undefined : /\.(ine|ext)$/i.exec(flags.output ?? '')?.[1].toLowerCase();
  const facets = flags.facets || ending === 'ine';
  if (ending === 'ext' && (facets || flags.volume))
    throw new InputError('an .ext file holds vertices; facets go in an .ine file');
  if (!facets && !flags.volume) checkFlags(flags);
  return forEachInput(path, flags, (job) => {
    if (ending && job.inputs > 1)
      throw new InputError(`an .${ending} file holds one zonotope, and there are ${job.inputs} inputs`);
    const generators = readZonotope(zonotopeIn(job.source, job.reading));
    if (facets || flags.volume) return describeZonotope(generators, { ...flags, facets }, job);
    const vertexOf = vertexFinder(generators);
    const entry = ({ signs }: Chamber): string =>
      flags.json
        ? JSON.stringify({ signs, vertex: vertexOf(signs) })
        : (ending ? '1 ' : '') + vertexOf(signs).join(' ');
    return list(generators, { key: 'vertices', entry, forCdd: ending === 'ext' }, flags, job);
  });
}
