// The texts that a draft is cut from: its input, and each value that has been put in.
import { type IndexDocument, indexSource } from '../../document/index-document.js';
import { openInput } from '../../document/open-input.js';
import { Byte, isOpener } from '../../engine/bytes.js';
import { Flag, Limit } from '../../engine/layout.js';
import { slab } from '../../engine/memory.js';
import { Settings } from '../../input/options.js';
import { encodeText } from '../../input/read.js';
import type { Source } from '../../input/source.js';

/** A value that was put in is known to be valid. One that was moved there may have anything that the input may. */
const VALUE_SETTINGS = new Settings();
VALUE_SETTINGS.flags = Flag.TrustUtf8 | Flag.NonFinite;
VALUE_SETTINGS.maxDepth = Limit.Depth;
VALUE_SETTINGS.allowsComments = true;

/** Writes what `byteString` gave, and returns the position after it. */
export function putByteString(text: string, bytes: Uint8Array, at: number): number {
  for (let i = 0; i < text.length; i++) bytes[at + i] = text.charCodeAt(i);
  return at + text.length;
}

/** One JSON text as it is written, with its comments. */
export class Text {
  readonly bytes: Uint8Array;
  /** The position in `bytes` that the offsets of the index count from. */
  readonly base: number;
  /** Gives the positions for errors. Only the text of the input has one. */
  readonly source: Source | undefined;
  private indexed: IndexDocument | undefined;

  constructor(bytes: Uint8Array, source?: Source, document?: IndexDocument) {
    this.bytes = bytes;
    this.base = source?.start ?? 0;
    this.source = source;
    this.indexed = document;
  }

  /** The index of the text. A new value is scanned only if something looks inside it. */
  get document(): IndexDocument {
    this.indexed ??= indexSource(openInput(this.bytes, VALUE_SETTINGS, slab), VALUE_SETTINGS, slab);
    return this.indexed;
  }

  start(node: number): number {
    return this.base + this.document.offset(node);
  }

  end(node: number): number {
    return this.base + this.document.endOffset(node);
  }

  excerpt(node: number): Excerpt {
    const start = this.start(node);
    return new Excerpt(this, node, start, this.end(node) - start);
  }
}

/** A value in which nothing has been edited: a range of a text. */
export class Excerpt {
  readonly text: Text;
  readonly start: number;
  readonly size: number;
  /** The value's node. It is undefined for a whole text, which may have no index yet. */
  private readonly knownNode: number | undefined;

  constructor(text: Text, node: number | undefined, start: number, size: number) {
    this.text = text;
    this.knownNode = node;
    this.start = start;
    this.size = size;
  }

  /** The value of valid JSON that has no white space around it. */
  static of(json: string | Uint8Array): Excerpt {
    const bytes = typeof json === 'string' ? encodeText(json) : json;
    return new Excerpt(new Text(bytes), undefined, 0, bytes.length);
  }

  get node(): number {
    return this.knownNode ?? this.text.document.root;
  }

  get isContainer(): boolean {
    return isOpener(this.text.bytes[this.start]);
  }

  get isObject(): boolean {
    return this.text.bytes[this.start] === Byte.OpenBrace;
  }
}
