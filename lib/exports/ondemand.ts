// The part of the `ondemand` namespace that both entries have.
export { parse, parseAsync } from '../api/ondemand.js'; // Loads at first use.
