export { parseAsync, parseFile } from '../async/ondemand.js';
export { parse } from './parse.js';
