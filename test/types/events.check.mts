import { type DeepPartial, type EventHandler, events, PartialParser, parsePartial, t } from 'skimjson';
import { typeOf } from './equal.mjs';

const handler: EventHandler = { startObject: () => events.SKIP, endArray: async () => events.STOP };
events.parse('{}', handler, { numbers: 'bigint' });
typeOf(events.parseStream(['1'], { key: (name) => typeOf(name).is<string>() })).is<Promise<void>>();
events.parseFile('a.json', { stringPart: (_text, isLast) => typeOf(isLast).is<boolean>() });

for await (const value of parsePartial(new Blob([]).stream(), { protoKeys: 'error' })) value.anything.goes;
for await (const value of parsePartial<{ title?: string }>(['{}'])) typeOf(value.title).is<string | undefined>();

type Trip = { city: string; stops: { day: number }[] };
type Partly = { city?: string; stops?: { day?: number }[] };
const schema = t.object({ city: t.string(), stops: t.array(t.object({ day: t.number() })) });
typeOf<DeepPartial<Trip>>({}).is<Partly>();
typeOf(new PartialParser({ schema, surroundings: 'skip' }).push('')).is<Partly | undefined>();
typeOf(new PartialParser({ schema }).end()).is<Trip>();
typeOf(new PartialParser<Trip>().end()).is<Trip>();
new PartialParser().push('').anything.goes;
for await (const value of parsePartial([''], { schema })) typeOf(value).is<Partly>();

// @ts-expect-error: only partial values have surroundings
events.parse('{}', {}, { surroundings: 'skip' });
// @ts-expect-error: not a method
events.parse('{}', { onkey() {} });
// @ts-expect-error: the handler gets every key
events.parse('{}', {}, { duplicateKeys: 'error' });
// @ts-expect-error: a reviver needs whole values
parsePartial([], { reviver: String });
