// Finds the scripts of the worker and of the GPU's process.
/** The build puts every entry point and chunk in one folder. */
export function besideBundle(name: string): URL {
  // The variable keeps the bundler from taking `name` for an asset that it should bundle.
  const here = import.meta.url;
  return new URL(name, here);
}
