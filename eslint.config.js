import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** Each may import only those after it. docs/method.md says what they hold. */
const LAYERS =
  'cli node browser index.ts jobs plots formats objectives input methods model arrangement backends exact'.split(' ');
/** The same holds among the methods, and each is reached only through its index. */
const METHODS = ['fits', 'depths', 'halfspaces', 'vertices', 'pairs', 'sphere', 'regions', 'scores', 'boxes', 'sums'];

const above = (names, name) => names.slice(0, names.indexOf(name));
const NODE_ONLY = { group: ['node:*'], message: 'Only src/node and src/cli know about Node.' };
const DOORS = {
  regex: `(^|/)methods/(?!index\\.js)|^\\.\\.?/(${METHODS.join('|')})/(?!index\\.js)`,
  message: 'Import a method through its index.',
};
const ONLY_TYPES = {
  regex: '/methods/',
  allowTypeImports: true,
  message: "The demo's build reads these records, and cannot load the searches' WebAssembly.",
};

const PACKED_ASSIGNMENTS = {
  selector:
    ":matches(VariableDeclarator[id.type='ArrayPattern'], AssignmentExpression[left.type='ArrayPattern']) > ArrayExpression",
  message: 'One action a statement. Only a true swap is excused.',
};

function pointingDown(folder, layer, higherMethods = []) {
  const higher = [...above(LAYERS, layer).filter((name) => name !== 'index.ts'), ...higherMethods];
  const upwards = { regex: `^(\\.\\./)+(${higher.join('|')})/`, message: 'Imports point down.' };
  const entry = { regex: '^(\\.\\./)+index\\.js', message: 'Imports point down.' };
  const patterns = ['cli', 'node'].includes(layer) ? [upwards, DOORS] : [upwards, DOORS, NODE_ONLY];
  if (above(LAYERS, layer).includes('index.ts')) patterns.push(entry);
  return { files: [`src/${folder}/**/*.ts`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

export default typescript.config(
  { ignores: ['**/dist', '.cache'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ['{src,demo,bench}/**/*.ts'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  {
    files: ['test/support/*.ts'],
    rules: { '@typescript-eslint/ban-ts-comment': ['error', { 'ts-nocheck': 'allow-with-description' }] },
  },
  { rules: { 'no-restricted-syntax': ['error', PACKED_ASSIGNMENTS] } },
  LAYERS.map((layer) => pointingDown(layer, layer)),
  {
    files: ['src/objectives/**/*.ts'],
    rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns: [ONLY_TYPES] }] },
  },
  METHODS.map((method) => pointingDown(`methods/${method}`, 'methods', above(METHODS, method))),
);
