// The entry `skimjson/web`. It needs only the Web standards.
import './browser/install.js';

export { init, kernels } from './browser/install.js';
export * from './exports/index.js';
