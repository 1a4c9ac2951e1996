// Says what a user has probably meant, if a filter has let nothing through because it tested the wrong values.
import { ndjson } from '../../index.js';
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

export function hintAtNothing(input: Input, path: string, where: string | undefined): void {
  const testsDocuments = path === '$' && where !== undefined;
  if (!testsDocuments && !beginsWithFilter(path)) return;
  const [first, isSequence] = glanceAt(input);
  const hint = (text: string): void => complain(`${nameOf(input.path)}: Nothing matched. ${text}`);
  if (testsDocuments && first === '[' && !isSequence) {
    hint("The input is one array. To test its elements, give the path '$[*]' before the file");
  } else if (!testsDocuments && first === '{' && isSequence) {
    hint(
      "$[?...] tests the members of each document. To test the documents, use --where, as in --where '@.level >= 50'",
    );
  }
}
