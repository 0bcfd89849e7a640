/** An AssemblyScript file, compiled by vite.config.ts, in base 64. */
declare module '*.as.ts?wasm' {
  const binary: string;
  export default binary;
}
