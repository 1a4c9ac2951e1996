// The engine's `JSON.stringify` is faster than any writer in JavaScript, so it is tried first. It gives up at a bigint
// or a `JsonValue`, and then our own writer starts again.
import { engineWatch, isJsonValue } from '../document/json-value.js';
import { type Replacer, ValueWriter } from './value-writer.js';

/** A try that fails costs about as much as our writer loses on this many characters. */
const FAILURE_COST = 1024;
const MOST_BALANCE = 4 * FAILURE_COST;

const DECLINED = Symbol('declined');

function byEngine(value: unknown, keys: unknown, indent: unknown): string | undefined | typeof DECLINED {
  const { isOn, stops } = engineWatch;
  engineWatch.isOn = true;
  try {
    const text = JSON.stringify(value, keys as string[], indent as string);
    return engineWatch.stops === stops ? text : DECLINED;
  } catch (error) {
    // Every engine names the type in this message.
    if (engineWatch.stops !== stops || (error instanceof TypeError && error.message.includes('BigInt')))
      return DECLINED;
    throw error;
  } finally {
    engineWatch.isOn = isOn;
  }
}

const isFullStack = (error: unknown): boolean => error instanceof Error && /call stack|recursion/.test(error.message);

/**
 * Does the work of `stringify`, and skips the engine while its tries keep failing. That makes small values with bigints 3
 * to 6 times as fast in the benchmark `stringify-bigint`. Each stream has its own, so that it affects no other call.
 */
export class Stringifier {
  /** What tries have lately cost, less what they have saved. One value with a bigint is not enough to tip it. */
  private balance = 0;

  /** It gives undefined for a value that has no JSON text. */
  toJson(value: unknown, replacer?: unknown, indent?: unknown): string | undefined {
    // A replacer may keep a record of what it has seen, so it must not see anything twice.
    const mayTry = typeof replacer !== 'function' && typeof value !== 'bigint' && !isJsonValue(value);
    const skipsEngine = mayTry && this.balance > FAILURE_COST;
    if (mayTry && !skipsEngine) {
      const text = byEngine(value, replacer, indent);
      if (text !== DECLINED) {
        if (this.balance !== 0) this.record(false, text);
        return text;
      }
    }
    const writer = new ValueWriter(replacer, indent);
    try {
      const text = writer.root(value);
      if (mayTry) this.record(writer.wasNeeded, text);
      return text;
    } catch (error) {
      // The engine goes deeper than our writer before the stack is full, and earlier values must not change the outcome.
      const text = skipsEngine && isFullStack(error) ? byEngine(value, replacer, indent) : DECLINED;
      if (text === DECLINED) throw error;
      return text;
    }
  }

  private record(hasFailed: boolean, text: string | undefined): void {
    const change = hasFailed ? FAILURE_COST : -(text?.length ?? 0);
    this.balance = Math.max(0, Math.min(this.balance + change, MOST_BALANCE));
  }
}

const shared = new Stringifier();

/**
 * Gives the text that `JSON.stringify` gives. Beyond that, a bigint is written as its digits, and a `JsonValue` as its
 * own text. Like `JSON.stringify`, it returns `undefined` for `undefined`, a function or a symbol.
 */
export function stringify(
  value: unknown,
  replacer?: Replacer | readonly (string | number)[] | null,
  indent?: string | number,
): string {
  return shared.toJson(value, replacer, indent) as string;
}
