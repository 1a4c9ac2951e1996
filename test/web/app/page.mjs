import { runChecks } from './checks.mjs';

function inWorker() {
  const worker = new Worker(new URL('./worker.mjs', import.meta.url), { type: 'module' });
  return new Promise((resolve, reject) => {
    worker.onmessage = ({ data }) => resolve(data);
    worker.onerror = reject;
  });
}

const places = { '#page': () => runChecks(location.origin), '#worker': inWorker };
globalThis.outcome = places[location.hash]().catch((error) => error.message);
