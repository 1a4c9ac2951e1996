import { Flag } from '../engine/layout.js';
import { argumentError } from '../errors/classes.js';
import {
  checkChoice,
  DEFAULTS,
  KEY_FLAGS,
  type Options,
  type Parsed,
  readOptions,
  Settings,
} from '../input/options.js';
import { readOptionsWithoutSchema } from '../input/without-schema.js';
import { checkAnySchema } from '../schema/any-schema.js'; // Loads at first use.
import type { Schema } from '../schema/schema.js';
import type { StandardSchema } from '../schema/standard.js';
import { refuseComments, STREAM_DEFAULTS } from '../stream/settings.js';

/** The options of `events`. `maxBytes` is for each key or value that is decoded whole, and is 256 MiB by default. */
export type EventOptions = Omit<Options, 'reviver' | 'syntax' | 'threads' | 'duplicateKeys' | 'protoKeys'>;

/** The options of `parsePartial` and `PartialParser`. A reviver would need values that are whole. */
export interface PartialOptions<T = Parsed> extends Omit<Options, 'reviver' | 'syntax' | 'threads'> {
  /** It is applied to the whole value, as by `parse`. The values before that are not checked. */
  schema?: Schema<T> | StandardSchema<T> | undefined;
  /** With `'skip'`, prose, code fences and `<think>` blocks around an object or an array are ignored. */
  surroundings?: 'error' | 'skip' | undefined;
}

export interface PartialSettings {
  readonly settings: Settings;
  readonly skipsSurroundings: boolean;
}

function forTokens(asked: Settings): Settings {
  const settings = new Settings(asked);
  if (settings.reviver !== undefined) {
    throw new TypeError('Expected no reviver option here. It needs values that are whole');
  }
  refuseComments(settings);
  settings.flags &= ~Flag.Lenient;
  return settings;
}

export function readPartialOptions(options: unknown): PartialSettings {
  const settings = forTokens(readOptions(options, DEFAULTS, ['surroundings']));
  const { surroundings = 'error' } = { ...(options as PartialOptions) };
  if (settings.schema !== undefined) checkAnySchema(settings.schema);
  return { settings, skipsSurroundings: checkChoice('surroundings', surroundings, ['error', 'skip']) === 1 };
}

export function readEventOptions(options: unknown): Settings {
  const settings = forTokens(readOptionsWithoutSchema(options, STREAM_DEFAULTS));
  if ((settings.flags & KEY_FLAGS) === 0) return settings;
  throw argumentError('options', 'without duplicateKeys and protoKeys, since the handler gets every key', options);
}
