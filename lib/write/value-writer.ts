// Writes values as ECMA-262 lays down for `JSON.stringify`, and also bigints and `JsonValue`s.
import { indentJson, indentStep } from '../document/indent.js';
import { isJsonValue, type JsonValue } from '../document/json-value.js';
import { TextSink } from '../input/text-sink.js';
import { Allowance } from '../limits/allowance.js';
import { CLOSINGS, KeyTexts, OPENINGS, Previous } from './key-texts.js';

/** Transforms each value before it is written, as in `JSON.stringify`. */
// biome-ignore lint/suspicious/noExplicitAny: JSON.stringify's own signature
export type Replacer = (this: any, key: string, value: any) => unknown;

type Members = Readonly<Record<string, unknown>>;

/** Characters that a string cannot hold as they are. It also finds the halves of sound surrogate pairs. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what must be escaped
const NEEDS_ESCAPE = /["\\\x00-\x1f\ud800-\udfff]/;

/** A string that grows piece by piece takes 32 bytes of heap for each piece, until a search makes it one block. */
const FLATTEN_LENGTH = 1 << 13;
const ANY_TEXT = /^/;

const keyTexts = new KeyTexts();

const bigintToString = BigInt.prototype.toString;
const BOXES = [Number, String, Boolean, BigInt];
const isRawJson = (JSON as { isRawJSON?(value: unknown): boolean }).isRawJSON;

/** The primitive in an object such as `new Number(1)`, from any realm. Any other value is returned as it is. */
function unboxed(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  const tag = Object.prototype.toString.call(value);
  const box = BOXES.find((type) => value instanceof type || tag === `[object ${type.name}]`);
  if (box === undefined) return value;
  let primitive: unknown;
  try {
    primitive = (box.prototype.valueOf as () => unknown).call(value);
  } catch {
    // It only looks like a box.
    return value;
  }
  return box === Number ? +value : box === String ? `${value}` : primitive;
}

function listedKeys(replacer: readonly unknown[]): string[] {
  const isKey = (item: unknown): boolean => ['string', 'number'].includes(typeof unboxed(item));
  return [...new Set(replacer.filter(isKey).map(String))];
}

/** With the `u` flag, the halves of a sound pair do not match. */
const UNPORTABLE = /[\ud800-\udfff]|NaN|Infinity/u;
const UNPORTABLE_OR_QUOTE = /[\ud800-\udfff]|NaN|-?Infinity|\\.|"/gu;

/** The text of a `JsonValue`, with what only our own parser would read written as `JSON.stringify` writes it. */
function portableText(value: JsonValue): string {
  const text = value.toString();
  if ((text.isWellFormed?.() && !text.includes('NaN') && !text.includes('Infinity')) || !UNPORTABLE.test(text))
    return text;
  const sink = new TextSink();
  let copied = 0;
  let isInString = false;
  for (const { 0: token, index } of text.matchAll(UNPORTABLE_OR_QUOTE)) {
    if (token === '"') isInString = !isInString;
    if (token === '"' || (isInString && token.length > 1)) continue;
    sink.add(text.slice(copied, index));
    sink.add(isInString ? JSON.stringify(token).slice(1, -1) : 'null');
    copied = index + token.length;
  }
  sink.add(text.slice(copied));
  return sink.text();
}

function hasText(value: unknown): boolean {
  return value !== undefined && typeof value !== 'function' && typeof value !== 'symbol';
}

export class ValueWriter {
  /** Whether it has met something that the engine cannot write. */
  wasNeeded = false;
  private readonly replacer: Replacer | undefined;
  private readonly keys: readonly string[] | undefined;
  private readonly step: string;
  /** The containers that are being written. */
  private readonly open: object[] = [];
  /** The text before the piece that the methods are adding to. Each takes that piece, and returns it longer. */
  private done = '';
  /** It is made at the first `JsonValue`, whose text may be far larger than the values that the heap holds. */
  private allowance: Allowance | undefined = undefined;

  constructor(replacer: unknown, indent: unknown) {
    this.replacer = typeof replacer === 'function' ? (replacer as Replacer) : undefined;
    this.keys = Array.isArray(replacer) ? listedKeys(replacer) : undefined;
    const plain = unboxed(indent);
    this.step = typeof plain === 'number' || typeof plain === 'string' ? indentStep(plain) : '';
  }

  root(given: unknown): string | undefined {
    const value = this.resolve({ '': given }, '', given);
    if (!hasText(value)) return undefined;
    const rest = this.write('', value, this.step === '' ? '' : '\n');
    return this.done + rest;
  }

