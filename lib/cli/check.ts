import { events, validate } from '../index.js';
import type { Input } from './input.js';
import { recordsOf } from './records.js';

/** What is skipped is still checked. */
const skip = (): typeof events.SKIP => events.SKIP;

/** Throws at the first fault. Only JSON with comments, or one line, has to fit in memory. */
export async function check(input: Input): Promise<void> {
  if (input.hasComments) return validate(await input.whole(), input.options);
  if (input.hasLines) return recordsOf(input, { format: 'lines', select: '$' }).forEach(() => {});
  return events.parseStream(input.chunks(), { startObject: skip, startArray: skip }, input.limits);
}
