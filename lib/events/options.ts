import { argumentError } from '../errors/classes.js';
import { KEY_FLAGS, MAX_BYTES, type Options, readOptionsWithoutSchema } from '../input/options.js';
import { Plan } from '../ndjson/options.js';

/** The options of `parsePartial`. A reviver would need values that are whole. */
export type PartialOptions = Omit<Options, 'reviver' | 'syntax' | 'threads'>;

/** The options of `events`. `maxBytes` is for each key or value that is decoded whole, and is 256 MiB by default. */
export type EventOptions = Omit<PartialOptions, 'duplicateKeys' | 'protoKeys'>;

/** The plan of a stream that only supplies bytes. Its window is never scanned for records, or by a thread. */
function planOf(options: unknown, defaults: Options): Plan {
  if (readOptionsWithoutSchema(options).reviver !== undefined) {
    throw new TypeError('Expected no reviver option here. It needs values that are whole');
  }
  const given = Object.entries(options ?? {}).filter(([, value]) => value !== undefined);
  return new Plan({ ...defaults, ...Object.fromEntries(given), validate: 'all', as: 'raw', threads: 0 });
}

export function planForEvents(options: unknown): Plan {
  const plan = planOf(options, {});
  if ((plan.settings.flags & KEY_FLAGS) === 0) return plan;
  throw argumentError('options', 'without duplicateKeys and protoKeys, since the handler gets every key', options);
}

export function planForPartial(options: unknown): Plan {
  return planOf(options, { maxBytes: MAX_BYTES });
}
