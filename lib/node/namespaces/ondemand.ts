// The `ondemand` namespace in Node.
export * from '../../exports/ondemand.js';
export { parseFile } from '../ondemand.js'; // Loads at first use.
