import { runChecks } from './checks.mjs';

runChecks(location.origin).then(postMessage, (error) => postMessage(error.message));
