import { Command, Query } from '@nestjs/cqrs';
import { TypeOrmModule } from '@nestjs/typeorm';
import { SpanStatusCode, trace } from '@opentelemetry/api';
import {
  InMemorySpanExporter,
  NodeTracerProvider,
  SimpleSpanProcessor,
} from '@opentelemetry/sdk-trace-node';
import { Length } from 'class-validator';
import { Db, DbModule } from 'nestjs-feature-folders/typeorm';
import { Column, DataSource, Entity, PrimaryGeneratedColumn } from 'typeorm';
import { slice, startApp, whenDone } from '../support/app.js';
import { make } from './app.js';
import { createDatabase } from './database.js';

@Entity('notes')
class Note {
  @PrimaryGeneratedColumn() id: number;
  @Column() text: string;
}

class ZähleNotizen extends Query<object> {}

class AddNote extends Command<void> {
  @Length(1, 5) text: string;
}

async function serve(development: boolean) {
  const database = await createDatabase();
  whenDone(database.drop);
  const count = async () => ({
    all: await app.get(Db).from(Note).count(),
    again: await app.get(DataSource).manager.count(Note),
  });
  const add = ({ text }: AddNote) => {
    if (text === 'boom') throw new RangeError('Boom');
    app.get(Db).add(make(Note, { text }));
  };
  const imports = [
    TypeOrmModule.forRoot({ ...database.options, entities: [Note], synchronize: true }),
    DbModule.forRoot(),
  ];
  const files = {
    'notes/index/index.ts': slice({ query: ZähleNotizen }, count),
    'notes/index/index.hbs': '{{all}}',
    'notes/create/create.ts': slice({ command: AddNote }, undefined, add),
  };
  const { app, client }: any = await startApp(files, { development, module: { imports } });
  return client;
}

test('in development, each answer says where its time went', async () => {
  const client = await serve(true);
  const stepsOf = ({ headers }: Response) =>
    headers
      .get('server-timing')!
      .replace(/;dur=\d+\.\d\d/g, '!')
      .split(', ');
  for (const page of await Promise.all([client.get('/notes'), client.get('/notes')])) {
    expect(stepsOf(page)).toEqual([
      'message;desc="message Z%C3%A4hleNotizen"!',
      'validation;desc="validation Z%C3%A4hleNotizen"!',
      'render;desc="render notes/index"!',
      'db;desc="2 statements"',
    ]);
  }
  const steps = ['message', 'transaction', 'validation'].map((s) => `${s};desc="${s} AddNote"!`);
  const created = await client.json('POST', '/api/notes', { text: 'a' });
  expect(stepsOf(created)).toEqual([...steps, 'db;desc="1 statement"']);
  const refused = await client.json('POST', '/api/notes', { text: '' });
  expect(stepsOf(refused)).toEqual([...steps, 'db;desc="0 statements"']);
});

test('spans nest once an SDK is registered, and production has no header', async () => {
  const client = await serve(false);
  expect((await client.get('/notes')).headers.has('server-timing')).toBe(false);

  const exporter = new InMemorySpanExporter();
  new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }).register();
  whenDone(async () => trace.disable());
  const spansOf = async (request: Promise<unknown>) => {
    await request;
    const spans = exporter.getFinishedSpans();
    exporter.reset();
    return spans.map(({ name, parentSpanContext, status, attributes, events }) => ({
      name,
      parent: spans.find((span) => span.spanContext().spanId === parentSpanContext?.spanId)?.name,
      failed: status.code === SpanStatusCode.ERROR,
      type: attributes['error.type'],
      events: events.length,
    }));
  };
  expect(await spansOf(client.json('POST', '/api/notes', { text: 'a' }))).toMatchObject([
    { name: 'validation AddNote', parent: 'transaction AddNote', type: undefined },
    { name: 'transaction AddNote', parent: 'message AddNote', failed: false },
    { name: 'message AddNote', parent: undefined, failed: false },
  ]);
  expect((await spansOf(client.get('/notes'))).at(-1)!.name).toBe('render notes/index');
  const refused = { type: 'ValidationException', failed: false, events: 0 };
  expect(await spansOf(client.json('POST', '/api/notes', { text: '' }))).toMatchObject(
    Array(3).fill(refused),
  );
  const broken = { type: 'RangeError', failed: true, events: 1 };
  expect(await spansOf(client.json('POST', '/api/notes', { text: 'boom' }))).toMatchObject([
    { failed: false },
    broken,
    broken,
  ]);
});
