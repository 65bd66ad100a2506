import {
  Body,
  Controller,
  Get,
  HttpCode,
  Injectable,
  Param,
  Post,
  Query as QueryParameter,
  VERSION_NEUTRAL,
  VersioningType,
} from '@nestjs/common';
import { Command, Query } from '@nestjs/cqrs';
import * as swagger from '@nestjs/swagger';
import { Type } from 'class-transformer';
import { IsDefined, IsInt, IsObject, IsOptional, IsString } from 'class-validator';
import { Feature, FeatureFoldersModule, MediatedController } from 'nestjs-feature-folders';
import { ApiDocument } from '../../libs/features/openapi/api-document.js';
import { SWAGGER } from '../../libs/features/openapi/swagger-metadata.js';
import { ADAPTERS, controller, handler, slice, startApp, writeFiles } from '../support/app.js';
import { Contract, documentOf, expectValid, operationsOf } from './contract.js';

const page = false;
const ref = (name: string) => ({ $ref: `#/components/schemas/${name}` });
const json = (schema: object) => ({ 'application/json': { schema } });
const routesOf = (document: object) =>
  operationsOf(document)
    .map(({ route, operationId }) => `${route} ${operationId}`)
    .sort();

class Note {
  @IsString() fullText: string;
}

function byId() {
  class ById extends Query<Note> {
    @IsInt() id: number;
  }
  return ById;
}

test("the metadata keys are Swagger's", () => {
  expect(swagger.DECORATORS).toMatchObject(SWAGGER);
});

describe('schema names', () => {
  function namesakes(field: string) {
    const base = Command;
    {
      class Command extends base<object> {}
      class Model {}
      class Line {}
      for (const type of [Command, Model, Line]) IsString()(type.prototype, field);
      class Lines extends Query<Line[]> {}
      const answer = { [field]: 'x' };
      return slice(
        { query: Lines, result: [Line], command: Command, commandResult: Model, page },
        () => [answer],
        () => answer,
      );
    }
  }

  it('gives two slices with classes named Command and Model each their own', async () => {
    const { app, client } = await startApp({
      'orders/ship/a.ts': namesakes('carrier'),
      'orders/cancel/a.ts': namesakes('reason'),
    });
    const document = documentOf(app);
    await expectValid(document);
    for (const [name, field] of [
      ['Ship', 'carrier'],
      ['Cancel', 'reason'],
    ]) {
      const path = `/api/orders/${name.toLowerCase()}`;
      const { post } = document.paths[path];
      expect(post.requestBody.content).toEqual(json(ref(`Orders${name}Command`)));
      expect(post.responses[200].content).toEqual(json(ref(`Orders${name}Model`)));
      for (const type of ['Command', 'Model', 'Line']) {
        expect(document.components.schemas[`Orders${name}${type}`].required).toEqual([field]);
      }
      const contract = new Contract(document);
      contract.expect(`POST ${path}`, await client.json('POST', path, { [field]: 'x' }), 200);
      contract.expect(`GET ${path}`, await client.get(path), 200);
    }
  });

  it('names a lone Command as it would among others', async () => {
    const { app } = await startApp({ 'orders/ship/a.ts': namesakes('carrier') });
    expect(Object.keys(documentOf(app).components.schemas).sort()).toEqual([
      'Line',
      'OrdersShipCommand',
      'OrdersShipModel',
      'ProblemDetails',
    ]);
  });

  it("leaves an ordinary controller's operation and schema alone", async () => {
    @swagger.ApiSchema({ name: 'Note' })
    class OldNote {
      @swagger.ApiProperty() body: string;
    }
    @Controller('old')
    class OldController {
      @Post() add(@Body() note: OldNote) {
        return note;
      }
    }
    const { app } = await startApp(
      { 'notes/details/a.ts': slice({ query: byId(), result: Note, page }) },
      { module: { controllers: [OldController] } },
    );
    const document = documentOf(app);
    expect(routesOf(document)).toEqual([
      'GET /api/notes/{id} notes_details_get',
      'POST /old OldController_add',
    ]);
    const { Note: old, NotesDetailsNote: ours } = document.components.schemas;
    expect([old.required, ours.required]).toEqual([['body'], ['fullText']]);
  });
});

