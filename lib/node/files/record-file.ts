// What a stream of records adds to the reading of a file: progress, a range of lines, and threads.
import { Byte, NO_BYTES } from '../../engine/bytes.js';
import { refuseCompressed } from '../../errors/compression.js';
import { detectStreamEncoding, type Encoding } from '../../input/decoders.js';
import type { Range } from '../../ndjson/batch/plan.js';
import { NO_BYTE } from '../../ndjson/formats.js';
import type { RecordStream } from '../../ndjson/record-stream.js';
import { FileSupply } from './file-supply.js';
import type { FilePath, InputFile } from './input-file.js';
import { ParallelFile } from './parallel-file.js';

/** The start of the first line that begins at or after `offset`, or the end of the file. */
async function lineStart(file: InputFile, offset: number): Promise<number> {
  if (offset === 0) return 0;
  file.seek(Math.min(offset, file.size ?? 0) - 1);
  for (let chunk = await file.read(); chunk !== undefined; chunk = await file.read()) {
    const found = chunk.indexOf(Byte.LineFeed);
    if (found >= 0) return file.position - chunk.length + found + 1;
  }
  return file.position;
}

class RecordFile extends FileSupply {
  busyCores = 0;
  totalBytes: number | undefined = undefined;
  progressAt = (offset: number): number => offset;
  private readonly stream: RecordStream;
  private parallel: ParallelFile | undefined = undefined;
  /** In a regular file that is not compressed: how far it has been handed on, and where to stop. */
  private position = 0;
  private end = Number.POSITIVE_INFINITY;

  constructor(path: FilePath, stream: RecordStream) {
    super(path);
    this.stream = stream;
  }

  override async close(): Promise<void> {
    this.stopper.abort();
    await this.parallel?.stop();
    await super.close();
  }

  protected override async begin(file: InputFile): Promise<void> {
    const { stream } = this;
    const { range, settings, format } = stream.plan;
    const encoding = detectStreamEncoding(file.head, settings.encoding, true) as Encoding;
    const isEmpty = file.stats.isFile() && file.head.length === 0;
    if (range !== undefined && (!(file.isSeekable || isEmpty) || /^utf-(16|32)/.test(encoding.name))) {
      throw new TypeError(
        'Expected a plain file for the range option, but this is zstd, Brotli, gzip, UTF-16, UTF-32 or a pipe',
      );
    }
    this.totalBytes = file.size;
    if (file.isCompressed) {
      this.progressAt = () => file.position;
      this.busyCores = 1;
    }
    if (!file.isSeekable) return super.begin(file);

    refuseCompressed(file.head);
    if (range !== undefined) await this.narrow(file, range);
    if (this.position === 0 && this.end !== 0) this.position = encoding.mark;
    stream.decoder.begin(encoding, this.position);
    const isPlain = encoding.name === 'utf-8' && !settings.replaceInvalid;
    const needsWindow = stream.scanner.needsSpans && !stream.plan.givesCandidates;
    if (isPlain && format.separator === NO_BYTE && !needsWindow && !this.stopper.signal.aborted) {
      this.parallel = ParallelFile.of(file, this.position, Math.min(this.end, file.size ?? 0), stream);
    }
    if (this.parallel !== undefined) return;
    this.readsAhead = 'always';
    file.readInChunksOf(stream.reach);
  }

  protected override async read(file: InputFile): Promise<Uint8Array | undefined> {
    if (!file.isSeekable) return file.read();
    const next = this.parallel && (await this.parallel.next(this.position, this.stream.framer.scans?.isIdle === true));
    if (next?.use === 'scan') {
      this.position += next.scan.text.bytes;
      this.stream.bypass(next.scan);
      return NO_BYTES; // These lines need not pass through the window.
    }
    if (next?.use === 'plain rest') {
      await this.parallel?.stop();
      this.parallel = undefined;
      this.readsAhead = 'always';
    }
    const end = next?.use === 'plain' ? next.end : this.end;
    if (this.position >= end) return undefined;
    file.seek(this.position);
    const chunk = (await file.read())?.subarray(0, end - this.position);
    this.position += chunk?.length ?? 0;
    return chunk;
  }

  private async narrow(file: InputFile, { start, end }: Range): Promise<void> {
    const first = await lineStart(file, start);
    this.position = first;
    this.end = await lineStart(file, end);
    this.totalBytes = this.end - first;
    this.progressAt = (offset) => offset - first;
  }
}

export function recordFile(path: FilePath, stream: RecordStream): FileSupply {
  return new RecordFile(path, stream);
}
