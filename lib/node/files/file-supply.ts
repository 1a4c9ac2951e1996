// Supplies a stream with the chunks of a file.
import { Byte } from '../../engine/bytes.js';
import { Format } from '../../engine/layout.js';
import { refuseCompressed } from '../../errors/compression.js';
import { detectStreamEncoding, type Encoding } from '../../input/decoders.js';
import type { Scan } from '../../ndjson/batch/scanner.js';
import type { Range } from '../../ndjson/options.js';
import type { StreamDriver, Supply } from '../../ndjson/record-stream.js';
import { type FilePath, InputFile } from './input-file.js';
import { ParallelFile } from './parallel-file.js';

/** The start of the first line that begins at or after `offset`, or the end of the file. */
async function lineStart(file: InputFile, offset: number): Promise<number> {
  file.seek(offset - 1);
  for (let chunk = await file.read(); chunk !== undefined; chunk = await file.read()) {
    const found = chunk.indexOf(Byte.LineFeed);
    if (found >= 0) return file.position - chunk.length + found + 1;
  }
  return file.position;
}

export class FileSupply implements Supply {
  readsAhead = false;
  isPrompt = false;
  busyCores = 0;
  totalBytes: number | undefined = undefined;
  progressAt = (offset: number): number => offset;
  private readonly path: FilePath;
  private readonly driver: StreamDriver;
  private opening: Promise<InputFile> | undefined = undefined;
  private file: InputFile | undefined = undefined;
  private parallel: ParallelFile | undefined = undefined;
  /** In a regular file that is not compressed: how far it has been handed on, and where to stop. */
  private position = 0;
  private end = Number.POSITIVE_INFINITY;
  private isSeekable = false;
  private closed = false;
  private readonly stopper = new AbortController();

  constructor(path: FilePath, driver: StreamDriver) {
    this.path = path;
    this.driver = driver;
  }

  async read(): Promise<Uint8Array | Scan | undefined> {
    const file = this.file ?? (await this.open());
    if (!this.isSeekable) return file.read();
    let { end } = this;
    if (this.parallel !== undefined) {
      const next = await this.parallel.next(this.position, this.driver.framer.scans?.isIdle === true);
      if (next.use === 'scan') {
        this.position += next.scan.text.bytes;
        return next.scan;
      }
      if (next.use === 'plain rest') await this.readPlainly();
      else end = next.end;
    }
    if (this.position >= end) return undefined;
    file.seek(this.position);
    const chunk = (await file.read())?.subarray(0, end - this.position);
    this.position += chunk?.length ?? 0;
    return chunk;
  }

  checkEnd(): void {
    this.file?.checkEnd();
  }

  async close(): Promise<void> {
    this.closed = true;
    this.stopper.abort();
    await this.parallel?.stop();
    const closed = this.opening?.then(
      (file) => file.close(),
      () => {},
    );
    // Opening a device may wait for ever.
    if (this.file === undefined) closed?.catch(() => {});
    else await closed;
  }

  private async readPlainly(): Promise<void> {
    await this.parallel?.stop();
    this.parallel = undefined;
    this.readsAhead = this.isPrompt = true;
  }

  private async open(): Promise<InputFile> {
    const { driver } = this;
    const { plan, decoder, scanner } = driver;
    this.opening = InputFile.open(this.path, this.stopper.signal);
    const file = await this.opening;
    this.file = file;
    const encoding = detectStreamEncoding(file.head, plan.settings.encoding, true) as Encoding;
    this.totalBytes = file.size;
    this.isSeekable = file.size !== undefined && !file.isCompressed;
    if (plan.range !== undefined) {
      const isEmpty = file.stats.isFile() && file.head.length === 0;
      if (!(this.isSeekable || isEmpty) || /^utf-(16|32)/.test(encoding.name)) {
        throw new TypeError(
          'Expected a plain file for the range option, but this is zstd, Brotli, gzip, UTF-16, UTF-32 or a pipe',
        );
      }
    }
    if (file.isCompressed) {
      this.progressAt = () => file.position;
      this.busyCores = 1;
    }
    if (!this.isSeekable) {
      this.readsAhead = this.isPrompt = file.size !== undefined;
      return file;
    }

    refuseCompressed(file.head);
    if (plan.range !== undefined) await this.narrow(file, plan.range);
    const skipsMark = this.position === 0 && this.end !== 0;
    if (skipsMark) this.position = encoding.mark;
    decoder.begin(encoding, this.position);
    const isPlain = encoding.name === 'utf-8' && !plan.settings.replaceInvalid;
    if (isPlain && plan.format <= Format.Lines && !scanner.needsSpans && !this.closed) {
      this.parallel = ParallelFile.of(file, this.position, Math.min(this.end, file.size ?? 0), driver);
    }
    if (this.parallel === undefined) await this.readPlainly();
    return file;
  }

  private async narrow(file: InputFile, { start, end }: Range): Promise<void> {
    const size = file.size ?? 0;
    const align = async (offset: number): Promise<number> =>
      offset === 0 ? 0 : lineStart(file, Math.min(offset, size));
    const first = await align(start);
    this.position = first;
    this.end = await align(end);
    this.totalBytes = this.end - first;
    this.progressAt = (offset) => offset - first;
  }
}
