import { Plan } from '../ndjson/batch/plan.js';
import type { StreamOptions } from '../ndjson/options.js';
import { type Records, StreamedRecords } from '../ndjson/records.js';
import type { Gathered } from '../ndjson/select/matches.js';
import { supplyOf } from '../stream/sources.js';
import { type Input, LIMITS } from './input.js';

/** As `ndjson.parseStream` with `as: 'raw'`, but with many matches in one item, which makes the benchmark `command` 30% faster. */
export function matchesOf(input: Input, options: StreamOptions): Records<Gathered | Uint8Array> {
  const plan = new Plan({ ...LIMITS, ...options, as: 'raw' }).with({ gathers: true });
  return new StreamedRecords(plan, () => supplyOf(input.chunks(), plan.readsAhead));
}
