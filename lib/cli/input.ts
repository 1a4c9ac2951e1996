// One input of the command: a file or standard input, decompressed.
import { constants } from 'node:buffer';
import type { Options } from '../index.js';
import { MAX_BYTES } from '../input/options.js';
import { InputFile } from '../node/files/input-file.js';
import type { Flags } from './arguments.js';
import { showProgress } from './progress.js';

/** The command reads whatever the library can, so it lifts the limits that protect a server. */
const LIMITS = { maxDepth: 1_000_000, maxBytes: Math.min(MAX_BYTES, constants.MAX_LENGTH) } as const;

/** The options for reading again what an input has been found to hold. */
export const AGAIN = { ...LIMITS, allowNonFinite: true } as const;

/** At least this much of the beginning of an input is kept, which shows how it is laid out. */
const HEAD_BYTES = 1 << 20;

/** A pipe cannot be read again, so this much of it is kept for showing the line of a fault. */
const KEPT_BYTES = 8 << 20;

/** The latest bytes of an input, and its first few. */
class RecentBytes {
  head: Buffer = Buffer.alloc(0);
  /** How many bytes have been added. */
  end = 0;
  private start = 0;
  private readonly chunks: Buffer[] = [];

  add(chunk: Uint8Array): void {
    if (this.end < 4) this.head = Buffer.concat([this.head, chunk.subarray(0, 4)]);
    this.chunks.push(Buffer.from(chunk));
    this.end += chunk.length;
    while (this.end - this.start - this.chunks[0].length > KEPT_BYTES) this.start += this.chunks.shift()?.length ?? 0;
  }

  /** The bytes on each side of an offset, up to `reach` of them, unless they are gone. */
  around(offset: number, reach: number): Surroundings | undefined {
    if (offset > this.end || Math.max(0, offset - reach) < this.start) return undefined;
    const bytes = Buffer.concat(this.chunks);
    const at = offset - this.start;
    const before = bytes.subarray(Math.max(0, at - reach), at);
    return { head: this.head, before, after: bytes.subarray(at, at + reach) };
  }
}

export interface Surroundings {
  /** The first bytes of the input, which tell its encoding. */
  readonly head: Uint8Array;
  readonly before: Uint8Array;
  readonly after: Uint8Array;
}

export const nameOf = (path: string): string => (path === '-' ? '<stdin>' : path);

/** Whether a path has one of the endings, apart from that of its compression. */
function endsIn(path: string, ...endings: string[]): boolean {
  const plain = path.toLowerCase().replace(/\.(gz|zst|br)$/, '');
  return endings.some((ending) => plain.endsWith(ending));
}

/** Whoever opens it must `close` it. */
export class Input {
  readonly path: string;
  readonly file: InputFile;
  readonly hasComments: boolean;
  readonly hasLines: boolean;
  readonly isJson5: boolean;
  /** Whether nothing but white space and byte-order marks has been read. Every document has a printable ASCII character. */
  isBlank = true;
  /** The options for reading it, apart from its comments. */
  readonly limits: Options;
  /** It is called with each chunk as that is read. */
  onChunk: ((chunk: Uint8Array) => void) | undefined = undefined;
  private readonly recent: RecentBytes | undefined;
  private readonly firstChunks: Buffer[] = [];
  private size = 0;
  private hasEnded = false;

  private constructor(path: string, file: InputFile, flags: Flags) {
    this.path = path;
    this.file = file;
    this.hasComments = flags.jsonc ?? (!flags.lines && endsIn(path, '.jsonc'));
    this.hasLines = flags.lines ?? (!flags.jsonc && endsIn(path, '.ndjson', '.jsonl'));
    this.isJson5 = endsIn(path, '.json5');
    this.limits = { ...LIMITS, allowNonFinite: flags['allow-non-finite'] };
    this.recent = file.size === undefined ? new RecentBytes() : undefined;
  }

  static async open(path: string, flags: Flags): Promise<Input> {
    const file = await (path === '-' ? InputFile.openStandardInput() : InputFile.open(path, undefined));
    file.blocks = true;
    return new Input(path, file, flags);
  }

  /** The options for reading all of it as one document. */
  get options(): Options {
    return { ...this.limits, syntax: this.hasComments ? 'jsonc' : 'json' };
  }

  /** The beginning of the content, as far as it has been read. */
  get head(): Buffer {
    return Buffer.concat(this.firstChunks);
  }

  /** Reads the beginning of the content ahead of `chunks`, and returns it. */
  async readHead(): Promise<Buffer> {
    while (this.size < HEAD_BYTES && (await this.read()) !== undefined);
    return this.head;
  }

  /** Each chunk is overwritten by the next. */
  async *chunks(): AsyncGenerator<Uint8Array> {
    yield* [...this.firstChunks];
    for (let chunk = await this.read(); chunk !== undefined; chunk = await this.read()) yield chunk;
    this.file.checkEnd();
  }

  private async read(): Promise<Uint8Array | undefined> {
    const { file } = this;
    const chunk = this.hasEnded ? undefined : await file.read();
    this.hasEnded = chunk === undefined;
    if (chunk === undefined) return undefined;
    if (this.size < HEAD_BYTES) this.firstChunks.push(Buffer.from(chunk));
    this.size += chunk.length;
    this.recent?.add(chunk);
    this.onChunk?.(chunk);
    this.isBlank &&= chunk.every((byte) => byte <= 0x20 || byte >= 0x80);
    showProgress(nameOf(this.path), file.position, file.size);
    return chunk;
  }

  async whole(): Promise<Buffer> {
    const pieces: Buffer[] = [];
    for await (const chunk of this.chunks()) pieces.push(Buffer.from(chunk));
    return Buffer.concat(pieces);
  }

  /** The bytes on each side of an offset of the content, if they can still be had. A regular file is read again. */
  async around(offset: number, reach: number): Promise<Surroundings | undefined> {
    if (this.recent !== undefined) return this.recent.around(offset, reach);
    const recent = new RecentBytes();
    let file: InputFile | undefined;
    try {
      file = await InputFile.open(this.path, undefined);
      for (let chunk = await file.read(); chunk !== undefined; chunk = await file.read()) {
        recent.add(chunk);
        if (recent.end >= offset + reach) break;
      }
    } catch {
      // What has come before a damaged part may still hold the line.
    } finally {
      await file?.close();
    }
    return recent.around(offset, reach);
  }
}