  /** The value after its `toJSON` and the replacer. */
  private resolve(holder: object, key: string | number, given: unknown): unknown {
    let value = given;
    if (typeof value === 'object' ? value !== null : typeof value === 'bigint' || typeof value === 'function') {
      const { toJSON } = value as { toJSON?: unknown };
      if (typeof toJSON === 'function' && !isJsonValue(value)) value = toJSON.call(value, String(key));
    }
    return this.replacer === undefined ? value : this.replacer.call(holder, String(key), value);
  }

  /**
   * Returns `text` with a value appended. `margin` is the line break and indentation of the value's line. It is empty
   * if there is no indent.
   */
  private write(text: string, value: unknown, margin: string): string {
    if (typeof value === 'string') return text + (NEEDS_ESCAPE.test(value) ? JSON.stringify(value) : `"${value}"`);
    if (typeof value === 'number') return text + (Number.isFinite(value) ? value : 'null');
    if (typeof value === 'object' && value !== null) return this.writeObject(text, value, margin);
    if (typeof value !== 'bigint') return text + (value === true ? 'true' : value === false ? 'false' : 'null');
    this.wasNeeded = true;
    return text + bigintToString.call(value);
  }

  private writeObject(text: string, value: object, margin: string): string {
    const { open } = this;
    const isArray = Array.isArray(value);
    const isPlain = isArray || Object.getPrototypeOf(value) === Object.prototype;
    const special = isPlain ? undefined : this.specialText(value, margin);
    if (special !== undefined) return text + special;
    for (let depth = 0; depth < open.length; depth++) {
      if (open[depth] === value) throw new TypeError('Converting circular structure to JSON');
    }
    open.push(value);
    const longer = isArray ? this.writeArray(text, value, margin) : this.writeMembers(text, value as Members, margin);
    open.pop();
    return longer;
  }

  private writeArray(start: string, array: readonly unknown[], margin: string): string {
    const { length } = array;
    if (length === 0) return `${start}[]`;
    const isFlat = margin === '';
    const inner = isFlat ? '' : margin + this.step;
    const separator = isFlat ? ',' : `,${inner}`;
    let text = start + (isFlat ? '[' : `[${inner}`);
    for (let index = 0; index < length; index++) {
      text = this.write(index === 0 ? text : text + separator, this.resolve(array, index, array[index]), inner);
      if (text.length > FLATTEN_LENGTH) text = this.setAside(text);
    }
    return text + (isFlat ? ']' : `${margin}]`);
  }

  /** The time goes into joining strings, so the punctuation on both sides of a key is joined with it beforehand. */
  private writeMembers(start: string, object: Members, margin: string): string {
    const keys = this.keys ?? Object.keys(object);
    const inner = margin === '' ? '' : margin + this.step;
    let text = start;
    let previous = Previous.Nothing;
    for (let place = 0; place < keys.length; place++) {
      const key = keys[place];
      const value = this.resolve(object, key, object[key]);
      if (!hasText(value)) continue;
      const known = margin === '' ? keyTexts.of(key) : undefined;
      if (known === undefined) {
        text = this.write(text + OPENINGS[previous] + inner, key, inner);
        text = this.write(text + (margin === '' ? ':' : ': '), value, inner);
        previous = Previous.Value;
      } else if (typeof value === 'string' && !NEEDS_ESCAPE.test(value)) {
        text = text + known.beforeString[previous] + value;
        previous = Previous.OpenString;
      } else {
        text = this.write(text + known.beforeValue[previous], value, inner);
        previous = Previous.Value;
      }
      if (text.length > FLATTEN_LENGTH) text = this.setAside(text);
    }
    return text + (margin === '' || previous === Previous.Nothing ? CLOSINGS[previous] : `${margin}}`);
  }

  private setAside(text: string): string {
    this.done = this.allowance?.join(this.done, text, 2) ?? this.done + text;
    ANY_TEXT.test(text);
    return '';
  }

  /** The text of an object that is not written as its members. */
  private specialText(value: object, margin: string): string | undefined {
    if (isJsonValue(value)) {
      const text = portableText(value);
      this.wasNeeded = true;
      this.allowance ??= new Allowance();
      return margin === '' ? text : indentJson(text, { margin, step: this.step, colon: ': ' });
    }
    if (isRawJson?.(value)) return (value as { rawJSON: string }).rawJSON;
    const primitive = unboxed(value);
    return primitive === value ? undefined : this.write('', primitive, margin);
  }
}
