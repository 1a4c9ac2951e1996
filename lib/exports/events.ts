// The part of the `events` namespace that both entries have.
export { parse, parseStream } from '../api/events.js';
export { SKIP, STOP } from '../events/handler.js';
