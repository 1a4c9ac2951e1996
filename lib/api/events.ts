import { drive, driveNow } from '../events/drive.js';
import type { EventHandler } from '../events/handler.js';
import type { EventOptions } from '../events/options.js';
import type { Input } from '../input/options.js';
import { checkInput } from '../input/read.js';
import { checkSource, type StreamSource, supplyOf } from '../stream/sources.js';

/** Calls the handler for each token of a document that is in memory. */
export function parse(input: Input, handler: EventHandler, options?: EventOptions): void {
  driveNow(checkInput(input), handler, options);
}

/**
 * Calls the handler for each token of a Node or Web stream, or of any iterable of bytes or strings. It waits for a
 * method's promise.
 */
export function parseStream(source: StreamSource, handler: EventHandler, options?: EventOptions): Promise<void> {
  return drive(() => supplyOf(checkSource(source, 'events.parse')), handler, options);
}
