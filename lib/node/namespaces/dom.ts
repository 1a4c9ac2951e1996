// The `dom` namespace in Node.
export * from '../../exports/dom.js';
export { parseFile } from '../dom.js'; // Loads at first use.
