/** columns.as.ts, compiled by vite.config.ts, in base 64. */
declare module 'virtual:columns.wasm' {
  const binary: string;
  export default binary;
}
