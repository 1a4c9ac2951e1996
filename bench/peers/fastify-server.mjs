// A Fastify server on loopback. It prints its port, and then its processor time in milliseconds for each line of input.
import { createHash } from 'node:crypto';
import { load } from '../paths.mjs';

const [parser, libraryPath] = process.argv.slice(2);
const app = load('fastify')({ bodyLimit: 2 ** 22 });

/** @param {(body: Buffer) => unknown} parse */
function replaceParser(parse) {
  app.removeContentTypeParser('application/json');
  app.addContentTypeParser(
    'application/json',
    { parseAs: 'buffer' },
    (/** @type {unknown} */ _, /** @type {Buffer} */ body, /** @type {Function} */ done) => done(null, parse(body)),
  );
}

/** @type {(body: any) => object} */
let read = (body) => ({ id: body.id, action: body.action, sender: body.sender.login });

// Fastify's own parser refuses __proto__ and constructor.prototype, so ours do too.
const protoKeys = 'error';
if (parser === 'none') {
  replaceParser(() => ({ id: 7, action: 'push', sender: { login: 'octocat' } }));
} else if (parser !== 'fastify') {
  /** @type {import('../types.js').Library} */
  const { ondemand, parse, t } = load(libraryPath);
  if (parser === 'ondemand') {
    replaceParser((body) => ondemand.parse(body, { protoKeys }));
    read = (body) => ({
      id: body.get('id').asInteger(),
      action: body.get('action').asString(),
      sender: body.at('/sender/login').asString(),
    });
  } else if (parser === 'schema') {
    const schema = t.object({ id: t.integer(), action: t.string(), sender: t.object({ login: t.string() }) });
    replaceParser((body) => parse(body, { schema, protoKeys }));
  } else {
    replaceParser((body) => parse(body, { protoKeys }));
  }
}

app.post('/', (/** @type {{ body: unknown }} */ request) => read(request.body));
app.post('/count', (/** @type {{ body: object }} */ { body }) => ({
  members: Array.isArray(body) ? body.length : Object.keys(body).length,
}));
app.post('/digest', (/** @type {{ body: unknown }} */ { body }) =>
  createHash('sha256').update(JSON.stringify(body)).digest('hex'),
);
await app.listen({ host: '127.0.0.1', port: 0 });
console.log(app.server.address().port);
process.stdin.on('data', () => {
  const { user, system } = process.cpuUsage();
  console.log((user + system) / 1000);
});
process.stdin.on('end', () => process.exit());