describe.each(ADAPTERS)('results and bodies on %s', (adapter) => {
  it('fit the document, under a naming policy', async () => {
    const note = { fullText: 'x' };
    const answering = (result: any, answer: unknown) =>
      slice({ query: class extends Query<unknown> {}, result, page }, () => answer);
    class EditNote extends Command<void> {
      @IsInt() id: number;
      @IsString() fullText: string;
    }
    class DeleteNote extends Command<void> {
      @IsInt() id: number;
      @IsInt() lastVersion: number;
    }
    const { app, client } = await startApp(
      {
        'list/a.ts': answering([Note], [note]),
        'counted/a.ts': answering(
          { page: Note },
          { items: [note], page: 1, pageSize: 1, total: 1, pageCount: 1 },
        ),
        'uncounted/a.ts': answering(
          { uncountedPage: Note },
          { items: [note], page: 1, pageSize: 1, hasNext: false },
        ),
        'cursor/a.ts': answering(
          { cursorPage: Note },
          { items: [note], pageSize: 1, nextCursor: 'a', previousCursor: null },
        ),
        'count/a.ts': answering(Number, 3),
        'notes/edit/a.ts': slice(
          { query: byId(), command: EditNote, commandResult: null, page },
          ({ id }) => ({ id, ...note }),
          () => {},
        ),
        'notes/delete/a.ts': slice({ command: DeleteNote, page }, undefined, () => {}),
      },
      { adapter, api: { naming: 'snake_case' } },
    );
    const document = documentOf(app);
    await expectValid(document);
    const contract = new Contract(document);
    for (const name of ['list', 'counted', 'uncounted', 'cursor', 'count']) {
      contract.expect(`GET /api/${name}`, await client.get(`/api/${name}`), 200);
    }
    contract.expect('GET /api/notes/edit/{id}', await client.get('/api/notes/edit/1'), 200);
    expect(document.components.schemas.NoteCursorPage.required).toContain('next_cursor');
    expect(document.components.schemas.EditNoteResult.required).toEqual(['id', 'full_text']);

    const { patch, delete: remove } = document.paths['/api/notes/{id}'];
    expect(Object.keys(patch.responses)).toEqual(['204', '400', '404', '409', 'default']);
    expect(Object.keys(patch.requestBody.content)).toEqual([
      'application/merge-patch+json',
      'application/json',
    ]);
    for (const type of Object.keys(patch.requestBody.content)) {
      const answer = await client.json('PATCH', '/api/notes/1', {}, { 'content-type': type });
      contract.expect('PATCH /api/notes/{id}', answer, 204);
    }
    expect(remove.requestBody).toBeUndefined();
    expect(remove.parameters[1]).toMatchObject({
      name: 'last_version',
      in: 'query',
      required: true,
    });
    contract.expect(
      'DELETE /api/notes/{id}',
      await client.send('DELETE', '/api/notes/1?last_version=1'),
      204,
    );
  });
});

test('a merge patch may leave out any field of an object, but replaces a list whole', async () => {
  class Change extends Command<void> {
    @IsInt() id: number;
    @IsDefined() main: Note;
    @Type(() => Note) others: Note[] = [];
    @IsObject() @Type(() => Number) prices: Record<string, number>;
  }
  const { app } = await startApp({
    'notes/edit/a.ts': slice({ query: byId(), command: Change, page }),
  });
  const { ChangePatch, NotePatch } = documentOf(app).components.schemas;
  expect(ChangePatch.properties).toEqual({
    id: { type: 'integer' },
    main: ref('NotePatch'),
    others: { type: 'array', items: ref('Note') },
    prices: { type: 'object', additionalProperties: { type: 'number', nullable: true } },
  });
  expect([ChangePatch.required, NotePatch.required]).toEqual([undefined, undefined]);
});

