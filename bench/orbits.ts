// Times counts by orbits as whole processes, and what `auto` spends on finding that generic input has no symmetry.
import { family, type Family } from 'topes';
import { check, command, CPU, fastest, GPUS, saved, type Report, type Row } from './harness.js';
import { generic } from './instances.js';

type Member = [name: Family, n: number, chambers: string];

/** From OEIS A034997 and A000609, the orders of the Coxeter groups, and n! times the Catalan number. */
const MEDIUM: Member[] = [
  ['resonance', 7, '347326352'],
  ['resonance', 8, '419172756930'],
  ['threshold', 7, '8378070864'],
  ['threshold', 8, '17561539552946'],
  ['e', 6, '51840'],
  ['e', 7, '2903040'],
  ['e', 8, '696729600'],
  ['braid', 14, '87178291200'],
  ['braid', 22, '1124000727777607680000'],
  ['b', 12, '1961990553600'],
  ['d', 11, '40874803200'],
  ['catalan', 9, '1764322560'],
];
const LARGE: Member[] = [
  ['threshold', 9, '144130531453121108'],
  ['resonance', 9, '1955230985997140'],
];

async function count([name, n, chambers]: Member, hardware = CPU): Promise<Row> {
  const args = ['chambers', saved(family(name, n)), '--polynomial', '--json'];
  const { seconds, megabytes, json } = await command(args, hardware);
  check(`${name} ${n}`, `${json.exactCount ?? json.count}`, chambers);
  const { planes, moveSeconds, planeSeconds } = json.stats;
  return {
    arrangement: `${name} ${n}`,
    symmetries: json.symmetries,
    planes,
    seconds,
    'moves, thread s': moveSeconds,
    'planes, thread s': planeSeconds,
    'peak MB': megabytes,
  };
}

export async function orbits(report: Report): Promise<void> {
  const rows: Row[] = [];
  for (const member of MEDIUM) rows.push((await fastest(() => count(member))).result);
  for (const member of LARGE) rows.push(await count(member));
  for (const gpu of GPUS) {
    for (const member of gpu.software ? [MEDIUM[1]] : LARGE) {
      const row = rows.find(({ arrangement }) => arrangement === `${member[0]} ${member[1]}`)!;
      row[`${gpu.name} s`] = (await count(member, gpu)).seconds;
    }
  }
  report('Counts by orbits, as whole processes', rows);

  const overheads: Row[] = [];
  for (const { name, arrangement, chambers } of [generic(300, 4), generic(50, 6), generic(240, 5)]) {
    const input = saved(arrangement);
    const best = { auto: Infinity, enumerate: Infinity };
    // In turns, so that a slow spell of the machine falls on both.
    for (let round = 0; round < 5; round++) {
      for (const method of ['auto', 'enumerate'] as const) {
        const args = ['chambers', input, '--count', '--json', '--method', method];
        const { seconds, json } = await command(args, CPU);
        check(name, json.count, chambers);
        best[method] = Math.min(best[method], seconds);
      }
    }
    overheads.push({
      input: name,
      'auto s': best.auto,
      'enumerate s': best.enumerate,
      ratio: best.auto / best.enumerate,
    });
  }
  report('The choice of a method on generic input', overheads);
}

export async function recordCount(report: Report): Promise<void> {
  report('Threshold 10, as a whole process', [await count(['threshold', 10, '4728660917276019846718'])]);
}
