// Counts the same records in three ways at once, for runtime.mjs.
import { parentPort, workerData } from 'node:worker_threads';
import { ndjson, parse, parseAsync } from 'skimjson';

const { document, file, forever } = workerData;

async function countLines() {
  let count = 0;
  await ndjson.parseFile(file, { threads: 1 }).forEach(() => {
    count++;
  });
  return count;
}

do {
  const counts = [parseAsync(document).then(({ length }) => length), countLines(), parse(document).length];
  parentPort.postMessage(await Promise.all(counts));
} while (forever);
