// Packs values for a kernel, by reading the declaration of its struct in the WGSL source.
import { SHADERS } from './wgsl.js';

type Values = Record<string, number | ArrayLike<number>>;

interface Field {
  name: string;
  float: boolean;
  /** In words. */
  alignment: number;
}

const layouts = new Map<string, Field[]>();

function fieldsOf(struct: string): Field[] {
  const declaration = new RegExp(`^struct ${struct} \\{([^}]*)\\}`, 'm');
  const body = Object.values(SHADERS)
    .map((code) => declaration.exec(code)?.[1])
    .find(Boolean)!;
  return Array.from(body.matchAll(/^\s*(\w+): (.*),\s*$/gm), ([, name, type]) => ({
    name,
    float: /f32|vec4f/.test(type),
    alignment: type.includes('vec4') ? 4 : 1,
  }));
}

/**
 * Lays out values as a kernel's own `struct` declares them, so that no layout is written twice. Fields are scalars,
 * 4-vectors, or arrays of either, and an array is given at its full length.
 */
export function packStruct(struct: string, values: Values): Uint32Array {
  if (!layouts.has(struct)) layouts.set(struct, fieldsOf(struct));
  let length = 0;
  const placed = layouts.get(struct)!.map(({ name, float, alignment }) => {
    const value = values[name];
    const list = typeof value === 'number' ? [value] : value;
    const offset = alignment * Math.ceil(length / alignment);
    length = offset + alignment * Math.ceil(list.length / alignment);
    return { list, offset, float };
  });
  const words = new Uint32Array(4 * Math.ceil(length / 4));
  const floats = new Float32Array(words.buffer);
  for (const { list, offset, float } of placed) (float ? floats : words).set(list, offset);
  return words;
}
