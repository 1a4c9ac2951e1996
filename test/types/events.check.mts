import { type EventHandler, events, parsePartial } from 'skimjson';
import { typeOf } from './equal.mjs';

const handler: EventHandler = { startObject: () => events.SKIP, endArray: async () => events.STOP };
events.parse('{}', handler, { numbers: 'bigint' });
typeOf(events.parseStream(['1'], { key: (name) => typeOf(name).is<string>() })).is<Promise<void>>();
events.parseFile('a.json', { stringPart: (_text, isLast) => typeOf(isLast).is<boolean>() });

for await (const value of parsePartial(new Blob([]).stream(), { protoKeys: 'error' })) value.anything.goes;
for await (const value of parsePartial<{ title?: string }>(['{}'])) typeOf(value.title).is<string | undefined>();

// @ts-expect-error: not a method
events.parse('{}', { onkey() {} });
// @ts-expect-error: the handler gets every key
events.parse('{}', {}, { duplicateKeys: 'error' });
// @ts-expect-error: a reviver needs whole values
parsePartial([], { reviver: String });
