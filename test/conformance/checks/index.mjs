// The conformance checks are plain functions, so that they also run where the test runner does not.
import { corpusChecks, fileChecks } from './files.mjs';
import { generatedChecks } from './generated.mjs';
import { numberChecks } from './numbers.mjs';
import { rowChecks } from './rows.mjs';
import { slidingChecks } from './sliding.mjs';

/** `checks` maps a name to `(effort) => void`, where an effort of 1 is the usual number of generated cases. */
export const GROUPS = [
  { title: 'public test files', checks: fileChecks, needsData: true },
  { title: 'real documents', checks: corpusChecks, needsData: true, large: true },
  { title: 'generated documents', checks: generatedChecks },
  { title: 'sliding sequences', checks: slidingChecks },
  { title: 'numbers', checks: numberChecks },
  { title: 'regular rows', checks: rowChecks },
];
