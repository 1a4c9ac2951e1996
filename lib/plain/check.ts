// The functions that make no values.
import { addon } from '../bridge/addon.js';
import { Flag, Status } from '../bridge/layout.js';
import { sharedText } from '../bridge/memory.js';
import { isJsonError, outOfMemory } from '../errors.js';
import { toBytes } from '../input/bytes.js';
import { checkSyntax } from '../input/explain.js';
import { type Input, type Options, readOptionsWithoutSchema } from '../input/options.js';
import { decodeWtf8, toUtf8Json } from '../input/wtf8.js';
import { openInput } from '../ondemand/open.js';
import { minifyRange } from '../values/minify.js';

/** Checks a whole document, and throws the error that says what is wrong with it. */
export function validate(input: Input, options?: Options): void {
  const settings = readOptionsWithoutSchema(options);
  checkSyntax(openInput(input, settings, sharedText), settings.maxDepth);
}

/** Whether `validate` accepts the input. It still throws for a wrong argument, and when memory runs out. */
export function isValid(input: Input, options?: Options): boolean {
  const settings = readOptionsWithoutSchema(options);
  try {
    const { bytes, start, end, flags } = openInput(input, settings, sharedText);
    const outcome = addon.validate(bytes, start, end, flags, settings.maxDepth);
    if (outcome === -Status.OutOfMemory) throw outOfMemory();
    return outcome === Status.Ok;
  } catch (error) {
    if (isJsonError(error) && error.code !== 'OUT_OF_MEMORY') return false;
    throw error;
  }
}

/** Whether the bytes are valid UTF-8. */
export function isUtf8(bytes: Exclude<Input, string>): boolean {
  return addon.isUtf8(toBytes(bytes, 'the bytes', 'a Buffer, an ArrayBufferView or an ArrayBuffer'));
}

/** Checks a document and removes its white space. Nothing else changes. */
export function minify(input: string, options?: Options): string;
/** The same for bytes. The result is UTF-8. */
export function minify(input: Exclude<Input, string>, options?: Options): Buffer;
/** A string for a string, and otherwise a Buffer. */
export function minify(input: Input, options?: Options): string | Buffer;
export function minify(input: Input, options?: Options): string | Buffer {
  const settings = readOptionsWithoutSchema(options);
  const source = openInput(input, settings, sharedText);
  const bytes = minifyRange(source, source.flags, settings.maxDepth);
  if (typeof input === 'string') return decodeWtf8(bytes);
  return (source.flags & Flag.TrustUtf8) === 0 ? bytes : toUtf8Json(bytes);
}
