// The main entry. It adds files and Node's streams to what both entries export, and its namespaces replace theirs.
import './node/install.js';

export * from './exports/index.js';
export { parseFile } from './node/files/whole-file.js'; // Loads at first use.
export { kernels } from './node/install.js';
/** Decoded, immutable documents that no longer need their input. */
export * as dom from './node/namespaces/dom.js';
/** The tokens of a document of any size, as calls of a handler. */
export * as events from './node/namespaces/events.js';
/** Sequences of records, from memory, streams and files of any size. */
export * as ndjson from './node/namespaces/ndjson.js';
/** Documents that borrow their input, and decode a value when it is read. */
export * as ondemand from './node/namespaces/ondemand.js';
