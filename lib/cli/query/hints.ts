// Says what a user has probably meant, if a filter or the fields have been applied to the wrong values.
import { ndjson } from '../../index.js';
import type { Flags } from '../arguments.js';
import { type Input, nameOf } from '../input.js';
import { complain } from '../report.js';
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
  return [firsts[0], firsts.length > 1 || input.hasLines];
}

const isByName = (fields: string): boolean => !/^[$@]?\[?\d/.test(fields);

/** `count` is the number of results. */
export function hintAt(input: Input, path: string, { where, fields }: Flags, count: number): void {
  const readsDocuments = path === '$' && (count === 0 ? where : count === 1 && fields?.every(isByName));
  if (!readsDocuments && !(count === 0 && beginsWithFilter(path))) return;
  const [first, isSequence] = glanceAt(input);
  const hint = (text: string): void =>
    complain(`${nameOf(input.path)}: ${count === 0 ? 'Nothing matched. ' : ''}${text}`);
  if (readsDocuments && first === '[' && !isSequence) {
    hint("The input is one array. For its elements, give the path '$[*]' before the file");
  } else if (!readsDocuments && first === '{' && isSequence) {
    hint(
      "$[?...] tests the members of each document. To test the documents, use --where, as in --where '@.level >= 50'",
    );
  }
}
