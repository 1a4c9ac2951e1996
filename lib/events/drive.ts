// Runs a handler over a stream.
import { argumentError } from '../errors/classes.js';
import { checkFunction } from '../input/options.js';
import { StreamDriver, type Supply, wholeInput } from '../ndjson/record-stream.js';
import type { Chunk } from '../stream/decoder.js';
import { Dispatcher } from './dispatcher.js';
import { type EventHandler, STOP } from './handler.js';
import { planForEvents } from './options.js';

const METHODS = ['startObject', 'endObject', 'startArray', 'endArray', 'key', 'value', 'stringPart'] as const;

function checkHandler(handler: unknown): EventHandler {
  if (typeof handler !== 'object' || handler === null || Array.isArray(handler)) {
    throw argumentError('the handler', `an object with any of the methods ${METHODS.join(', ')}`, handler);
  }
  for (const name of METHODS) {
    const method = (handler as EventHandler)[name];
    if (method !== undefined) checkFunction(`the handler's ${name}`, method);
  }
  return handler;
}

function driverFor(
  open: (driver: StreamDriver) => Supply,
  handler: unknown,
  options: unknown,
): StreamDriver<Dispatcher> {
  const checked = checkHandler(handler);
  return new StreamDriver(
    planForEvents(options),
    open,
    (window, { settings }) => new Dispatcher(window, settings, checked),
  );
}

export function driveNow(input: Chunk, handler: unknown, options: unknown): void {
  const driver = driverFor(({ decoder }) => wholeInput(input, decoder), handler, options);
  while (driver.nextNow() !== undefined) {
    // A promise cannot be waited for here, so it is an answer like any other.
    for (let answer = driver.framer.run(); answer !== undefined; answer = driver.framer.run()) {
      if (answer === STOP) return;
    }
  }
}

export async function drive(open: (driver: StreamDriver) => Supply, handler: unknown, options: unknown): Promise<void> {
  const driver = driverFor(open, handler, options);
  const dispatcher = driver.framer;
  try {
    while ((await driver.next()) !== undefined) {
      for (let answer = dispatcher.run(); answer !== undefined; answer = dispatcher.run()) {
        if (answer === STOP || dispatcher.obey(await answer)) return await driver.close();
      }
    }
  } catch (error) {
    await driver.fail(error);
  }
}
