// Every allowance and guard of the source, each with an edit that takes it away. The lists are in `lists`, by folder of src.
export interface Mutant {
  /** What is taken away. */
  name: string;
  file: string;
  /** This text stands exactly once in the file. */
  find: string;
  replace: string;
  /** The test file that must then fail, under `test` and without `.test.ts`, and a pattern for the tests in it. */
  killedBy?: [file: string, pattern: string];
  /** Set for a guard without which those tests never end. */
  hangs?: true;
  /** Why no test can fail, and why the code is kept all the same. */
  excuse?: string;
}

const lists = import.meta.glob<Mutant[]>('./lists/*.ts', { import: 'default', eager: true });

export const MUTANTS = Object.entries(lists).flatMap(([path, list]) =>
  list.map((mutant) => ({ ...mutant, name: `${/([\w-]+)\.ts$/.exec(path)[1]}: ${mutant.name}` })),
);
