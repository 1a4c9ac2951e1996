import { dom, ondemand, parse, parseAsync } from 'skimjson';
import { assertSame } from '../support/assert.mjs';

/** Enough white space that no input is small enough to be parsed at once. */
export const PAD = ' '.repeat(20_000);

export const ASYNC_APIS = {
  parseAsync,
  'ondemand.parseAsync': async (input, options) => (await ondemand.parseAsync(input, options)).toJS(),
  'dom.parseAsync': async (input, options) => (await dom.parseAsync(input, options)).toJS(),
};

const SYNC_APIS = {
  parseAsync: parse,
  'ondemand.parseAsync': (input, options) => ondemand.parse(input, options).toJS(),
  'dom.parseAsync': (input, options) => dom.parse(input, options).toJS(),
};

async function outcomeOf(action) {
  try {
    return { value: await action() };
  } catch (error) {
    return { error: { name: error.name, message: error.message, ...error } };
  }
}

/** Asserts that each asynchronous call gives its synchronous twin's value or error. Returns that of `parseAsync`. */
export async function assertAsSync(input, options) {
  const outcomes = [];
  for (const name of options?.schema ? ['parseAsync'] : Object.keys(ASYNC_APIS)) {
    outcomes.push(await outcomeOf(() => ASYNC_APIS[name](input, options)));
    try {
      assertSame(outcomes.at(-1), await outcomeOf(() => SYNC_APIS[name](input, options)));
    } catch (cause) {
      throw new Error(`${name}: ${cause.message}\nInput: ${input.toString().trim().slice(0, 300)}`, { cause });
    }
  }
  return outcomes[0];
}
