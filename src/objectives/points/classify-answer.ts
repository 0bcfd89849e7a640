// What the answer of `classify` says of rows: in words, as a column, for new rows, and as a figure.
import { signsOf } from '../../exact/int-vector.js';
import type { Rational } from '../../exact/rational.js';
import { ItemReader, readColumns } from '../../input/items.js';
import { readList, readNumbers, requireLength, type Vector } from '../../input/numbers.js';
import type { ClassifyProblem, Figure, ProblemFile, SolveResult } from '../../types.js';
import { coordinates, floatOf, floatsOf, linearCombination, selectionOf } from '../answer.js';
import type { Answer, ItemColumn, NewRows } from '../answer.js';
import { namesIn, rowsLine, type Line } from '../description.js';
import { coordinateAxis, lineWhere, pointsWhere, stripHeights, titled } from '../figures.js';

/** Class 0 may be written as −1 or as false. */
const classesIn = ({ problem }: ProblemFile): number[] =>
  Array.from((problem as ClassifyProblem).classes, (own) => Number(own === true || (own && floatOf(own) > 0)));

const meaningsIn = (file: ProblemFile): string[] => namesIn(file).classes ?? ['class 0', 'class 1'];

function scoresOf({ witness }: SolveResult, size: number, columns: Vector[]): Vector {
  const rule: Rational[] = readNumbers(readList(witness, 'witness'), 'witness');
  requireLength(rule, 'witness', columns.length + 1, `the rule has ${columns.length} columns and a constant`);
  return linearCombination(size, columns, rule, rule.at(-1)!);
}

function predicted({ table }: SolveResult, classOf: (item: number) => number): ItemColumn[] {
  const values = table?.classes ?? [0, 1];
  return [{ name: 'predicted', cell: (item) => values[classOf(item)] }];
}

export function ruleLines(result: SolveResult, file: ProblemFile): Line[] {
  const { selected = [], witness = [] } = result;
  const { columns } = namesIn(file);
  const names = meaningsIn(file);
  const terms = witness.flatMap((weight, j) => {
    const variable = j + 1 < witness.length ? ` * ${columns?.[j] ?? `p${j}`}` : '';
    return weight === '0' ? [] : `${weight[0] === '-' ? '-' : '+'} ${weight.replace('-', '')}${variable}`;
  });
  const classes = classesIn(file);
  const isWrong = selectionOf({ result, file }, classes.length);
  const errors = [1, 0].map((own) => {
    const wrong = isWrong.filter((_, item) => classes[item] === own);
    return `${wrong.filter(Boolean).length} of ${wrong.length} with ${names[own]}`;
  });
  return [
    ['rule', `${names[1]} when ${terms.join(' ').replace(/^\+ /, '').replace(/^- /, '-')} > 0`],
    ['errors', errors.join(', ')],
    rowsLine('wrong', selected, classes.length),
  ];
}

/** The selected rows are those that the rule gets wrong. */
export function predictions(answer: Answer): ItemColumn[] {
  const classes = classesIn(answer.file);
  const isWrong = selectionOf(answer, classes.length);
  return predicted(answer.result, (item) => classes[item] ^ isWrong[item]);
}

/** A new row may lie on the hyperplane, and is then in class 0, as the rule says. */
export function applyRule(result: SolveResult, { size, columns }: NewRows): ItemColumn[] {
  const signs = signsOf(scoresOf(result, size, columns).integers);
  return predicted(result, (item) => Number(signs[item] > 0));
}

/** Two columns are drawn as they are. Otherwise each class is a strip along the only column, or along the rule's score. */
export function ruleFigure(answer: Answer): Figure {
  const { result, file } = answer;
  const { points: rows } = file.problem as ClassifyProblem;
  const width = rows[0].length;
  const classes = classesIn(file);
  const names = meaningsIn(file);
  const isWrong = selectionOf(answer, rows.length);
  const scores = (): Float64Array =>
    floatsOf(scoresOf(result, rows.length, readColumns(rows, 'points', new ItemReader(), 0)));
  const isDirect = width === 1 || width === 2;
  const points = {
    x: isDirect ? coordinates(rows, 0) : Array.from(scores()),
    y: width === 2 ? coordinates(rows, 1) : stripHeights(classes),
  };
  const rule = result.witness!.map(floatOf);
  const boundary = width === 2 ? rule : width === 1 ? [rule[0], 0, rule[1]] : [1, 0, 0];
  return {
    title: titled(result, `The best linear rule gets ${result.selected!.length} of ${rows.length} rows wrong`),
    across: isDirect ? coordinateAxis(file, 0) : { title: `score: above 0, the rule says ${names[1]}` },
    up: width === 2 ? coordinateAxis(file, 1) : { title: '', labels: names },
    series: [
      pointsWhere(points, (item) => classes[item], { shape: 'dots', label: names[1], tone: 'main' }),
      pointsWhere(points, (item) => !classes[item], { shape: 'dots', label: names[0], tone: 'other' }),
      pointsWhere(points, (item) => isWrong[item], { shape: 'rings', label: 'wrong', tone: 'mark' }),
      ...lineWhere(boundary, 'the rule', 'mark'),
    ],
    points: width === 2 ? points : undefined,
  };
}
