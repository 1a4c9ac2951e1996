// The `events` namespace in Node.
import { drive } from '../events/drive.js';
import type { EventHandler } from '../events/handler.js';
import type { EventOptions } from '../events/options.js';
import { FileSupply } from './file-supply.js';
import { checkPath, type FilePath } from './input-file.js';

export * from '../exports/events.js';

/** Calls the handler for each token of a file, which may be compressed. It waits for a method's promise. */
export function parseFile(path: FilePath, handler: EventHandler, options?: EventOptions): Promise<void> {
  return drive((driver) => new FileSupply(checkPath(path), driver), handler, options);
}
