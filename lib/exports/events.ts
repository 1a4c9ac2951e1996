// The part of the `events` namespace that both entries have.
export { parse, parseStream } from '../api/events.js'; // Loads at first use.
export { SKIP, STOP } from '../events/handler.js';
