export { parseAsync, parseFile } from '../async/dom.js';
export { parse } from './parse.js';
