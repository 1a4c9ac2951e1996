import { indexSource } from '../document/index-document.js';
import type { JsonValue } from '../document/json-value.js';
import { openInput } from '../document/open-input.js';
import { Byte, copyRange, isCutShort, NO_BYTES, UTF8_MARK } from '../engine/bytes.js';
import { type Bytes, host, lazily } from '../engine/host.js';
import { Flag } from '../engine/layout.js';
import { slab } from '../engine/memory.js';
import { argumentError, JsonSyntaxError } from '../errors/classes.js';
import { hasOnlyComments, inputChanged } from '../errors/messages.js';
import { detectEncoding } from '../input/decoders.js';
import { checkChoice, DEFAULTS, type Input, type Options, Settings } from '../input/options.js';
import { checkInput } from '../input/read.js';
import type { Source } from '../input/source.js';
import { readOptionsWithoutSchema } from '../input/without-schema.js';
import { decodeWtf8 } from '../input/wtf8.js';
import { Allowance } from '../limits/allowance.js';
import { parsePointer } from '../query/pointer.js';
import { applyMergePatch } from '../write/edit/merge-patch.js';
import { encodeAs, writeValue } from '../write/edit/output.js';
import { applyPatch, type PatchOperation, readPatch } from '../write/edit/patches.js';
import { Revision } from '../write/edit/revision.js';
import { styleOfDocument } from '../write/edit/style.js';
import { Excerpt, putByteString, Text } from '../write/edit/text.js';
import { checkOptionNames } from '../write/option-names.js';
import { stringify } from '../write/stringify.js';

/** The options of `edit`. */
export interface EditOptions extends Options {
  /**
   * With `'attached'`, a comment on a member's last line and comment lines directly above it are removed and moved with
   * the member. It implies `syntax: 'jsonc'`.
   */
  comments?: 'keep' | 'attached' | undefined;
}

/** The options of a draft's `set`. */
export interface SetOptions {
  /** Makes the objects that are missing on the way, and an array where the next step is `-`. */
  parents?: boolean | undefined;
}

/** A document that is being edited. Each method changes the draft and returns it. One that throws changes nothing. */
export interface Draft {
  /** Replaces the value at a JSON Pointer, or adds a member to an object that exists. `-` appends to an array. */
  set(pointer: string, value: unknown, options?: SetOptions): Draft;
  /** Like `set`, except that it inserts into an array, as `add` of JSON Patch does. */
  add(pointer: string, value: unknown): Draft;
  /** Removes an element, or every member with that key. */
  remove(pointer: string): Draft;
  /** Applies all operations of a JSON Patch (RFC 6902), or none. */
  patch(operations: readonly PatchOperation[] | JsonValue): Draft;
  /** Applies a JSON Merge Patch (RFC 7396). */
  merge(patch: unknown): Draft;
  /** The edited text, in the encoding of the input. For a string input that is UTF-8. */
  toBuffer(): Bytes;
  /** The edited text. */
  toString(): string;
}

function jsonOf(name: string, value: unknown): string {
  const json: string | undefined = stringify(value);
  if (json === undefined) throw argumentError(name, 'a JSON value', value);
  return json;
}

/** The root of a source, or else the error for one that has comments and nothing else. */
function rootOf(plain: Source, settings: Settings): Excerpt | JsonSyntaxError {
  const source = plain.written ?? plain;
  try {
    const document = indexSource(plain, settings, slab);
    return new Text(source.bytes, source, document).excerpt(document.root);
  } catch (error) {
    const isEmpty = error instanceof JsonSyntaxError && error.code === 'EMPTY';
    if (isEmpty && hasOnlyComments(plain)) return error;
    throw error;
  }
}

/** What goes before and after a root that is put below the comments of a source. It keeps their line endings. */
function breaksAround({ bytes, start, end }: Source): [before: string, after: string] {
  const lineFeed = bytes.subarray(start, end).indexOf(Byte.LineFeed);
  const lineBreak = lineFeed > 0 && bytes[start + lineFeed - 1] === Byte.CarriageReturn ? '\r\n' : '\n';
  return bytes[end - 1] === Byte.LineFeed ? ['', lineBreak] : [lineBreak, ''];
}

const NO_BREAKS = ['', ''] as const;

class Editor implements Draft {
  /** The input as UTF-8, with its comments. */
  readonly #source: Source;
  /** Where the root of the input begins and ends. What lies around it never changes. */
  readonly #rootStart: number;
  readonly #rootEnd: number;
  /** What is added around the root, if the input has none. */
  readonly #breaks: readonly [before: string, after: string];
  readonly #encoding: string;
  readonly #markSize: number;
  #revision: Revision;

