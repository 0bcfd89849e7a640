// Builds the tables by which wasm/move.as.ts moves a flat within its orbit.
import { padded } from './colours.js';
import { orbitLabels, scramble, type Chain, type Link } from './symmetry.js';

/** One link of the chain. Its options are the symmetries of its transversal. */
export interface MoveTable {
  options: number;
  /** The options' permutations, one after another. */
  images: Uint16Array;
  /** A row for each hyperplane, of what it adds to the score of each option. */
  marks: Uint16Array;
  /** For each hyperplane, the option that takes it to the base. It is NONE if there are two, or none. */
  optionOf: Uint16Array;
}

const NONE = 0xffff;

function optionsByHyperplane({ base, transversal }: Link, count: number): Uint16Array {
  const optionOf = new Uint16Array(count).fill(NONE);
  const sources = transversal.map((permutation) => permutation.indexOf(base));
  sources.forEach((source, option) => {
    if (sources.indexOf(source) === sources.lastIndexOf(source)) optionOf[source] = option;
  });
  return optionOf;
}

/** An option's score is a hash of how many of a flat's hyperplanes it takes into each orbit of the later links. */
export function moveTables(chain: Chain, count: number): MoveTable[] {
  return chain.map((link, level) => {
    const markOf = orbitLabels(chain.slice(level + 1), count).map((label) => scramble(label + 1));
    const options = link.transversal.length;
    const stride = padded(options);
    const images = new Uint16Array(options * count);
    const marks = new Uint16Array(count * stride);
    link.transversal.forEach((permutation, option) => {
      images.set(permutation, option * count);
      for (let hyperplane = 0; hyperplane < count; hyperplane++)
        marks[hyperplane * stride + option] = markOf[permutation[hyperplane]];
    });
    return { options, images, marks, optionOf: optionsByHyperplane(link, count) };
  });
}