test('a prefix, versions, an area and an optional id give each URL its own operation', async () => {
  class Report extends Query<object> {
    @IsOptional() @IsInt() id?: number;
  }
  @Controller({ version: [VERSION_NEUTRAL, '3'] })
  @Feature({ query: Report, page })
  class ReportController extends MediatedController {}
  const area = writeFiles({
    'posts/details/a.ts': slice({ query: byId() }),
    'posts/details/details.hbs': '',
  });
  let document: any;
  const { app, client } = await startApp(
    { 'sales-reports/show/a.ts': [ReportController, handler(Report, (query) => query)] },
    {
      module: { imports: [FeatureFoldersModule.forFeature({ ...area, prefix: 'blog', api: {} })] },
      setUp(app) {
        app
          .setGlobalPrefix('shop')
          .enableVersioning({ type: VersioningType.URI, defaultVersion: '2' });
        document = documentOf(app);
      },
    },
  );
  await expectValid(document);
  expect(documentOf(app)).toEqual(document);
  expect(routesOf(document)).toEqual([
    'GET /shop/api/sales-reports/show salesReports_show_get_withoutId',
    'GET /shop/api/sales-reports/{id}/show salesReports_show_get',
    'GET /shop/v2/api/blog/posts/{id} blog_posts_details_get',
    'GET /shop/v3/api/sales-reports/show salesReports_show_get_withoutId_v3',
    'GET /shop/v3/api/sales-reports/{id}/show salesReports_show_get_v3',
  ]);
  expect(document.paths['/shop/v2/api/blog/posts/{id}'].get.tags).toEqual(['blog/posts']);
  for (const { route, path } of operationsOf(document)) {
    new Contract(document).expect(route, await client.get(path.replace('{id}', '1')), 200);
  }
});

describe("Swagger's own decorators", () => {
  class Find extends Query<object> {
    @IsInt() id: number;
    @IsOptional() @IsInt() depth?: number;
  }
  class Change extends Command<void> {
    @IsInt() id: number;
    @IsString() text: string;
  }
  class Start extends Command<void> {
    @IsString() text: string;
  }
  class Mine {
    @swagger.ApiProperty() own: string;
  }

  @swagger.ApiTags('Mine')
  @swagger.ApiBearerAuth()
  @swagger.ApiNotFoundResponse({ description: 'No such note.' })
  @swagger.ApiHeader({ name: 'X-Tenant' })
  @Feature({ query: Find, command: Change, commandResult: null, page })
  class EditController extends MediatedController {
    @swagger.ApiOperation({ summary: 'Edit', operationId: 'editNote' })
    @swagger.ApiParam({ name: 'id', description: 'Which.' })
    @swagger.ApiOkResponse({ type: Mine })
    @swagger.ApiForbiddenResponse({ description: 'Staff only.' })
    override action(message: object, @QueryParameter('trace') _trace?: string) {
      return super.action(message);
    }
  }

  @Feature({ command: Start, result: Note, page })
  class StartController extends MediatedController {
    @HttpCode(202)
    @swagger.ApiBody({ type: Mine })
    @swagger.ApiAcceptedResponse({ description: 'Queued.', example: { fullText: 'x' } })
    override action(message: object) {
      return super.action(message);
    }
  }

  const Hidden = byId();
  @Feature({ query: Hidden, page })
  class HiddenController extends MediatedController {
    @swagger.ApiExcludeEndpoint()
    override action(message: object) {
      return super.action(message);
    }
  }

  let document: any;
  beforeAll(async () => {
    const { app } = await startApp({
      'notes/edit/a.ts': [EditController, handler(Find, Object), handler(Change, Object)],
      'notes/start/a.ts': [StartController, handler(Start, Object)],
      'notes/hidden/a.ts': [HiddenController, handler(Hidden, Object)],
    });
    documentOf(app);
    document = documentOf(app);
  });

  it('name or hide operations, and leave the ids unique', async () => {
    await expectValid(document);
    expect(routesOf(document)).toEqual([
      'GET /api/notes/edit/{id} editNote_get',
      'PATCH /api/notes/{id} editNote_patch',
      'POST /api/notes/start notes_start_post',
      'PUT /api/notes/{id} editNote',
    ]);
  });

  it('add to what is inferred', () => {
    const { get } = document.paths['/api/notes/edit/{id}'];
    expect(get).toMatchObject({ summary: 'Edit', tags: ['Mine'], security: [{ bearer: [] }] });
    expect(get.parameters.map(({ name }: any) => name).sort()).toEqual([
      'X-Tenant',
      'depth',
      'id',
      'trace',
    ]);
    expect(get.parameters).toContainEqual({
      name: 'id',
      in: 'path',
      required: true,
      description: 'Which.',
      schema: { type: 'integer' },
    });
    const content = { 'application/problem+json': { schema: ref('ProblemDetails') } };
    expect(get.responses[403]).toEqual({ description: 'Staff only.', content });
    expect(get.responses[404]).toEqual({ description: 'No such note.', content });
  });

  it("give a 200 to the query, where there is one, and replace the command's body", () => {
    expect(document.paths['/api/notes/edit/{id}'].get.responses[200].content).toEqual(
      json(ref('Mine')),
    );
    expect(document.paths['/api/notes/{id}'].put.responses[200]).toBeUndefined();
    const { requestBody, responses } = document.paths['/api/notes/start'].post;
    expect(requestBody.content).toEqual(json(ref('Mine')));
    expect(Object.keys(responses)).toEqual(['202', '400', '409', 'default']);
    expect(responses[202]).toEqual({
      description: 'Queued.',
      content: { 'application/json': { schema: ref('Note'), example: { fullText: 'x' } } },
    });
  });
});

