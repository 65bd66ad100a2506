import {
  Controller,
  Get,
  Injectable,
  Module,
  Query as Param,
  Req,
  Res,
  UseGuards,
} from '@nestjs/common';
import { Command, CommandHandler } from '@nestjs/cqrs';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { NodeAdapter } from '@nestjs/platform-node';
import { Type } from 'class-transformer';
import { IsBoolean, IsIn, IsOptional, IsString, Length, Matches } from 'class-validator';
import {
  Feature,
  FeatureFoldersModule,
  IsFile,
  MediatedController,
  ValidationException,
} from 'nestjs-feature-folders';
import { Mailer, MailModule } from 'nestjs-feature-folders/mail';
import { SliceFixture, type SliceFixtureOptions } from 'nestjs-feature-folders/testing';
import { readdirSync } from 'node:fs';
import { controller, slice, tempFolder, whenDone, writeFiles } from '../../test/support/app.js';

class Line {
  @IsString() text: string;
}

class Note extends Command<string> {
  @Length(2, 9) @Matches(/^\w*$/, { message: 'Only letters.' }) title: string = 'Old';
  @IsBoolean() pinned: boolean = true;
  @IsOptional() @IsIn(['red', 'deepBlue']) colour: string | null = 'red';
  @IsIn([1, 2, 3], { each: true }) shelves: number[] = [2];
  @IsOptional() @IsString() notes: string | null = '\nfirst\nsecond';
  @Type(() => Line) lines: Line[] = [];
}

class Upload extends Command<void> {
  @IsFile() file: File;
}

@Injectable()
class Stamp {
  text = 'real';
}

class Closed {
  canActivate = () => false;
}

let saved: Note;
let uploaded: string;

@CommandHandler(Note)
class NoteHandler {
  constructor(private readonly stamp: Stamp) {}

  async execute(note: Note) {
    if (note.title === 'Taken') throw new ValidationException({ '': ['Not today.'] });
    saved = note;
    return this.stamp.text;
  }
}

@Feature({ command: Note })
@UseGuards(Closed)
class NoteController extends MediatedController {}

@Controller()
class Plain {
  @Get('away') away(@Param('to') to: string, @Res() response: any) {
    response.redirect(to ?? '/shop/away');
  }
  @Get('set') set(@Param('line') line: string, @Res() response: any) {
    response.setHeader('set-cookie', line).end();
  }
  @Get(['echo', 'inner/echo']) echo(@Req() { headers }: any) {
    return headers;
  }
}

const FIELDS = Object.keys(new Note()).map((name) => `{{field "${name}"}}`);
const files = {
  'shared/layout.hbs':
    '<form action="/shop/echo"><input name="q"><button>Find</button></form>{{{@body}}}',
  'shared/plain.ts': [Plain, Stamp],
  'notes/index/index.ts': [controller()],
  'notes/index/index.hbs': `<h1> All\n notes </h1>{{link "New" to="notes/create"}}
    <form id="f" action="/shop/notes?old=1">
      <input type="radio" name="size" value="s" checked><input type="radio" name="size" value="l">
      <input type="checkbox" name="tags" value="a"><input type="checkbox" name="tags" value="b" checked>
      <select name="kind"><option>One</option><option>Two</option></select>
      <fieldset disabled><input name="off" value="1"></fieldset>
      <button type="button" name="no">No</button><button name="go" value="1">Go</button>
      <input type="submit" name="go" value="Other" formaction="/shop/elsewhere">
    </form><input form="f" name="outside" value="x">`,
  'notes/create/create.ts': [NoteController, NoteHandler],
  'notes/create/create.hbs': `{{#form}}${FIELDS.join('')}<button>Save</button>{{/form}}`,
  'notes/create/mail.hbs': '{{title "Hello" name}}<p>Dear {{name}}</p>',
  'notes/upload/upload.ts': slice({ command: Upload }, undefined, async ({ file }) => {
    uploaded = `${file.name}: ${await file.text()}`;
  }),
  'notes/upload/upload.hbs': '{{#form}}{{field "file"}}<button>Send</button>{{/form}}',
};

const directory = tempFolder();

@Module({
  imports: [
    FeatureFoldersModule.forRoot({ ...writeFiles(files), api: { prefix: 'api' } }),
    MailModule.forRoot({ from: 'shop@example.com', directory }),
  ],
})
class AppModule {}

async function start(options: SliceFixtureOptions = {}) {
  const started = await SliceFixture.start(AppModule, {
    override: (module) =>
      module
        .overrideProvider(Stamp)
        .useValue({ text: 'stand-in' })
        .overrideGuard(Closed)
        .useValue({ canActivate: () => true }),
    setUp: (app) => app.setGlobalPrefix('shop'),
    ...options,
  });
  whenDone(() => started.close());
  return started;
}

let fixture: SliceFixture;
beforeAll(async () => (fixture = await start()));
beforeEach(() => fixture.reset());

const form = () => fixture.open(NoteController);

it('sends through the rules, to a handler with a replaced provider', async () => {
  expect(await fixture.send(Note, { title: 'Fine' })).toBe('stand-in');
  await expect(fixture.send(Note, { title: '' })).rejects.toThrow(ValidationException);
});

it('keeps a guard that is not replaced', async () => {
  const page = await (await start({ override: undefined })).open(NoteController);
  await expect(page.submit({ title: 'x' })).rejects.toThrow('Its status is 403.');
});

it.each([FastifyAdapter, NodeAdapter])('submits a form on %p', async (Adapter) => {
  const page = await (await start({ adapter: new Adapter() })).open(NoteController);
  expect((await page.submit()).path).toBe('/shop/notes');
});

