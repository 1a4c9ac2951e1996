import { indexSource } from '../document/index-document.js';
import type { JsonValue } from '../document/json-value.js';
import { openInput } from '../document/key-options.js';
import { copyRange, isCutShort, UTF8_MARK } from '../engine/bytes.js';
import { type Bytes, host, lazily } from '../engine/host.js';
import { Flag } from '../engine/layout.js';
import { Reused, slab } from '../engine/memory.js';
import { argumentError } from '../errors/classes.js';
import { inputChanged } from '../errors/messages.js';
import { detectEncoding } from '../input/decoders.js';
import { type Input, type Options, readOptionsWithoutSchema, Settings } from '../input/options.js';
import { checkInput } from '../input/read.js';
import type { Source } from '../input/source.js';
import { decodeWtf8 } from '../input/wtf8.js';
import { parsePointer } from '../query/pointer.js';
import { encodeAs, writeValue } from '../write/output.js';
import { applyMergePatch, applyPatch, type PatchOperation } from '../write/patches.js';
import { Revision } from '../write/revision.js';
import { toJson } from '../write/stringify.js';
import { styleOfDocument } from '../write/style.js';
import { type Excerpt, Text } from '../write/text.js';

/** A document that is being edited. Each method changes the draft and returns it. One that throws changes nothing. */
export interface Draft {
  /** Replaces the value at a JSON Pointer, or adds a member to an object that exists. `-` appends to an array. */
  set(pointer: string, value: unknown): Draft;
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

const LARGE_INPUT = 1 << 20;
const MOST_INDEX_ROOM = 1 << 30;

function jsonOf(name: string, value: unknown): string {
  const json = toJson(value);
  if (json === undefined) throw argumentError(name, 'a JSON value', value);
  return json;
}

class Editor implements Draft {
  /** The input as UTF-8, with its comments. */
  readonly #source: Source;
  /** The root of the input. What lies around it never changes. */
  readonly #root: Excerpt;
  readonly #encoding: string;
  readonly #markSize: number;
  #revision: Revision;

  constructor(input: string | Uint8Array, settings: Settings) {
    const plain = openInput(input, settings, slab);
    // Room that is never touched costs nothing, and an index that fits it need not be copied out of the core.
    const space = plain.end - plain.start > LARGE_INPUT ? new Reused(MOST_INDEX_ROOM) : slab;
    const document = indexSource(plain, settings, space);
    const source = plain.written ?? plain;
    const root = new Text(source.bytes, source, document).excerpt(document.root);
    const { name, mark } =
      typeof input === 'string'
        ? { name: 'utf-8', mark: input.startsWith('\ufeff') }
        : detectEncoding(input, settings.encoding);
    this.#source = source;
    this.#root = root;
    this.#encoding = name;
    this.#markSize = mark ? UTF8_MARK.length : 0;
    this.#revision = new Revision(root, {
      outsideSize: this.#markSize + source.end - source.start - root.size,
      maxBytes: settings.maxBytes,
      style: lazily(() => styleOfDocument(root)),
    });
  }

  set(pointer: unknown, value: unknown): this {
    return this.#put(pointer, value, 'replace');
  }

  add(pointer: unknown, value: unknown): this {
    return this.#put(pointer, value, 'insert');
  }

  remove(pointer: unknown): this {
    return this.#commit(this.#current().remove(parsePointer(pointer)));
  }

  patch(operations: unknown): this {
    return this.#commit(applyPatch(this.#current(), operations));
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

  #put(pointer: unknown, value: unknown, atIndex: 'replace' | 'insert'): this {
    const path = parsePointer(pointer);
    const json = jsonOf('the value', value);
    return this.#commit(this.#current().put(path, json, atIndex));
  }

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
    const old = this.#root;
    const output = host.allocatePooled(size);
    const rootStart = this.#markSize + old.start - start;
    if (this.#markSize !== 0) output.set(UTF8_MARK);
    copyRange(bytes, start, old.start, output, this.#markSize);
    writeValue(root, output, rootStart);
    copyRange(bytes, old.start + old.size, end, output, rootStart + root.size);
    return output;
  }
}

/**
 * Checks a document and returns a draft of it. Edits keep every other byte as it is.
 * The draft borrows the input's bytes, so do not change them while it is in use.
 */
export function edit(input: Input, options?: Options): Draft {
  const settings = new Settings(readOptionsWithoutSchema(options));
  // The output is to be valid, so all of the input is checked.
  settings.flags &= ~Flag.Lenient;
  if (settings.allowsComments && (settings.flags & Flag.RemoveProto) !== 0) {
    throw new TypeError("Expected either syntax: 'jsonc' or protoKeys: 'remove' in edit, but received both");
  }
  return new Editor(checkInput(input), settings);
}
