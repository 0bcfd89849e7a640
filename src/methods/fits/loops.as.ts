// The hot loops of the search over fits, in AssemblyScript: the build compiles this file and those that it names to
// WebAssembly with SIMD. Most searches last a moment, and in JavaScript the compiler would take longer than they do.
export { combine, rowTimes } from '../../backends/cpu/heap.as';
export * from './decide.as';
export * from './rows.as';
export * from './sweep.as';
