// The four jobs on twitter.json by which simdjson's On Demand API is usually judged.
import { simdjson } from '../peers/simdjson.mjs';
import { FROM_STRING, jsonParse, parsed, rounded, USED } from './common.mjs';

/** @import { Contender, Input, JsonValue, Library, Workload } from '../types.js' */

/**
 * @typedef {object} Job
 * @property {string} name Also the name of the C++ job.
 * @property {string} title
 * @property {(statuses: JsonValue, wanted: bigint) => unknown} onDemand
 * @property {(t: Library['t']) => Parameters<Library['t']['object']>[0]} fields Of one tweet.
 * @property {(statuses: any[], wanted: bigint | number) => unknown} onValues After a schema, and after JSON.parse.
 * @property {(answer: any) => unknown} [normalize]
 * @property {number} [besideSimdjson] The target for reading on demand, as a multiple of simdjson's speed.
 * @property {number} [besideEngine] The target as a multiple of the speed of JSON.parse.
 */

/** The fourteenth tweet's id. Some copies of the file round its last digits. @param {Input} input */
const wantedId = ({ bytes }) => BigInt(/"id": (5058749016898519\d\d)/.exec(bytes.toString())?.[1] ?? 0);

/** @param {any[]} statuses */
export const eightFields = (statuses) =>
  statuses.map((tweet) => [
    tweet.created_at,
    tweet.id,
    tweet.text,
    tweet.in_reply_to_status_id ?? 0,
    tweet.user.id,
    tweet.user.screen_name,
    tweet.retweet_count,
    tweet.favorite_count,
  ]);

/** @type {Job[]} */
const JOBS = [
  {
    name: 'partial-tweets',
    title: 'Eight fields of each tweet',
    besideEngine: 5,
    onDemand(statuses) {
      const tweets = [];
      for (const tweet of statuses) {
        const createdAt = tweet.get('created_at').asString();
        const id = tweet.get('id').asBigInt();
        const text = tweet.get('text').asString();
        const replyTo = tweet.get('in_reply_to_status_id');
        const user = tweet.get('user');
        tweets.push([
          createdAt,
          id,
          text,
          replyTo.isNull() ? 0 : replyTo.asBigInt(),
          user.get('id').asInteger(),
          user.get('screen_name').asString(),
          tweet.get('retweet_count').asInteger(),
          tweet.get('favorite_count').asInteger(),
        ]);
      }
      return tweets;
    },
    fields: (t) => ({
      created_at: t.string(),
      id: t.bigint(),
      text: t.string(),
      in_reply_to_status_id: t.nullable(t.bigint()),
      user: t.object({ id: t.integer(), screen_name: t.string() }),
      retweet_count: t.integer(),
      favorite_count: t.integer(),
    }),
    onValues: eightFields,
  },
  {
    name: 'find-tweet',
    title: 'The text of one tweet, found by its id',
    besideSimdjson: 0.8,
    onDemand(statuses, wanted) {
      for (const tweet of statuses) if (tweet.get('id').asBigInt() === wanted) return tweet.get('text').asString();
      return undefined;
    },
    fields: (t) => ({ id: t.bigint(), text: t.string() }),
    onValues: (statuses, wanted) => statuses.find(({ id }) => id === wanted).text,
  },
  {
    name: 'top-tweet',
    title: 'The most retweeted tweet',
    onDemand(statuses) {
      let most = 0;
      let top = statuses.get(0);
      for (const tweet of statuses) {
        const retweets = tweet.get('retweet_count').asInteger();
        if (retweets < most) continue;
        most = retweets;
        top = tweet;
      }
      return [most, top.get('user').get('screen_name').asString(), top.get('text').asString()];
    },
    fields: (t) => ({ text: t.string(), user: t.object({ screen_name: t.string() }), retweet_count: t.integer() }),
    onValues(statuses) {
      const top = statuses.reduce((best, tweet) => (tweet.retweet_count < best.retweet_count ? best : tweet));
      return [top.retweet_count, top.user.screen_name, top.text];
    },
  },
  {
    name: 'distinct-users',
    title: 'The distinct user ids of the tweets and of those that they retweet',
    onDemand(statuses) {
      const ids = new Set();
      for (const tweet of statuses) {
        ids.add(tweet.get('user').get('id').asInteger());
        const original = tweet.tryGet('retweeted_status');
        if (original) ids.add(original.get('user').get('id').asInteger());
      }
      return ids;
    },
    fields(t) {
      const user = t.object({ id: t.integer() });
      return { user, retweeted_status: t.optional(t.object({ user })) };
    },
    onValues(statuses) {
      const ids = new Set();
      for (const { user, retweeted_status } of statuses) {
        ids.add(user.id);
        if (retweeted_status) ids.add(retweeted_status.user.id);
      }
      return ids;
    },
    normalize: (ids) => [...ids].sort(),
  },
];

/** @param {Job} job @returns {Workload} */
function workloadFor({
  name,
  title,
  onDemand,
  fields,
  onValues,
  normalize = rounded,
  besideSimdjson = 0.5,
  besideEngine,
}) {
  /** @param {{ validate?: 'used' }} options @returns {Contender} */
  const byOnDemand =
    (options) =>
    (input, { Parser }) => {
      const [parser, bytes, wanted] = [new Parser(options), input.bytes, wantedId(input)];
      return () => onDemand(parser.ondemand(bytes).get('statuses'), wanted);
    };
  /** @param {{ validate?: 'used' }} options @returns {Contender} */
  const bySchema =
    (options) =>
    (input, { Parser, t }) => {
      const [parser, bytes, wanted] = [new Parser(options), input.bytes, wantedId(input)];
      const schema = t.object({ statuses: t.array(t.object(fields(t))) });
      return () => onValues(parser.parse(bytes, { schema }).statuses, wanted);
    };
  /** @param {{ statuses: unknown[] }} feed JSON.parse rounds ids, so the wanted one is rounded too. */
  const afterJsonParse = ({ statuses }) => onValues(statuses, Number(505874901689851904n));

  return {
    name: `twitter-${name}`,
    title,
    inputs: ['twitter'],
    needs: ['simdjson'],
    also: ['node'],
    expected: (input) => afterJsonParse(parsed(input)),
    normalize,
    ours: {
      ondemand: byOnDemand({}),
      "ondemand, 'used'": byOnDemand(USED),
      schema: bySchema({}),
      "schema, 'used'": bySchema(USED),
    },
    peers: { 'simdjson On Demand': simdjson(name, { wanted: wantedId }), ...jsonParse(afterJsonParse) },
    comparisons: [
      { of: "ondemand, 'used'", against: 'simdjson On Demand' },
      { of: "schema, 'used'", against: 'simdjson On Demand' },
      { of: 'ondemand', against: 'simdjson On Demand', atLeast: besideSimdjson },
      { of: 'ondemand', against: FROM_STRING, atLeast: besideEngine },
      { of: 'schema', against: FROM_STRING },
    ],
  };
}

export default JOBS.map(workloadFor);
