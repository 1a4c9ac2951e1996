// The part of the `ndjson` namespace that both entries have.
export { parse, parseStream, webTransform } from '../api/ndjson.js';
export { stringify } from '../write/records.js';
