import { type Space, sharedText } from '../engine/memory.js';
import { finish } from '../engine/steps.js';
import { blankComments, sharedCopy } from '../input/comments.js';
import type { Settings } from '../input/options.js';
import { readInput } from '../input/read.js';
import type { Source } from '../input/source.js';
import { withKeyOptions } from './key-options.js';

/** The first step of every call: it makes UTF-8, in `space` for a string, and applies the options about comments and keys. */
export function openInput(input: unknown, settings: Settings, space: Space): Source {
  const written = readInput(input, settings, space);
  // A schema may hand out views of the bytes, or call users' code.
  const copySpace = space === sharedText && settings.schema === undefined ? sharedCopy : undefined;
  const source = settings.allowsComments ? finish(blankComments(written, copySpace)) : written;
  return withKeyOptions(source, settings);
}
