// The `events` namespace in Node.
export * from '../../exports/events.js';
export { parseFile } from '../events.js'; // Loads at first use.
