import { Flag } from '../engine/layout.js';
import { argumentError } from '../errors/classes.js';
import { KEY_FLAGS, type Options, readOptionsWithoutSchema, Settings } from '../input/options.js';
import { refuseComments, STREAM_DEFAULTS } from '../stream/settings.js';

/** The options of `parsePartial`. A reviver would need values that are whole. */
export type PartialOptions = Omit<Options, 'reviver' | 'syntax' | 'threads'>;

/** The options of `events`. `maxBytes` is for each key or value that is decoded whole, and is 256 MiB by default. */
export type EventOptions = Omit<PartialOptions, 'duplicateKeys' | 'protoKeys'>;

export function readPartialOptions(options: unknown, base?: Settings): Settings {
  const settings = new Settings(readOptionsWithoutSchema(options, base));
  if (settings.reviver !== undefined) {
    throw new TypeError('Expected no reviver option here. It needs values that are whole');
  }
  refuseComments(settings);
  settings.flags &= ~Flag.Lenient;
  return settings;
}

export function readEventOptions(options: unknown): Settings {
  const settings = readPartialOptions(options, STREAM_DEFAULTS);
  if ((settings.flags & KEY_FLAGS) === 0) return settings;
  throw argumentError('options', 'without duplicateKeys and protoKeys, since the handler gets every key', options);
}
