// The generated inputs, from a fixed seed. Each generator gives the file's text and the right answers for it.

const POINTS = 524_288;
const LOG_LINES = 600_000;
const RING_COPIES = 16;

/** Numbers in [0, 1) with 53 random bits, from Marsaglia's xorshift128. */
export function createRandom() {
  let [x, y, z, w] = [123456789, 362436069, 521288629, 88675123];
  const next = () => {
    const mixed = x ^ (x << 11);
    x = y;
    y = z;
    z = w;
    w = (w ^ (w >>> 19) ^ mixed ^ (mixed >>> 8)) >>> 0;
    return w;
  };
  const unit = () => ((next() >>> 5) * 2 ** 26 + (next() >>> 6)) / 2 ** 53;
  /** @param {number} limit */
  const below = (limit) => Math.floor(unit() * limit);
  /** @type {<T>(items: ArrayLike<T>) => T} */
  const pick = (items) => items[below(items.length)];
  /** @param {string} alphabet @param {number} length */
  const word = (alphabet, length) => Array.from({ length }, () => pick(alphabet)).join('');
  return { unit, below, pick, word };
}

/** @param {object} object @param {ReturnType<typeof createRandom>} random */
export function shuffleKeys(object, random) {
  const rest = Object.entries(object);
  return Object.fromEntries(Array.from({ length: rest.length }, () => rest.splice(random.below(rest.length), 1)[0]));
}

/** @param {{ coordinates: { x: number, y: number, z: number }[] }} document */
export function means({ coordinates: points }) {
  let [x, y, z] = [0, 0, 0];
  for (const point of points) {
    x += point.x;
    y += point.y;
    z += point.z;
  }
  return [x / points.length, y / points.length, z / points.length];
}

/** @param {boolean} shuffled The same points, with the keys of each in an order of its own. */
export function coordinates(shuffled) {
  const random = createRandom();
  const points = Array.from({ length: POINTS }, () => ({
    x: random.unit() * -1e-29,
    y: random.unit() * 1e31,
    z: random.unit(),
    name: `${random.word('abcdefghijklmnopqrstuvwxyz', 6)} ${random.below(10_000)}`,
    opts: { 1: [1, true] },
  }));
  const written = shuffled ? points.map((point) => shuffleKeys(point, random)) : points;
  return {
    text: JSON.stringify({ coordinates: written, info: 'some info' }, null, 2),
    facts: { means: means({ coordinates: points }) },
  };
}

const MESSAGES = ['request completed', 'request completed', 'cache miss, read from origin', 'retrying "upstream"'];
const FOREIGN_MESSAGES = ['requête terminée', 'リクエスト完了', 'запрос выполнен ✓'];
const AGENTS = ['curl/8.5.0', 'okhttp/4.12.0', 'Mozilla/5.0 (X11; Linux x86_64)', 'python-requests/2.31'];

/** Lines of about 300 bytes in the manner of pino. One message in ten is not ASCII. */
export function log() {
  const random = createRandom();
  const facts = { records: LOG_LINES, responseTime: 0, messageLength: 0 };
  let time = 1_700_000_000_000;
  const lines = Array.from({ length: LOG_LINES }, () => {
    time += random.below(20);
    const record = {
      level: random.pick([20, 30, 30, 30, 40, 50]),
      time,
      pid: 4100 + random.below(8),
      hostname: `web-${random.below(16)}`,
      reqId: `req-${random.word('0123456789abcdef', 12)}`,
      req: {
        method: random.pick(['GET', 'GET', 'GET', 'POST', 'PUT']),
        url: `/api/${random.pick(['users', 'orders', 'items'])}/${random.below(100_000)}`,
        headers: { host: 'api.example.com', 'user-agent': random.pick(AGENTS) },
      },
      res: { statusCode: random.pick([200, 200, 200, 201, 304, 404, 500]), bytes: random.below(50_000) },
      responseTime: random.below(250_000) / 1000,
      msg: random.pick(random.below(10) === 0 ? FOREIGN_MESSAGES : MESSAGES),
    };
    facts.responseTime += record.responseTime;
    facts.messageLength += record.msg.length;
    return `${JSON.stringify(record)}\n`;
  });
  return { text: lines.join(''), facts };
}

/** 1,000 vectors of 1,536 floats, shaped and rounded as embedding services send them. */
export function embeddings() {
  const random = createRandom();
  const component = () => Number(((random.unit() - random.unit()) / 16).toPrecision(8));
  const data = Array.from({ length: 1000 }, (_, index) => ({
    object: 'embedding',
    index,
    embedding: Array.from({ length: 1536 }, component),
  }));
  return { text: JSON.stringify({ object: 'list', data, model: 'example' }), facts: {} };
}

/** @param {string} canada The text of canada.json, whose rings are written one a line. */
export function rings(canada) {
  /** @type {number[][][]} */
  const all = JSON.parse(canada).features[0].geometry.coordinates;
  const once = all.map((ring) => `${JSON.stringify(ring)}\n`).join('');
  return { text: once.repeat(RING_COPIES), facts: {} };
}

/** A request body of 200 bytes. */
export function small() {
  const body = {
    id: 48213907,
    type: 'order.created',
    paid: true,
    total: 129.95,
    customer: { name: 'Ada Example', email: 'ada@example.com' },
    items: [116, 943, 234],
    coupon: null,
    createdAt: '2024-05-17T09:30:00.000Z',
  };
  return { text: JSON.stringify(body), facts: {} };
}

/** The order is the same in every run. @template T @param {Iterable<T>} items */
export function inRandomOrder(items) {
  const [rest, random] = [[...items], createRandom()];
  return Array.from({ length: rest.length }, () => rest.splice(random.below(rest.length), 1)[0]);
}
