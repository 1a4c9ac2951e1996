// Reads an input of the command as a stream of records.
import { Plan } from '../ndjson/batch/plan.js';
import type { Progress, StreamOptions } from '../ndjson/options.js';
import { type Records, StreamedRecords } from '../ndjson/records.js';
import { recordFile } from '../node/files/record-file.js'; // Loads at first use.
import { supplyOf } from '../stream/sources.js';
import type { Flags } from './arguments.js';
import type { Input } from './input.js';
import { showProgress } from './progress.js';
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
  const plan = planFor(input, options, changes);
  return new StreamedRecords(plan, () => supplyOf(chunks, plan.readsAhead));
}

/** Like `recordsOf`. Threads read and scan the parts of a large file, which pays where few of its records are made. */
export async function fewRecordsOf<T>(input: Input, options: StreamOptions): Promise<Records<T>> {
  const { file, path } = input;
  // A pipe's records must not wait for its head.
  if (!file.isSeekable || (await input.readHead()).length === file.size || input.isBlank)
    return recordsOf(input, options);
  const onProgress = ({ bytes }: Progress): void => showProgress(path, bytes, file.size);
  return new StreamedRecords(planFor(input, { ...options, onProgress }), (stream) => recordFile(path, stream));
}

function planFor(input: Input, options: StreamOptions, changes?: Partial<Plan>): Plan {
  const plan = new Plan({ ...input.limits, as: 'raw', ...options });
  return plan.with({ gathers: plan.as === 'raw', ...changes });
}
