import { Plan, type StreamOptions } from '../ndjson/options.js';
import { StreamDriver } from '../ndjson/record-stream.js';
import { DrivenRecords, type Records } from '../ndjson/records.js';
import type { Gathered } from '../ndjson/select/matches.js';
import { SourceSupply } from '../stream/sources.js';
import { type Input, LIMITS } from './input.js';

/** As `ndjson.parseStream` with `as: 'raw'`, but with many matches in one item. A `Buffer` for each would double the time. */
export function matchesOf(input: Input, options: StreamOptions): Records<Gathered | Uint8Array> {
  const plan = new Plan({ ...LIMITS, ...options, as: 'raw' }).with({ gathers: true });
  return new DrivenRecords(new StreamDriver(plan, () => new SourceSupply(input.chunks(), plan)));
}
