// Lays the paths out as a table for a person to read. Each is a JSONPath that `query` takes.
import { CensusLimit, CensusRow } from '../../engine/layout.js';
import { escapeUnprintable } from '../../errors/classes.js';
import { widthOf } from '../printable.js';
import type { PathCounts } from './path-counts.js';

const HEADINGS = ['PATH', 'TYPE', 'COUNT', 'PRESENT', 'RANGE', 'EXAMPLE'];
const ALIGNED_RIGHT = ['COUNT', 'PRESENT'];

/** The deepest paths are left out past this many. */
const MOST_PATHS = 300;
/** A longer cell does not widen its column. */
const WIDEST_COLUMN = 56;
const LONGEST_EXAMPLE = 40;

const TYPES = [
  [CensusRow.Objects, 'object'],
  [CensusRow.Arrays, 'array'],
  [CensusRow.Strings, 'string'],
  [CensusRow.Numbers, 'number'],
  [CensusRow.Booleans, 'boolean'],
  [CensusRow.Nulls, 'null'],
] as const;

/** Only all is 100%, and nothing is 0%. */
function percent(part: number, whole: number): string {
  const rounded = Math.round((100 * part) / whole);
  return part === whole ? '100%' : rounded === 100 ? '>99%' : rounded === 0 ? '<1%' : `${rounded}%`;
}

function stepTo(key: string): string {
  if (/^[\p{L}_][\p{L}\p{N}_]*$/u.test(key)) return `.${key}`;
  return `['${JSON.stringify(key)
    .slice(1, -1)
    .replace(/\\.|'/g, (found) => (found === '\\"' ? '"' : found === "'" ? "\\'" : found))}']`;
}

function typesOf({ row, count }: PathCounts): string {
  const types = TYPES.filter(([word]) => row[word] !== 0);
  const nameOf = (name: string): string => (name === 'number' && row[CensusRow.Fractions] === 0 ? 'integer' : name);
  return types
    .map(([word, name]) => nameOf(name) + (types.length > 1 ? ` ${percent(row[word], count)}` : ''))
    .join(', ');
}

/** A double does not have all the digits of a larger integer, so none is shown that might be wrong. */
function numberText(number: number): string {
  return Math.abs(number) > Number.MAX_SAFE_INTEGER ? Number(number.toPrecision(6)).toExponential() : String(number);
}

function rangeOf(path: PathCounts): string {
  const { row } = path;
  const [least, most] = [row[CensusRow.Least], row[CensusRow.Most]];
  const upTo = (word: CensusRow, unit: string): string => `up to ${row[word]} ${unit}${row[word] === 1 ? '' : 's'}`;
  const ranges = [
    least <= most && (least === most ? numberText(least) : `${numberText(least)} to ${numberText(most)}`),
    row[CensusRow.Strings] !== 0 && upTo(CensusRow.LongestString, 'character'),
    path.isOpaque
      ? row[CensusRow.Objects] + row[CensusRow.Arrays] !== 0 && 'contents not read'
      : row[CensusRow.Arrays] !== 0 && upTo(CensusRow.LongestArray, 'element'),
  ];
  return ranges.filter(Boolean).join(', ');
}

function shortened(text: string, isCut = false): string {
  const characters = [...text];
  return isCut || characters.length > LONGEST_EXAMPLE ? `${characters.slice(0, LONGEST_EXAMPLE).join('')}...` : text;
}

function exampleOf({ example }: PathCounts): string {
  // As a stream, the decoder leaves out a character that has been cut.
  const text = new TextDecoder().decode(example, { stream: true });
  return shortened(text, example.length === CensusLimit.ExampleBytes);
}

function* rowsOf(
  path: PathCounts,
  name: string,
  parent: PathCounts | undefined,
  shown: ReadonlySet<PathCounts>,
): Generator<string[]> {
  if (!shown.has(path)) return;
  const isNamed = parent?.members.get(path.key) === path;
  const present = isNamed ? percent(path.row[CensusRow.Holders], parent.row[CensusRow.Objects]) : '';
  const key = path === parent?.others && path.key !== '' ? `${shortened(JSON.stringify(path.key))}: ` : '';
  const example = key + (exampleOf(path) || (key && '...'));
  yield [name, typesOf(path), String(path.count), present, rangeOf(path), example].map((cell) =>
    escapeUnprintable(cell),
  );
  for (const child of path.children()) {
    const step = child === path.element ? '[*]' : child === path.others ? '.*' : stepTo(child.key);
    yield* rowsOf(child, name + step, path, shown);
  }
}

function aligned(rows: readonly string[][]): string {
  const widths = HEADINGS.map((_, column) =>
    Math.max(...rows.map((row) => widthOf(row[column])).filter((width) => width <= WIDEST_COLUMN)),
  );
  const pad = (cell: string, column: number): string => {
    const space = ' '.repeat(Math.max(0, widths[column] - widthOf(cell)));
    return ALIGNED_RIGHT.includes(HEADINGS[column]) ? space + cell : cell + space;
  };
  return rows.map((row) => `${row.map(pad).join('  ').trimEnd()}\n`).join('');
}

export function listingOf(root: PathCounts): string {
  const byDepth = [root];
  // Only a fault leaves a key without a value.
  for (const path of byDepth) byDepth.push(...path.children().filter(({ count }) => count !== 0));
  const table = aligned([HEADINGS, ...rowsOf(root, '$', undefined, new Set(byDepth.slice(0, MOST_PATHS)))]);
  if (byDepth.length <= MOST_PATHS) return table;
  return `${table}${byDepth.length - MOST_PATHS} more paths are not shown. To look at one part, pipe skimjson query into skimjson describe.\n`;
}
