// After a change to a record, `npx vitest run --update test/objectives/schema` writes the schema anew.
import { format, resolveConfig } from 'prettier';
import { expect, test } from 'vitest';
import { problemSchema } from '../../src/objectives/schema.js';

test('the published schema is what the records of the types give', async () => {
  const options = { ...(await resolveConfig('package.json')), parser: 'json' };
  await expect(await format(JSON.stringify(problemSchema()), options)).toMatchFileSnapshot(
    '../../docs/problem.schema.json',
  );
});