  constructor(input: string | Uint8Array, settings: Settings, attachesComments: boolean) {
    const plain = openInput(input, settings, slab);
    const source = plain.written ?? plain;
    const found = rootOf(plain, settings);
    const emptiness = found instanceof Excerpt ? undefined : found;
    const root = found instanceof Excerpt ? found : Excerpt.of(NO_BYTES);
    const { name, mark } =
      typeof input === 'string'
        ? { name: 'utf-8', mark: input.startsWith('\ufeff') }
        : detectEncoding(input, settings.encoding);
    this.#source = source;
    this.#rootStart = emptiness ? source.end : root.start;
    this.#rootEnd = this.#rootStart + root.size;
    this.#breaks = emptiness ? breaksAround(source) : NO_BREAKS;
    this.#encoding = name;
    this.#markSize = mark ? UTF8_MARK.length : 0;
    this.#revision = new Revision(root, {
      outsideSize:
        this.#markSize + source.end - source.start - root.size + this.#breaks[0].length + this.#breaks[1].length,
      maxBytes: settings.maxBytes,
      maxDepth: settings.maxDepth,
      allowance: new Allowance(),
      attachesComments,
      style: lazily(() => styleOfDocument(root)),
      emptiness,
    });
  }

  set(pointer: unknown, value: unknown, options?: SetOptions): this {
    checkOptionNames(options, ['parents']);
    const makesParents = checkChoice('parents', options?.parents ?? false, [false, true]) === 1;
    return this.#put(pointer, value, makesParents ? 'parents' : 'replace');
  }

  add(pointer: unknown, value: unknown): this {
    return this.#put(pointer, value, 'insert');
  }

  remove(pointer: unknown): this {
    return this.#commit(this.#current().remove(parsePointer(pointer)));
  }

  patch(operations: unknown): this {
    const steps = readPatch(operations);
    return this.#commit(applyPatch(this.#current(), steps));
  }

  merge(patch: unknown): this {
    const json = jsonOf('the patch', patch);
    return this.#commit(applyMergePatch(this.#current(), json));
  }

  toBuffer(): Bytes {
    const bytes = this.#write();
    // Only text that was a string or has been decoded can have lone surrogates, or another encoding.
    return (this.#source.flags & Flag.TrustUtf8) === 0 ? bytes : encodeAs(bytes, this.#encoding);
  }

  toString(): string {
    return decodeWtf8(this.#write());
  }

  #put(pointer: unknown, value: unknown, way: 'replace' | 'insert' | 'parents'): this {
    const path = parsePointer(pointer);
    const json = jsonOf('the value', value);
    const revision = this.#current();
    return this.#commit(way === 'parents' ? revision.putWithParents(path, json) : revision.put(path, json, way));
  }

  /** Call it only after all code of the user's has run, since a `toJSON` may edit the draft too. */
  #current(): Revision {
    if (isCutShort(this.#source.bytes, this.#source.end)) throw inputChanged();
    return this.#revision;
  }

  #commit(revision: Revision): this {
    this.#revision = revision.withinLimit(this.#revision);
    return this;
  }

  #write(): Bytes {
    const { root, size } = this.#current();
    const { bytes, start, end } = this.#source;
    const [before, after] = root.size === 0 ? NO_BREAKS : this.#breaks;
    const output = host.allocatePooled(root.size === 0 ? this.#markSize + end - start : size);
    if (this.#markSize !== 0) output.set(UTF8_MARK);
    copyRange(bytes, start, this.#rootStart, output, this.#markSize);
    const rootStart = putByteString(before, output, this.#markSize + this.#rootStart - start);
    writeValue(root, output, rootStart);
    copyRange(bytes, this.#rootEnd, end, output, putByteString(after, output, rootStart + root.size));
    return output;
  }
}

/**
 * Checks a document and returns a draft of it. Edits keep every other byte as it is.
 * The draft borrows the input's bytes, so do not change them while it is in use.
 */
export function edit(input: Input, options?: EditOptions): Draft {
  const settings = new Settings(readOptionsWithoutSchema(options, DEFAULTS, ['comments']));
  const { comments = 'keep', syntax } = { ...options };
  const attachesComments = checkChoice('comments', comments, ['keep', 'attached']) === 1;
  if (attachesComments && syntax === undefined) settings.allowsComments = true;
  // The output is to be valid, so all of the input is checked.
  settings.flags &= ~Flag.Lenient;
  if (settings.allowsComments && (settings.flags & Flag.RemoveProto) !== 0) {
    throw new TypeError("Expected either syntax: 'jsonc' or protoKeys: 'remove' in edit, but received both");
  }
  return new Editor(checkInput(input), settings, attachesComments);
}