test('ordinary controllers that share a method are described with classes made at run time', async () => {
  class Base {
    @Post() create(@Body() body: object) {
      return body;
    }
    @Get(':id') read(@Param('id') id: string) {
      return { id };
    }
  }
  const tables = ['tracks', 'albums'].map((name) => {
    class Model {}
    IsString()(Model.prototype, name);
    @Controller(name)
    class TableController extends Base {}
    return { name, Model, TableController };
  });
  @Injectable()
  class Describer {
    constructor(document: ApiDocument) {
      for (const { name: tag, Model, TableController } of tables) {
        document.add(TableController, 'create', () => ({
          id: `${tag}_create`,
          tag,
          message: Model,
          result: Model,
          creates: true,
        }));
        document.add(TableController, 'read', () => ({ id: `${tag}_read`, tag, result: Model }));
      }
    }
  }
  const module = {
    controllers: tables.map(({ TableController }) => TableController),
    providers: [Describer],
  };
  const { app, client } = await startApp({}, { module });
  const document = documentOf(app);

  await expectValid(document);
  const { requestBody, responses } = document.paths['/albums'].post;
  expect(requestBody.content).toEqual(json(ref('AlbumsModel')));
  expect(responses[201].content).toEqual(json(ref('AlbumsModelResult')));
  expect(document.components.schemas.TracksModel.required).toEqual(['tracks']);
  expect((await client.get('/tracks/7')).body).toEqual({ id: '7' });
});

test.each([
  [{ result: undefined }, /names a result that is not a class.*import each other/],
  [{ result: [undefined] }, /names a result that is not a class/],
  [{ result: [] }, /names a result that is not a class/],
  [{ result: { pages: Note } }, /\{ page: Class \}/],
  [{ commandResult: Note }, /has no command\. Write result instead/],
])('a wrong result stops the start: %j', async (options, error) => {
  const files = {
    'notes/index/a.ts': [controller({ query: byId(), page, ...(options as object) })],
  };
  await expect(startApp(files)).rejects.toThrow(error);
});