it("submits the page's own form as it came, and follows the redirect", async () => {
  const page = await (await (await fixture.open('/shop/notes')).follow('New')).submit();
  expect([page.status, page.path, page.text('h1')]).toEqual([200, '/shop/notes', 'All notes']);
  expect([page.redirected, (await form()).redirected]).toEqual([true, false]);
  expect(saved).toEqual(new Note());
});

it('enters each kind of value', async () => {
  await (await form()).submit({ pinned: false, colour: 'deepBlue', shelves: [1, 3], notes: null });
  expect(saved).toMatchObject({ pinned: false, colour: 'deepBlue', shelves: [1, 3], notes: null });
  await (await form()).submit({ pinned: true, colour: null, shelves: [], title: undefined });
  expect(saved).toMatchObject({ pinned: true, colour: null, shelves: [], title: 'Old' });
  await (await fixture.open('/shop/notes/upload')).submit({ file: new File(['é'], 'a.txt') });
  expect(uploaded).toBe('a.txt: é');
});

it('presses a button that adds a row', async () => {
  const longer = await (await form()).submit({ title: 'Kept' }, { button: 'Add' });
  await longer.submit({ 'lines[0].text': 'One' });
  expect(saved).toMatchObject({ title: 'Kept', lines: [{ text: 'One' }] });
});

it("reads a form's errors", async () => {
  const refused = await (await form()).submit({ title: '!' });
  expect([refused.status, refused.errors]).toEqual([
    400,
    { title: ['Title must have at least 2 characters.', 'Only letters.'] },
  ]);
  expect((await refused.submit({ title: 'Taken' })).errors).toEqual({ '': ['Not today.'] });
  expect((await form()).errors).toEqual({});
});

it('sends what a browser would for a form written by hand', async () => {
  const page = await fixture.open('/shop/notes');
  expect((await page.submit()).path).toBe('/shop/notes?size=s&tags=b&kind=One&outside=x&go=1');
  const values = { size: 'l', tags: ['a', 'b'], kind: 'Two' };
  expect((await page.submit(values, { button: 'Other' })).path).toBe(
    '/shop/elsewhere?size=l&tags=a&tags=b&kind=Two&outside=x&go=Other',
  );
  expect((await page.submit({ q: 'a b' })).path).toBe('/shop/echo?q=a+b');
  expect((await page.submit({}, { within: 'form:first-child' })).path).toBe('/shop/echo?q=');
});

it.each([
  [{ titel: 'x' }, {}, 'no field "titel" in that form. Did you mean "title"?'],
  [{ colour: 'green' }, {}, 'does not offer "green". It offers "", "red", "deepBlue".'],
  [{ title: ['a', 'b'] }, {}, 'takes one value'],
  [{}, { button: 'Publish' }, 'no button "Publish". Its buttons are "Find", "Add"'],
  [{}, { within: 'aside' }, 'no form within "aside"'],
])('refuses to submit %j with %j', async (values, options, message) => {
  await expect((await form()).submit(values, options)).rejects.toThrow(message);
});

it('calls REST', async () => {
  const { status, body } = await fixture.post('/shop/api/notes', { title: '' });
  expect([status, body]).toMatchObject([400, { errors: { title: ['Title is required.'] } }]);
  const data = new FormData();
  data.set('file', new File(['b'], 'b.txt'));
  expect(await fixture.post('/shop/api/notes/upload', data)).toMatchObject({
    status: 204,
    body: undefined,
  });
});

it('keeps cookies for each visitor, by path, until they expire or a reset', async () => {
  const set = (line: string) => fixture.get(`/shop/set?line=${encodeURIComponent(line)}`);
  const sent = async (path = '/shop/echo') => (await fixture.get<any>(path)).body.cookie;
  for (const line of ['a=%20; Path=/', 'b=2; Path=/shop/inner', 'c=3', 'd=4; Path=/sh'])
    await set(line);
  expect([await sent(), await sent('/shop/inner/echo')]).toEqual(['c=3; a=%20', 'b=2; c=3; a=%20']);
  await set('c=3; Max-Age=0');
  expect(await sent()).toBe('a=%20');
  const { body } = await fixture.visitor({ 'X-Who': 'other' }).get<any>('/shop/echo');
  expect([body.cookie, body['x-who']]).toEqual([undefined, 'other']);
  await fixture.reset();
  expect(await sent()).toBeUndefined();
});

it('stays in the app', async () => {
  const other = await start();
  const { status, headers } = await fixture.open(`/shop/away?to=${other.url}/shop/notes`);
  expect([status, headers.get('location')]).toEqual([302, `${other.url}/shop/notes`]);
  await expect(fixture.get(other.url)).rejects.toThrow('is not in the app');
  await expect(fixture.open('/shop/away')).rejects.toThrow('redirects without end');
});

it('keeps mails, and sends none', async () => {
  const to = { name: 'Quinn', address: 'quinn@example.com' };
  await fixture.app.get(Mailer).send({ view: 'notes/create/mail', model: to, to });
  expect(fixture.mails).toMatchObject([
    { to: [to.address], subject: 'Hello Quinn', text: 'Dear Quinn' },
  ]);
  expect(readdirSync(directory)).toEqual([]);
  await fixture.reset();
  expect(fixture.mails).toEqual([]);
});

it('says that there is no data source', async () => {
  await expect(fixture.find(Line, 1)).rejects.toThrow('no TypeORM data source');
});
