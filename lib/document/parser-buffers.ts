// The buffers that a `Parser` reuses, and the documents that lie in them.
import { Limit, ShapeList } from '../engine/layout.js';
import { Reused } from '../engine/memory.js';
import type { Settings } from '../input/options.js';
import { readOptionsWithoutSchema } from '../input/without-schema.js';
import type { Owner } from '../values/abstract-document.js';
import { TapeSpace } from '../values/tape.js';
import { indexSource } from './index-document.js';
import { type JsonValue, rootValue } from './json-value.js';
import { openInput } from './open-input.js';
import { buildDomTape, TapeDocument } from './tape-document.js';

/** The largest buffer that every supported version of Node can view as bytes. */
const LARGEST_BUFFER = 2 ** 32;
/** Enough for the header of a tape, the least rooms of its parts, and what kernels write past the end. */
const SPARE_BYTES = Limit.CellSlack + (16 << 10);

/** The most that the list of shapes adds to the narrow text of a document of this size. */
function shapeListBytes(size: number): number {
  return Math.min(3 * size, Limit.ShapeBytes + 4 * ShapeList.RowWords * Limit.Shapes);
}

export class ParserBuffers {
  readonly text: Reused;
  /** Holds an index or a tape. */
  readonly output: TapeSpace;
  private readonly capacity: number;
  private readonly isFixed: boolean;
  private readonly owner: Owner = { turn: 0 };

  constructor(capacity: number, maxBytes: number) {
    this.capacity = capacity;
    this.isFixed = capacity === maxBytes;
    this.text = new Reused(maxBytes + Limit.Slack);
    this.output = new TapeSpace(Math.min(8 * maxBytes + shapeListBytes(maxBytes) + SPARE_BYTES, LARGEST_BUFFER));
    this.allocate();
  }

  /** Makes the last document stale. Call it before the buffers are written to. */
  endDocument(): void {
    this.owner.turn++;
  }

  ondemand<T>(input: unknown, options: unknown, defaults: Settings): JsonValue<T> {
    const settings = readOptionsWithoutSchema(options, defaults);
    this.endDocument();
    return rootValue(indexSource(openInput(input, settings, this.text), settings, this.output, this.owner));
  }

  dom<T>(input: unknown, options: unknown, defaults: Settings): JsonValue<T> {
    const settings = readOptionsWithoutSchema(options, defaults);
    this.endDocument();
    const tape = buildDomTape(openInput(input, settings, this.text), settings, this.output);
    return rootValue(new TapeDocument(tape, settings, this.owner, this.output));
  }

  shrink(): void {
    this.endDocument();
    if (this.isFixed) return;
    this.text.release();
    this.output.release();
    this.allocate();
  }

  /** At worst an index takes 8 bytes for a byte of input. Cells take 4, narrow text 1 and wide text 2. */
  private allocate(): void {
    const { capacity } = this;
    if (capacity === 0) return;
    this.text.offer(capacity + Limit.Slack);
    this.output.offer(Math.min(8 * capacity + shapeListBytes(capacity) + SPARE_BYTES, LARGEST_BUFFER));
    this.output.reserve(4 * capacity, capacity + shapeListBytes(capacity), 2 * capacity);
  }
}

export function newBuffers(capacity: number, maxBytes: number): ParserBuffers {
  return new ParserBuffers(capacity, maxBytes);
}
