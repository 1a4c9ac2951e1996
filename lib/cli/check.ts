import { events, ndjson, validate } from '../index.js';
import { type Input, LIMITS } from './input.js';

/** Throws at the first fault. Only JSON with comments, or one line, has to fit in memory. */
export async function check(input: Input): Promise<void> {
  if (input.hasComments) return validate(await input.whole(), input.options);
  if (!input.hasLines) return events.parseStream(input.chunks(), {}, LIMITS);
  return ndjson.parseStream(input.chunks(), { ...LIMITS, format: 'lines', as: 'raw' }).forEach(() => {});
}
