// The fields of `--fields`, and the objects that have just those.
import { isOpener } from '../../engine/bytes.js';
import { type JsonValue, minify } from '../../index.js';
import { parsePath } from '../../query/path.js';
import { pointerOf } from '../../query/pointer.js';
import { UsageError } from '../arguments.js';
import { AGAIN } from '../input.js';
import type { Lines } from '../output.js';
import { checked } from './path.js';

export interface Field {
  /** The heading of its column. */
  readonly name: string;
  /** As in a JSON Pointer, a step of digits is a key or an index. */
  readonly steps: readonly string[];
}

/** Adds the line for one result. */
export type RowWriter = (result: JsonValue) => void;

/** An index or a quoted name in brackets, as in a JSONPath. */
const BRACKETED = /\[(?:\d+|'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")\]/.source;
const NAME = /[^.,[]+/.source;
/** A field may begin as a JSONPath does, so that one from `describe` can be pasted. */
const FIELD = new RegExp(
  `\\s*(?:[$@]\\.|[$@](?=\\[))?((?:${BRACKETED}|${NAME})(?:${BRACKETED}|\\.${NAME})*)\\s*(,|$)`,
  'sy',
);
const STEP = new RegExp(`${BRACKETED}|${NAME}`, 'gs');

function stepOf(text: string): string {
  if (!text.startsWith('[')) return text;
  const [selector] = checked(parsePath, `$${text}`).segments[0].selectors;
  return selector.kind === 'name' ? selector.name : text.slice(1, -1);
}

export function readFields(list: string): Field[] {
  const fields: Field[] = [];
  FIELD.lastIndex = 0;
  for (let comma = ','; comma !== ''; ) {
    const found = FIELD.exec(list);
    const text = found?.[1].trim();
    if (found === null || !text || text.match(STEP)?.includes('*')) {
      throw new UsageError(`--fields takes names such as id,user.name,tags[0],['a.b'], not '${list}'`);
    }
    const steps = Array.from(text.match(STEP) ?? [], stepOf);
    fields.push({ name: steps.length === 1 ? steps[0] : text, steps });
    comma = found[2];
  }
  return fields;
}

/** Makes a function that gives the minified text of the value at some steps from a result, if there is one. */
export function textAt(steps: readonly string[]): (result: JsonValue) => Uint8Array | undefined {
  const pointer = pointerOf(steps);
  return (result) => {
    const text = result.tryAt(pointer)?.raw();
    return text !== undefined && isOpener(text[0]) ? minify(text, AGAIN) : text;
  };
}

/** Adds the pieces of a value's text to a list, and returns whether the result has any of that value. */
type PartWriter = (result: JsonValue, pieces: Uint8Array[]) => boolean;

const [OPEN, COMMA, CLOSE, EMPTY] = ['{', ',', '}', '{}'].map((text) => Buffer.from(text));

/** Makes the writer of what the fields name below their first `depth` steps, which they share. */
function partWriter(fields: readonly Field[], depth: number): PartWriter {
  const whole = fields.find(({ steps }) => steps.length === depth);
  if (whole !== undefined) {
    const read = textAt(whole.steps);
    return (result, pieces) => {
      const text = read(result);
      return text !== undefined && pieces.push(text) > 0;
    };
  }
  const members = [...new Set(fields.map(({ steps }) => steps[depth]))].map((key) => ({
    name: Buffer.from(`${JSON.stringify(key)}:`),
    write: partWriter(
      fields.filter(({ steps }) => steps[depth] === key),
      depth + 1,
    ),
  }));
  return (result, pieces) => {
    const start = pieces.length;
    for (const { name, write } of members) {
      const end = pieces.length;
      pieces.push(end === start ? OPEN : COMMA, name);
      if (!write(result, pieces)) pieces.length = end;
    }
    return pieces.length !== start && pieces.push(CLOSE) > 0;
  };
}

/** Writes objects that keep their nesting, and leave out the fields that a result lacks. */
export function objectWriter(lines: Lines, fields: readonly Field[]): RowWriter {
  const write = partWriter(fields, 0);
  return (result) => {
    const pieces: Uint8Array[] = [];
    write(result, pieces);
    const last = pieces.pop() ?? EMPTY;
    for (const piece of pieces) lines.write(piece);
    lines.add(last);
  };
}
