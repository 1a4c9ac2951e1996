// The `ndjson` namespace in Node.
export * from '../../exports/ndjson.js';
export { parseFile, transform } from '../ndjson.js'; // Loads at first use.
