// What Node adds to the `events` namespace.
import { drive } from '../events/drive.js'; // Loads at first use.
import type { EventHandler } from '../events/handler.js';
import type { EventOptions } from '../events/options.js';
import { FileSupply } from './files/file-supply.js';
import { checkPath, type FilePath } from './files/input-file.js';

/** Calls the handler for each token of a file, which may be compressed. It waits for a method's promise. */
export function parseFile(path: FilePath, handler: EventHandler, options?: EventOptions): Promise<void> {
  return drive(() => new FileSupply(checkPath(path)), handler, options);
}
