// The functions that make no values.
import { openInput } from '../document/open-input.js';
import { core } from '../engine/core.js';
import type { Bytes } from '../engine/host.js';
import { Flag, Status } from '../engine/layout.js';
import { sharedText } from '../engine/memory.js';
import { isJsonError, outOfMemory } from '../errors/classes.js';
import { checkSyntax } from '../errors/messages.js';
import type { Input, Options } from '../input/options.js';
import { toBytes } from '../input/read.js';
import { readOptionsWithoutSchema } from '../input/without-schema.js';
import { decodeWtf8, toUtf8Json } from '../input/wtf8.js';
import { minifyRange } from '../values/minify.js';

/** Checks a whole document, and throws the error that says what is wrong with it. */
export function validate(input: Input, options?: Options): void {
  const settings = readOptionsWithoutSchema(options);
  checkSyntax(openInput(input, settings, sharedText), settings.maxDepth, settings.threads);
}

/** Whether `validate` accepts the input. It still throws for a wrong argument, and when memory runs out. */
export function isValid(input: Input, options?: Options): boolean {
  const settings = readOptionsWithoutSchema(options);
  try {
    const { bytes, start, end, flags } = openInput(input, settings, sharedText);
    const outcome = core.validate(bytes, start, end, flags, settings.maxDepth, settings.threads);
    if (outcome === -Status.OutOfMemory) throw outOfMemory();
    return outcome === Status.Ok;
  } catch (error) {
    if (isJsonError(error) && error.code !== 'OUT_OF_MEMORY') return false;
    throw error;
  }
}

/** Whether the bytes are valid UTF-8. */
export function isUtf8(bytes: Exclude<Input, string>): boolean {
  return core.isUtf8(toBytes(bytes, 'the bytes', 'a Buffer, an ArrayBufferView or an ArrayBuffer'));
}

/** Checks a document and removes its white space. Nothing else changes. */
export function minify(input: string, options?: Options): string;
/** Checks a document in bytes and removes its white space. The result is UTF-8. */
export function minify(input: Exclude<Input, string>, options?: Options): Bytes;
/** Checks a document and removes its white space. Returns a string for a string, and otherwise bytes. */
export function minify(input: Input, options?: Options): string | Bytes;
export function minify(input: Input, options?: Options): string | Bytes {
  const settings = readOptionsWithoutSchema(options);
  const source = openInput(input, settings, sharedText);
  const bytes = minifyRange(source, source.flags, settings.maxDepth);
  if (typeof input === 'string') return decodeWtf8(bytes);
  return (source.flags & Flag.TrustUtf8) === 0 ? bytes : toUtf8Json(bytes);
}
