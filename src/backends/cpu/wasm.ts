// Loads the WebAssembly modules that the build compiles from AssemblyScript.
const compiled = new Map<string, WebAssembly.Module>();

/** A fresh instance, with a memory of its own, of a module that the build embedded in base 64. */
export function instantiate<Routines>(binary: string): Routines & { memory: WebAssembly.Memory } {
  if (!compiled.has(binary))
    compiled.set(binary, new WebAssembly.Module(Uint8Array.from(atob(binary), (byte) => byte.charCodeAt(0))));
  return new WebAssembly.Instance(compiled.get(binary)!).exports as Routines & { memory: WebAssembly.Memory };
}
