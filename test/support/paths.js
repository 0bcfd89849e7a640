// Stands in for src/node/paths.ts, since a worker or a GPU process cannot be started from TypeScript.
export const besideBundle = (name) => new URL(`../../dist/node/${name}`, import.meta.url);
