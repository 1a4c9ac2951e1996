// Runs a handler over a stream.
import { argumentError } from '../errors/classes.js';
import { checkFunction } from '../input/options.js';
import { ChunkPump, type ChunkSupply } from '../stream/chunk-pump.js';
import { type Chunk, ChunkDecoder } from '../stream/decoder.js';
import { Dispatcher } from './dispatcher.js';
import { type EventHandler, STOP } from './handler.js';
import { readEventOptions } from './options.js';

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

function prepare(handler: unknown, options: unknown): [Dispatcher, ChunkDecoder, AbortSignal | undefined] {
  const checked = checkHandler(handler);
  const settings = readEventOptions(options);
  const decoder = new ChunkDecoder(settings);
  return [new Dispatcher(decoder.window, settings, checked), decoder, settings.signal];
}

export function driveNow(input: Chunk, handler: unknown, options: unknown): void {
  const [dispatcher, decoder, signal] = prepare(handler, options);
  const pump = ChunkPump.ofWhole(input, decoder, signal);
  for (let events = pump.nextNow(dispatcher.reader); events; events = pump.nextNow(dispatcher.reader)) {
    // A promise cannot be waited for here, so it is an answer like any other.
    for (let answer = dispatcher.run(events); answer !== undefined; answer = dispatcher.run(events)) {
      if (answer === STOP) return;
    }
  }
}

export async function drive(open: () => ChunkSupply, handler: unknown, options: unknown): Promise<void> {
  const [dispatcher, decoder, signal] = prepare(handler, options);
  const pump = new ChunkPump(open(), decoder, signal);
  await pump.run(async () => {
    for (let events = await pump.next(dispatcher.reader); events; events = await pump.next(dispatcher.reader)) {
      for (let answer = dispatcher.run(events); answer !== undefined; answer = dispatcher.run(events)) {
        if (answer === STOP || dispatcher.obey(await answer, events)) return;
      }
    }
  });
}
