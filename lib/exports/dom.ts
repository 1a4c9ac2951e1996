// The part of the `dom` namespace that both entries have.
export { parse, parseAsync } from '../api/dom.js'; // Loads at first use.
