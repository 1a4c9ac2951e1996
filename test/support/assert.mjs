// Assertions that need no test runner, and are fast enough for hot loops.
import { AssertionError } from 'node:assert';
import { inspect } from 'node:util';

const show = (value) => inspect(value, { depth: 2, maxArrayLength: 20, maxStringLength: 200, breakLength: Infinity });

function fail(message) {
  throw new AssertionError({ message });
}

function differ(place, problem) {
  let path = '';
  for (let step = place; step.parent && path.length < 200; step = step.parent) path = `/${step.key}${path}`;
  fail(`At '${path}': ${problem}`);
}

function compareKeys(place) {
  const { actual, expected } = place;
  if (Array.isArray(expected) || ArrayBuffer.isView(expected)) {
    if (actual.length !== expected.length) differ(place, `length ${actual.length}, expected ${expected.length}`);
    return expected.keys();
  }
  const keys = Object.keys(expected);
  const found = Object.keys(actual);
  if (found.length !== keys.length || found.some((key, index) => key !== keys[index])) {
    differ(place, `keys ${show(found)}, expected ${show(keys)}`);
  }
  return keys;
}

/**
 * Deep equality that also tells -0 from 0, and compares key order and prototypes.
 * It does not recurse, so it takes documents of any depth.
 */
export function assertSame(actualRoot, expectedRoot) {
  const pending = [{ actual: actualRoot, expected: expectedRoot }];
  while (pending.length > 0) {
    const place = pending.pop();
    const { actual, expected } = place;
    if (Object.is(actual, expected)) continue;
    if (typeof actual !== 'object' || typeof expected !== 'object' || actual === null || expected === null) {
      differ(place, `${show(actual)}, expected ${show(expected)}`);
    }
    if (Object.getPrototypeOf(actual) !== Object.getPrototypeOf(expected)) {
      differ(place, `${show(actual)} has another prototype than ${show(expected)}`);
    }
    if (expected instanceof Date && +actual !== +expected) differ(place, `${show(actual)}, expected ${show(expected)}`);
    for (const key of compareKeys(place)) {
      if (Object.is(actual[key], expected[key])) continue;
      pending.push({ actual: actual[key], expected: expected[key], parent: place, key });
    }
  }
}

/** The error that `action` throws. Fails if it returns. */
export function thrownBy(action) {
  let result;
  try {
    result = action();
  } catch (error) {
    return error;
  }
  return fail(`Expected an error, got ${show(result)}`);
}

/** Asserts that `action` throws an error with these properties (a RegExp is matched), and returns the error. */
export function assertFails(action, properties) {
  const error = thrownBy(action);
  for (const [name, wanted] of Object.entries(properties)) {
    const matches = wanted instanceof RegExp ? wanted.test(error[name]) : Object.is(error[name], wanted);
    if (!matches) fail(`error.${name} is ${show(error[name])}, expected ${show(wanted)} (${error})`);
  }
  return error;
}

/** Runs `action`. If it throws, the message gains `label` and the input, so that a generated case can be repeated. */
export function withInput(label, input, action) {
  try {
    return action();
  } catch (cause) {
    const text = typeof input === 'string' ? input : Buffer.from(input).toString('latin1');
    const excerpt = text.length > 600 ? `${text.slice(0, 200)} ... ${text.slice(-400)}` : text;
    const kind = typeof input === 'string' ? 'UTF-16 units' : 'bytes, shown as Latin-1';
    throw new Error(`${label}: ${cause.message}\nInput (${text.length} ${kind}): ${JSON.stringify(excerpt)}`, {
      cause,
    });
  }
}
