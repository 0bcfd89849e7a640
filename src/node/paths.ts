/** The build puts every entry point and chunk in one folder. */
export function besideBundle(name: string): URL {
  const here = import.meta.url;
  return new URL(name, here);
}
