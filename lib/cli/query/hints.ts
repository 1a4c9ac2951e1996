// Says what a user has probably meant, if a filter or the fields have been applied to the wrong values.
import { ndjson } from '../../index.js';
import { parsePath } from '../../query/path.js';
import { indexOfStep } from '../../query/pointer.js';
import { type Input, nameOf } from '../input.js';
import { complain } from '../report.js';
import type { Field } from './fields.js';
import { beginsWithFilter } from './path.js';

/** The first character of an input, and whether its beginning shows that it has several documents. */
function glanceAt(input: Input): [first: string | undefined, isSequence: boolean] {
  const records = ndjson.parse(input.head, { ...input.limits, as: 'raw' });
  const firsts: string[] = [];
  try {
    for (const record of records) if (firsts.push(String.fromCharCode(record[0])) === 2) break;
  } catch {
    // The beginning may end inside a document.
    firsts.push(/[^\s\0\ufeff\ufffd]/.exec(input.head.toString('utf8', 0, 4096))?.[0] ?? '');
  }
  return [firsts[0], firsts.length > 1];
}

const hint = (input: Input, text: string): void => complain(`${nameOf(input.path)}: ${text}`);

export function hintAtNothing(input: Input, path: string, where: string | undefined): void {
  const testsOneValue = where !== undefined && parsePath(path).isSingular;
  if (!testsOneValue && !beginsWithFilter(path)) return;
  const [first, isSequence] = glanceAt(input);
  if (testsOneValue && !isSequence && (path !== '$' || first === '[')) {
    hint(input, `Nothing matched. To test the elements of an array, give the path '${path}[*]' before the file`);
  } else if (!testsOneValue && first === '{' && (isSequence || input.hasLines)) {
    hint(
      input,
      "Nothing matched. $[?...] tests the members of each document. To test the documents, use --where, as in --where '@.level >= 50'",
    );
  }
}

/** For fields that have been looked for in one array. */
export function hintAtElements(input: Input, path: string, fields: readonly Field[]): void {
  if (fields.some(({ steps }) => indexOfStep(steps[0]) !== undefined)) return;
  hint(input, `The result is one array. For the fields of its elements, give the path '${path}[*]' before the file`);
}
