// Assembles a kernel's WGSL from the files in shaders/, and follows their `include` and `unroll` directives.
import { COUNTER, COUNTERS, STRIPES, WORKGROUP, type Stage } from './protocol.js';

export const SHADERS = import.meta.glob<string>('../../../shaders/**/*.wgsl', {
  query: '?raw',
  import: 'default',
  eager: true,
});

/** Past this dimension, unrolled elimination takes a compiler longer than it saves. */
export const MOST_UNROLLED = 7;

const UNROLLED_LOOP = /for \(var (\w+) = ([^;]+); \1 (<=?) ([^;]+); \1\+\+\) \{ \/\/ unroll\n/;

function source(name: string): string {
  const path = Object.keys(SHADERS).find((file) => file.endsWith(`/${name}.wgsl`))!;
  return SHADERS[path].replaceAll('\r\n', '\n');
}

/** The value of a loop's bound, which may add and subtract literals and known names. */
function evaluate(expression: string, values: Record<string, string>): number {
  const terms = expression.replaceAll(' ', '').match(/[+-]?\w+/g)!;
  return terms.reduce((sum, term) => {
    const name = term.replace(/^[+-]/, '');
    return sum + (term[0] === '-' ? -1 : 1) * parseInt(values[name] ?? name);
  }, 0);
}

/** Writes out the loops marked `// unroll`, so that their arrays live in registers on every driver. */
function unroll(code: string, values: Record<string, string>): string {
  const loop = UNROLLED_LOOP.exec(code);
  if (!loop) return code;
  const [header, counter, start, comparison, limit] = loop;
  const open = loop.index + header.length;
  let close = open;
  for (let depth = 1; depth > 0; close++) depth += code[close] === '{' ? 1 : code[close] === '}' ? -1 : 0;
  let copies = '';
  for (let i = evaluate(start, values); i < evaluate(limit, values) + (comparison === '<=' ? 1 : 0); i++) {
    copies += `{ const ${counter} = ${i}u;\n${unroll(code.slice(open, close), { ...values, [counter]: `${i}` })}\n`;
  }
  return code.slice(0, loop.index) + copies + unroll(code.slice(close), values);
}

/** A stage's complete WGSL: its constants, the files named by `// include`, the kernel, and the entry point. */
export function assemble({ kernel, constants }: Stage, adapter: string): string {
  const given = Object.entries({ WORKGROUP, STRIPES, MOST_UNROLLED, COUNTERS, ...COUNTER, ...constants });
  const values = Object.fromEntries(
    given.map(([name, value]) => [name, typeof value === 'number' ? `${value}u` : `${value}`]),
  );
  const main = source(kernel);
  const included = /^\/\/ include (.*)$/m.exec(main)![1].split(' ').map(source);
  const declarations = Object.entries(values).map(([name, value]) => `const ${name} = ${value};`);
  const cubic = (code: string): boolean => /fn (invert|solve_basis|flag_of|is_dependent)\(/.test(code);
  // A driver would unroll these loops by itself, unless it cannot know where they end.
  const rolled = (code: string): string => code.replace(/ < D\b(?=.*\/\/ unroll)/g, ' < params.dimension');
  const large = parseInt(values.D) > MOST_UNROLLED;
  const bodies = [...included, main, source(/llvmpipe/i.test(adapter) ? 'main-llvmpipe' : 'main')].map((code) =>
    large && cubic(code) ? rolled(code) : unroll(code, values),
  );
  return [...declarations, ...bodies].join('\n');
}

export interface Binding {
  binding: number;
  name: string;
  type: GPUBufferBindingType;
}

export function bindingsOf(code: string): Binding[] {
  return [...code.matchAll(/@binding\((\d+)\) var<([^>]+)> (\w+)/g)].map(([, binding, space, name]) => ({
    binding: Number(binding),
    name,
    type: space === 'uniform' ? 'uniform' : space === 'storage' ? 'read-only-storage' : 'storage',
  }));
}
