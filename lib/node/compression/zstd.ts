// Reads the frames of a zstd file (RFC 8878). Node's decoder drops the output of a write that meets a fault, and some
// versions of it stop after the first frame or do not notice a file that is cut off. So the framing is followed here,
// and each write holds no more than one block.
import type { Transform } from 'node:stream';
import { NO_BYTES } from '../../engine/bytes.js';
import { type Contents, Decompressor } from './decompressor.js';
import { type Codec, cutOff, type Feed, zlib } from './inflate.js';
import type { StoredFeed } from './stored.js';

/** The part of zlib that reads zstd. Node has it from versions 22.15 and 23.8. */
interface WithZstd {
  createZstdDecompress?: (options: { chunkSize: number; params: Record<number, number> }) => Transform;
  constants: { ZSTD_d_windowLogMax: number };
}

const FRAME_MAGIC = 0xfd2fb528;
/** Any of the 16 numbers from this one begins a frame that holds no content. */
const SKIPPABLE_MAGIC = 0x184d2a50;
const BLOCK_HEADER_BYTES = 3;
const CHECKSUM_BYTES = 4;
const MOST_BLOCK_BYTES = 128 << 10;
/** Archives of JSON Lines are often made with `--long=31`, which zstd's default limit refuses. */
const MOST_WINDOW_BITS = 31;

const zstd = (): WithZstd => zlib() as unknown as WithZstd;

const ZSTD: Codec = {
  name: 'zstd',
  create() {
    const { createZstdDecompress, constants } = zstd() as Required<WithZstd>;
    const params = { [constants.ZSTD_d_windowLogMax]: MOST_WINDOW_BITS };
    return createZstdDecompress({ chunkSize: MOST_BLOCK_BYTES, params });
  },
  mayEndWithFile: false,
};

const magicOf = (head: Uint8Array): number => (head[0] | (head[1] << 8) | (head[2] << 16) | (head[3] << 24)) >>> 0;
const isSkippable = (magic: number): boolean => magic >>> 4 === SKIPPABLE_MAGIC >>> 4;

/** Whether these first bytes are zstd, and this version of Node can read them. */
export function isReadableZstd(head: Uint8Array): boolean {
  const magic = magicOf(head);
  return (magic === FRAME_MAGIC || isSkippable(magic)) && zstd().createZstdDecompress !== undefined;
}

/** The bytes of one frame, cut after its header and after each block. */
class FrameFeed implements Feed {
  /** The part of the frame that is being given. */
  part: 'nothing' | 'header' | 'block' | 'last block' | 'checksum' = 'nothing';
  /** The bytes of that part that have not been passed. */
  left = 0;
  private readonly stored: StoredFeed;
  private hasChecksum = false;

  constructor(stored: StoredFeed) {
    this.stored = stored;
  }

  get isDone(): boolean {
    return this.left === 0 && (this.part === 'checksum' || (this.part === 'last block' && !this.hasChecksum));
  }

  async peek(): Promise<Uint8Array> {
    if (this.left === 0 && !(await this.beginPart())) return NO_BYTES;
    return (await this.stored.peek()).subarray(0, this.left);
  }

  pass(size: number): void {
    this.stored.pass(size);
    this.left -= size;
  }

  /** Works out the size of the next part. Returns false if the file ends first. */
  private async beginPart(): Promise<boolean> {
    if (this.part === 'last block') {
      this.part = 'checksum';
      this.left = CHECKSUM_BYTES;
      return true;
    }
    const wanted = this.part === 'nothing' ? 5 : BLOCK_HEADER_BYTES;
    const head = await this.stored.peekAtLeast(wanted);
    if (head.length < wanted) return false;
    if (this.part === 'nothing') this.beginHeader(head[4]);
    else this.beginBlock(head[0] | (head[1] << 8) | (head[2] << 16));
    return true;
  }

  /**
   * Works out the size of a frame's header, by section 3.1.1.1. After the descriptor come the size of the window, a
   * dictionary's id and the size of the content.
   */
  private beginHeader(descriptor: number): void {
    const isSingleSegment = (descriptor & 0x20) !== 0;
    const contentSizeBytes = [isSingleSegment ? 1 : 0, 2, 4, 8][descriptor >> 6];
    this.part = 'header';
    this.left = 5 + (isSingleSegment ? 0 : 1) + [0, 1, 2, 4][descriptor & 3] + contentSizeBytes;
    this.hasChecksum = (descriptor & 4) !== 0;
  }

  /** Works out the size of a block, by section 3.1.1.2. A block of one repeated byte stores only that byte. */
  private beginBlock(header: number): void {
    const isRepeat = ((header >> 1) & 3) === 1;
    this.part = (header & 1) === 0 ? 'block' : 'last block';
    this.left = BLOCK_HEADER_BYTES + (isRepeat ? 1 : header >> 3);
  }
}

export class ZstdReader extends Decompressor {
  protected readonly codec = ZSTD;

  protected async *contents(): Contents {
    const { feed } = this;
    while (await feed.passPadding()) {
      const head = await feed.peekAtLeast(4);
      const magic = magicOf(head);
      if (isSkippable(magic)) {
        await this.skipFrame();
      } else if (magic === FRAME_MAGIC) {
        yield* this.frame();
      } else {
        const isCut = head.length < 4 && magic === FRAME_MAGIC % 256 ** head.length;
        this.lateError = isCut ? cutOff(ZSTD) : this.strayBytes(feed.position);
      }
      if (this.lateError !== undefined) return;
    }
  }

  private async *frame(): Contents {
    const frame = new FrameFeed(this.feed);
    try {
      yield* this.inflateOnce(frame);
    } catch (error) {
      if (frame.part !== 'checksum') throw error;
      // The content is whole. If more follows, the last record so far may still be cut off.
      await this.feed.take(frame.left);
      if (await this.feed.passPadding()) throw error;
      this.lateError = error as Error;
    }
  }

  private async skipFrame(): Promise<void> {
    const { feed } = this;
    const header = await feed.take(8);
    if (header.length < 8) throw cutOff(ZSTD);
    for (let left = header.readUInt32LE(4); left > 0; ) {
      const size = Math.min(left, (await feed.peek()).length);
      if (size === 0) throw cutOff(ZSTD);
      feed.pass(size);
      left -= size;
    }
  }
}
