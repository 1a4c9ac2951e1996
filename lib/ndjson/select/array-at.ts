// The splitter for `arrayAt`, and its way through the document around the array. The walk that serves `select` finds the
// array. This adds the errors for a pointer that leads nowhere, or to more than one place.
import { Byte, isOpener } from '../../engine/bytes.js';
import { Expected, Halt, MarkKind, Problem, Scope } from '../../engine/layout.js';
import { describePlace, type ErrorDetails, JsonSyntaxError, JsonTypeError, quote } from '../../errors/classes.js';
import { pointerOf } from '../../query/pointer.js';
import { Advance, PieceFeeder, type PieceReader } from '../../stream/pieces.js';
import { BATCH_BYTES } from '../batch/batch-size.js';
import { faultError, misplaced } from '../batch/errors.js';
import { FILL } from '../framer.js';
import { AGAIN, type Outcome, Splitter } from '../splitter.js';
import { PathWalk } from './path-walk.js';
import { routeToArray } from './route.js';

const TYPES: Record<string, string | undefined> = {
  '{': 'an object',
  '"': 'a string',
  t: 'a boolean',
  f: 'a boolean',
  n: 'null',
};

export class ArraySplitter extends Splitter implements PieceReader {
  private readonly path = this.plan.path ?? [];
  private readonly walk = new PathWalk(routeToArray(this.path), this.plan.settings.maxDepth, true);
  private readonly feeder = new PieceFeeder(this.window, this.walk.check, this, BATCH_BYTES);
  private isInArray = false;
  private found = false;
  /**
   * The error for a scalar that stands where the path needs a container. It is thrown once the scalar has been passed,
   * unless that turns out not to be JSON.
   */
  private misfit: JsonTypeError | undefined = undefined;

  /** Outside the array it reads on through the document, up to just after the opening bracket. */
  protected override stepOnce(): Outcome {
    if (this.isInArray) return super.stepOnce();
    const { window, feeder, walk } = this;
    const advance = feeder.advanceAlone();
    if (advance === Advance.Faulty) {
      throw faultError(window, window.size, feeder.fault, undefined, walk.check.maxDepth, feeder.lastToken);
    }
    if (advance === Advance.Passed && this.misfit !== undefined) throw this.misfit;
    this.isInArray = advance === Advance.Read && walk.halt === Halt.Elements;
    return advance === Advance.Hungry ? FILL : AGAIN;
  }

  /** A comma is missing, or the array ends or is cut off. */
  protected override betweenRecords(): Outcome {
    const { window } = this;
    const { index } = this.tally;
    const afterComma = this.followsSeparator && index !== 0;
    if (window.size === 0) {
      const expected = afterComma ? Expected.Value : index === 0 ? Expected.ValueOrBracket : Expected.CommaOrBracket;
      throw this.faultAt(0, Problem.Truncated, expected);
    }
    if (window.at(0) !== Byte.CloseBracket) throw misplaced(window, index, "',' or ']'");
    if (afterComma) throw misplaced(window, index, 'a value', 'JSON allows no trailing comma');
    this.isInArray = false;
    return AGAIN;
  }

  read(size: number, ends: boolean): void {
    const { window, walk } = this;
    walk.run(window.bytes, window.start, size, window.flags, ends ? Scope.LastPiece : Scope.Piece);
    for (let mark = 0; mark < walk.count; mark++) this.note(mark);
    const isStuck = walk.taken === 0 && walk.halt === Halt.Way && size !== 0;
    this.misfit = isStuck ? this.wrongType(0, walk.check.depth) : undefined;
    window.consume(walk.taken);
  }

  mostToWaitFor(): number {
    return this.walk.halt === Halt.Key ? this.walk.route.longestKey : -1;
  }

  onTooLong(): 'pass' {
    return 'pass';
  }

  private note(mark: number): void {
    const { walk, window } = this;
    const [kind, level, start] = [walk.kind(mark), walk.level(mark), walk.start(mark)];
    if (kind === MarkKind.Value) {
      const first = window.bytes[window.start + start];
      this.found = level === this.path.length;
      if (this.found ? first !== Byte.OpenBracket : !isOpener(first)) throw this.wrongType(start, level);
    } else if (kind === MarkKind.Key && this.found) {
      throw this.repeated(start, level);
    } else if (kind === MarkKind.Closer && !this.found) {
      throw this.absent(start, level, walk.index(mark));
    }
  }

  /**
   * Makes the error for a repeated key on the path. `JSON.parse` would take the later value, but the records of the
   * earlier one have been delivered.
   */
  private repeated(offset: number, level: number): JsonSyntaxError {
    const place = this.details(offset, level);
    const message = `Found the key ${quote(this.path[level - 1])} again${describePlace(place)}, on the way to arrayAt`;
    return new JsonSyntaxError('DUPLICATE_KEY', message, place);
  }

  private wrongType(offset: number, level: number): JsonTypeError {
    const place = this.details(offset, level);
    const expected = level === this.path.length ? 'an array' : 'an object or an array';
    const type = TYPES[String.fromCharCode(this.window.at(offset) ?? 0)] ?? 'a number';
    return new JsonTypeError('WRONG_TYPE', `Expected ${expected} but found ${type}${describePlace(place)}`, place);
  }

  /** Makes the error for a step of the path that its container lacks. `length` is the array's, or -1 for an object. */
  private absent(offset: number, level: number, length: number): JsonTypeError {
    const place = this.details(offset, level);
    const step = `${quote(this.path[level - 1])}${describePlace(place)}`;
    return length < 0
      ? new JsonTypeError('NO_SUCH_FIELD', `Expected the key ${step}, but the object ends without it`, place)
      : new JsonTypeError('INDEX_OUT_OF_BOUNDS', `Expected the element ${step}, but the array has ${length}`, place);
  }

  private details(offset: number, steps: number): ErrorDetails {
    return { ...this.window.placeAt(offset).details(), pointer: pointerOf(this.path.slice(0, steps)) };
  }
}
