// Has lanes read and scan parts of a file side by side. Each guesses that records begin where lines do, and its scan is
// used only if it is clean and begins just where the stream has got to. Anything else is read in the usual way.
import { type Lane, lanes } from '../../async/lane.js';
import { core } from '../../engine/core.js';
import { Report, Status } from '../../engine/layout.js';
import type { Scan } from '../../ndjson/batch/scanner.js';
import type { RecordStream } from '../../ndjson/record-stream.js';
import type { InputFile } from './input-file.js';

/**
 * A part is as long as it can be while its output stays in the cache, because a lane idles between two.
 * Set by the log file: as whole records, and as one column.
 */
const OUTPUT_BYTES = 512 << 10;
const LEAST_PART = 512 << 10;
const MOST_PART = 16 << 20;
/**
 * The parts of a filter all have this size, since their text is kept. A lane keeps no more than 4 MiB. Set by the
 * benchmark `ndjson-where`.
 */
const FILTERED_PART = 2 << 20;
/** After this many parts in a row that were of no use, the file is taken not to have a good record on each line. */
const MOST_MISSES = 4;

/** What comes next in the file: a scan, or bytes to be read in the usual way, up to an offset or to the end. */
type NextPart = { use: 'scan'; scan: Scan } | { use: 'plain'; end: number } | { use: 'plain rest' };

interface Part {
  readonly end: number;
  /** The lane that scans it, until that has finished. */
  lane: Lane | undefined;
  readonly done: Promise<void>;
  /** Where the scan begins. */
  offset: number;
  scan: Scan | undefined;
  /** Whether some of it had to be read in the usual way. */
  missed: boolean;
}

export class ParallelFile {
  private readonly file: InputFile;
  private readonly stream: RecordStream;
  private readonly first: number;
  private readonly end: number;
  private readonly threads: number;
  /** The parts that have been started and not yet used, in the order of the file. */
  private readonly queue: Part[] = [];
  /** Where the next part to be started begins. */
  private start: number;
  private size = LEAST_PART;
  private running = 0;
  private misses = 0;
  private stopped = false;

  private constructor(file: InputFile, start: number, end: number, stream: RecordStream) {
    this.file = file;
    this.stream = stream;
    this.first = this.start = start;
    this.end = end;
    this.threads = stream.threads;
  }

  /** Makes a reader for a range of the file. Returns undefined if threads are not wanted, or the range is too small. */
  static of(file: InputFile, start: number, end: number, stream: RecordStream): ParallelFile | undefined {
    return end - start > LEAST_PART && stream.threads !== 0 ? new ParallelFile(file, start, end, stream) : undefined;
  }

  /** Says what comes at `position` of the file. A scan is used only if the stream `isIdle`. */
  async next(position: number, isIdle: boolean): Promise<NextPart> {
    const { queue } = this;
    while (this.misses < MOST_MISSES) {
      this.launch();
      const [part] = queue;
      if (part === undefined) break;
      await part.done;
      if (this.stopped) break;
      const { scan, offset, end } = part;
      if (scan !== undefined && offset > position) return { use: 'plain', end: offset };
      part.scan = undefined;
      if (scan !== undefined && offset === position && isIdle) {
        this.misses = 0;
        if (position + scan.text.bytes >= end) queue.shift();
        this.launch();
        return { use: 'scan', scan };
      }
      if (scan !== undefined) this.stream.scanner.recycle(scan);
      if (position >= end) {
        queue.shift();
        if (part.missed) this.misses++;
      } else {
        part.missed = true;
        return { use: 'plain', end };
      }
    }
    return { use: 'plain rest' };
  }

  /** Resolves when no lane reads the file any more. */
  async stop(): Promise<void> {
    this.stopped = true;
    for (const { lane } of this.queue) lane?.cancel();
    await Promise.all(this.queue.map((part) => part.done));
  }

  /** Keeps the threads busy, and at most two parts for each ahead of the consumer. */
  private launch(): void {
    const { file, threads, queue } = this;
    const { scanner, plan } = this.stream;
    while (!this.stopped && this.start < this.end && this.running < threads && queue.length < 2 * threads) {
      const lane = lanes.take();
      if (lane === undefined) return;
      const { start } = this;
      // Toward the end the parts shrink, so that the threads finish together.
      const share = Math.max(LEAST_PART, Math.ceil((this.end - start) / threads));
      const end = Math.min(start + (plan.givesCandidates ? FILTERED_PART : Math.min(this.size, share)), this.end);
      try {
        scanner.prepare(lane);
      } catch {
        lane.release();
        return;
      }
      const place = [
        file.descriptor,
        file.stats.ino,
        start,
        end,
        start === this.first ? 1 : 0,
        plan.givesCandidates ? 1 : 0,
      ] as const;
      core.runFilePart(lane.id, scanner.flags(Number.POSITIVE_INFINITY), plan.maxDepth, ...scanner.rules, ...place);
      const done = lane.done().then((status) => this.finish(part, lane, status));
      const part: Part = { end, lane, done, offset: 0, scan: undefined, missed: false };
      queue.push(part);
      this.start = end;
      this.running++;
    }
  }

  private resize(scan: Scan | undefined): void {
    const made = scan?.reader?.columns.reduce((size, { length }) => size + length, scan.reader.tape.wideEnd) ?? 0;
    const fitting = Math.floor((OUTPUT_BYTES * (scan?.text.bytes ?? 0)) / (made + 1));
    this.size = Math.max(LEAST_PART, Math.min(fitting, 4 * this.size, MOST_PART));
  }

  private finish(part: Part, lane: Lane, status: Status): void {
    try {
      const isUseful = status === Status.Ok && lane.report[Report.Consumed] !== 0 && !this.stopped;
      if (isUseful) part.scan = this.stream.scanner.collect(lane);
      part.offset = lane.report[Report.Offset];
    } catch {
      // Memory ran out. The usual way reports that in its turn.
    }
    part.lane = undefined;
    this.resize(part.scan);
    lane.release();
    this.running--;
    this.launch();
  }
}
