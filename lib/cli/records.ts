// Reads an input of the command as a stream of records.
import { Plan } from '../ndjson/batch/plan.js';
import type { StreamOptions } from '../ndjson/options.js';
import { type Records, StreamedRecords } from '../ndjson/records.js';
import { supplyOf } from '../stream/sources.js';
import type { Flags } from './arguments.js';
import type { Input } from './input.js';
import { reportSkipped } from './report.js';

/** What `--lines` and `--skip-bad` ask for. A file's name implies lines only where that helps to pass over a bad one. */
export function framingOf(input: Input, { lines, 'skip-bad': skipsBad }: Flags): StreamOptions {
  return {
    format: input.hasLines && (lines || skipsBad) ? 'lines' : undefined,
    onError: skipsBad ? (error) => reportSkipped(error, input) : undefined,
  };
}

/**
 * As `ndjson.parseStream`, with some changes to its plan. By default the records are raw, and many may come in one
 * `Gathered` item, which makes the benchmark `command` 30% faster.
 */
export function recordsOf<T>(
  input: Input,
  options: StreamOptions,
  changes?: Partial<Plan>,
  chunks: AsyncIterable<Uint8Array> | Uint8Array[] = input.chunks(),
): Records<T> {
  const plan = new Plan({ ...input.limits, as: 'raw', ...options });
  return new StreamedRecords(plan.with({ gathers: plan.as === 'raw', ...changes }), () =>
    supplyOf(chunks, plan.readsAhead),
  );
}
