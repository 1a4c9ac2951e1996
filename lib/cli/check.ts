import { events, validate } from '../index.js';
import { type Input, LIMITS } from './input.js';
import { matchesOf } from './matches.js';

/** What is skipped is still checked. */
const skip = (): typeof events.SKIP => events.SKIP;

/** Throws at the first fault. Only JSON with comments, or one line, has to fit in memory. */
export async function check(input: Input): Promise<void> {
  if (input.hasComments) return validate(await input.whole(), input.options);
  if (input.hasLines) return matchesOf(input, { format: 'lines', select: '$' }).forEach(() => {});
  return events.parseStream(input.chunks(), { startObject: skip, startArray: skip }, LIMITS);
}
