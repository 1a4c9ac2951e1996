// Prints what a JSON Pointer or a JSONPath matches in each document.
import { partsOf } from '../../document/json-value.js';
import { type JsonValue, ondemand } from '../../index.js';
import type { Gathered } from '../../ndjson/batch/picks.js';
import { Evaluation } from '../../query/evaluate.js';
import { parseFilter } from '../../query/path.js';
import type { Flags } from '../arguments.js';
import type { Input } from '../input.js';
import { Lines, print } from '../output.js';
import { fewRecordsOf, framingOf, recordsOf } from '../records.js';
import { csvWriter } from './csv.js';
import { type Field, objectWriter, type RowWriter, readFields } from './fields.js';
import { hintAtElements, hintAtNothing } from './hints.js';
import { canStream, readPath, readWhere } from './path.js';
import { addGathered, addResult } from './results.js';

/** How many results may wait to be printed. */
const BATCH = 4096;

export class Query {
  readonly files: readonly string[];
  private readonly flags: Flags;
  private readonly path: string;
  private readonly where: string | undefined;
  private readonly fields: readonly Field[] | undefined;
  private readonly writeRow: RowWriter | undefined;
  private readonly lines = new Lines();
  /** The results so far, of all the inputs. */
  private count = 0;
  /** Whether the last result whose fields were read was an array. */
  private wasArray = false;

  /** Throws if the path, the filter or the fields are malformed. */
  constructor(operands: readonly string[], flags: Flags) {
    [this.path, this.files] = readPath(operands, flags);
    this.flags = flags;
    this.where = readWhere(flags);
    const fields = flags.fields?.flatMap(readFields);
    this.fields = fields;
    this.writeRow =
      fields &&
      (flags.csv ? csvWriter(this.lines, fields, !flags['no-escape-formulas']) : objectWriter(this.lines, fields));
  }

  async print(input: Input): Promise<void> {
    const before = this.count;
    await print(canStream(this.path) && !input.hasComments ? this.selected(input) : this.queried(input));
    if (this.count === before) hintAtNothing(input, this.path, this.where);
    else if (this.count === before + 1 && this.wasArray) hintAtElements(input, this.path, this.fields ?? []);
  }

  /** Prints the count, or a header that no row has followed. */
  async end(): Promise<void> {
    if (this.flags.count) await print(`${this.count}\n`);
    else await print(this.lines.take());
  }

  private async *selected(input: Input): AsyncGenerator<Uint8Array> {
    const { path, where, flags } = this;
    // Whole documents are filtered sooner without `select`.
    const select = path === '$' && where !== undefined ? undefined : path;
    const options = { ...framingOf(input, flags), select, where, as: this.writeRow ? 'ondemand' : 'raw' } as const;
    const read = select === undefined ? fewRecordsOf : recordsOf;
    for await (const batch of (await read<JsonValue | Uint8Array | Gathered>(input, options)).batches()) {
      for (const item of batch) {
        if (item instanceof Uint8Array) this.addBytes(item);
        else if ('offsets' in item) this.addGathered(item);
        else this.addValue(item);
      }
      yield* this.lines.take();
    }
  }

  private async *queried(input: Input): AsyncGenerator<Uint8Array> {
    const { path, flags, lines } = this;
    const where = this.where === undefined ? undefined : parseFilter(this.where);
    const batches = input.hasComments
      ? [[ondemand.parse(await input.whole(), input.options)]]
      : recordsOf<JsonValue>(input, { ...framingOf(input, flags), as: 'ondemand' }).batches();
    for await (const roots of batches) {
      for (const root of roots) {
        const evaluation = new Evaluation(...partsOf(root));
        for (const value of root.query(path)) {
          if (where !== undefined && !evaluation.test(where, partsOf(value)[1])) continue;
          this.addValue(value);
          if (this.count % BATCH === 0) yield* lines.take();
        }
      }
      yield* lines.take();
    }
  }

  private addValue(value: JsonValue): void {
    if (this.writeRow === undefined) {
      this.addBytes(value.raw());
    } else {
      this.writeRow(value);
      this.wasArray = value.type === 'array';
      this.count++;
    }
  }

  private addBytes(bytes: Uint8Array): void {
    if (!this.flags.count) addResult(this.lines, bytes, 0, bytes.length, this.flags.raw);
    this.count++;
  }

  private addGathered(gathered: Gathered): void {
    if (!this.flags.count) addGathered(this.lines, gathered, this.flags.raw);
    this.count += gathered.offsets.length - 1;
  }
}
