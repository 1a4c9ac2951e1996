// The comparison of a JSON Patch's `test` (RFC 6902, section 4.6).
import type { IndexDocument } from '../../document/index-document.js';
import { isJsonValue } from '../../document/json-value.js';
import { VALUE_BYTES } from '../../limits/allowance.js';
import { isIntegerText } from '../../values/numbers.js';
import { stringify } from '../stringify.js';
import { Container, type Value } from './container.js';
import { Excerpt } from './text.js';

/**
 * What a value is tested against. A JavaScript number beyond 2^53 has two spellings as an integer: 2^60 is written as
 * 1152921504606847000, and is exactly 1152921504606846976. A document may have either.
 */
export interface Expectation {
  readonly written: string;
  /** The same text with the exact digits of such numbers, if it may have any. */
  readonly exact: string | undefined;
}

/** From this size on a number is written with an exponent, and is then compared as a double. */
const LEAST_WITH_EXPONENT = 1e21;

function withExactDigits(_key: string, value: unknown): unknown {
  const number = typeof value === 'number' || value instanceof Number ? Number(value) : Number.NaN;
  return Number.isInteger(number) && Math.abs(number) < LEAST_WITH_EXPONENT ? BigInt(number) : value;
}

/** `written` is the value's JSON text. */
export function expectationOf(value: unknown, written: string): Expectation {
  const mayDiffer = !isJsonValue(value) && /(^|[[:,])-?\d{17}/.test(written);
  return { written, exact: mayDiffer ? stringify(value, withExactDigits) : undefined };
}

/** `exactText` gives the other spelling of the number at `otherNode`. */
function isSameScalar(
  { text, node }: Excerpt,
  other: IndexDocument,
  otherNode: number,
  exactText: (node: number) => string | undefined,
): boolean {
  const { document } = text;
  const type = document.type(node);
  if (type !== other.type(otherNode)) return false;
  if (type === 'string') return document.string(node) === other.string(otherNode);
  if (type !== 'number') return document.literal(node) === other.literal(otherNode);
  const number = document.number(node);
  if (number !== other.number(otherNode)) return false;
  // Large integers that round to the same double are told apart by their digits.
  const texts = [document.numberText(node), other.numberText(otherNode)];
  return number === 0 || !texts.every(isIntegerText) || texts[0] === texts[1] || texts[0] === exactText(otherNode);
}

/** Whether a value of the draft is as expected. It is the expectation that bounds the work. */
export function equals(root: Value, { written, exact }: Expectation): boolean {
  const { document } = Excerpt.of(written).text;
  const twin = exact === undefined ? undefined : Excerpt.of(exact).text.document;
  // The two have the same tokens, unless a `toJSON` has changed its answer.
  const exactText = (node: number): string | undefined =>
    twin?.span(twin.root) === document.span(document.root)
      ? twin.numberText(twin.root + node - document.root)
      : undefined;
  const pending: { container: Container; node: number }[] = [];
  const mayEqual = (value: Value, node: number): boolean => {
    const container = Container.open(value);
    if (container === undefined) return isSameScalar(value as Excerpt, document, node, exactText);
    document.allowance.count(4 * VALUE_BYTES);
    pending.push({ container, node });
    return document.type(node) === (container.isObject ? 'object' : 'array');
  };
  if (!mayEqual(root, document.root)) return false;
  for (let pair = pending.pop(); pair !== undefined; pair = pending.pop()) {
    const { container, node } = pair;
    if (container.isObject) {
      let matched = 0;
      for (const [key, child] of document.members(node)) {
        const places = container.placesOf(key);
        if (places.length === 0 || !mayEqual(container.child(places[places.length - 1]).value, child)) return false;
        matched += places.length;
      }
      if (matched !== container.length) return false;
    } else {
      const children = document.children(node);
      if (children.length !== container.length) return false;
      for (let i = 0; i < children.length; i++) if (!mayEqual(container.child(i).value, children[i])) return false;
    }
  }
  return true;
}
