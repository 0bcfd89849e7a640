// Builds the JSON Schema of a problem from the records of the types. A test keeps docs/problem.schema.json equal to it.
import { LIMITS } from '../limits.js';
import { PROBLEM_TYPES, SIMPLE_TYPES } from './index.js';
import { COUNT, NUMBER, objectSchema, VECTOR, type ProblemType } from './problem-type.js';
import { CONSTRAINT_KEYS } from './read.js';

const CARDINALITY = { $ref: '#/$defs/cardinality' };

const SHARED_KEYS = {
  $schema: { type: 'string' },
  meta: true,
  sense: { enum: ['max', 'min'] },
  domain: { enum: ['binary', 'spin'] },
  k: CARDINALITY,
  groups: {
    type: 'array',
    items: objectSchema({ items: { type: 'array', items: COUNT, uniqueItems: true }, k: CARDINALITY }, ['items', 'k']),
  },
  equalities: {
    type: 'array',
    maxItems: LIMITS.fullRankEqualities,
    items: objectSchema({ row: VECTOR, value: NUMBER }, ['row', 'value']),
  },
  inequalities: {
    type: 'array',
    maxItems: LIMITS.fullRankEqualities,
    items: objectSchema({ row: VECTOR, least: NUMBER, most: NUMBER }, ['row']),
  },
};

const SHAPES = {
  number: {
    description: 'A number means exactly what is written. A string is a decimal or a fraction.',
    anyOf: [
      { type: 'number' },
      { type: 'string', pattern: String.raw`^\s*[+-]?((\d+\.?\d*|\.\d+)([eE][+-]?\d+)?|\d+\s*/\s*[+-]?\d+)\s*$` },
    ],
  },
  count: { type: 'integer', minimum: 0 },
  vector: { type: 'array', items: NUMBER },
  rows: { type: 'array', items: VECTOR },
  cardinality: {
    description: 'How many items are selected: a number, or [least, most].',
    anyOf: [COUNT, { type: 'array', items: COUNT, minItems: 2, maxItems: 2 }],
  },
};

const referenceTo = ({ name }: ProblemType): object => ({ $ref: `#/$defs/${name}` });

function schemaOf({ name, definition, keys, required, exclusive, chooses, needsK, defaultK }: ProblemType): object {
  const forbidden = chooses === 'a point' ? CONSTRAINT_KEYS : [];
  return {
    description: needsK && !defaultK ? `${definition} It needs k, here or as an option.` : definition,
    type: 'object',
    properties: { type: { const: name }, ...keys, ...Object.fromEntries(forbidden.map((key) => [key, false])) },
    required: ['type', ...required],
    ...(exclusive && { not: { required: exclusive } }),
  };
}

export function problemSchema(): object {
  return {
    $schema: 'https://json-schema.org/draft/2020-12/schema',
    title: 'A topes problem',
    description: 'Lengths must also agree: every vector over the items has one entry for each item.',
    type: 'object',
    oneOf: PROBLEM_TYPES.map(referenceTo),
    properties: SHARED_KEYS,
    unevaluatedProperties: false,
    $defs: {
      ...SHAPES,
      part: {
        type: 'object',
        oneOf: SIMPLE_TYPES.map(referenceTo),
        properties: { meta: true },
        unevaluatedProperties: false,
      },
      ...Object.fromEntries(PROBLEM_TYPES.map((type) => [type.name, schemaOf(type)])),
    },
  };
}
