// The part of the `ndjson` namespace that both entries have.
export { parse, parseStream, webTransform } from '../api/ndjson.js'; // Loads at first use.
export { stringify } from '../write/records.js'; // Loads at first use.
