// The library has no types of its own.
declare module 'saxen' {
  export const Parser: new () => import('../backends/platform.js').XmlParser;
}
