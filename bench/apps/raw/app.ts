import {
  Body,
  Controller,
  Get,
  Header,
  Headers,
  HttpCode,
  Module,
  Param,
  Post,
  Put,
  Query,
} from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import Handlebars from 'handlebars';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type CreateApp, isPostgres } from '../setup.js';
import { helpers, supplierPage, tracksPage, VIEWS } from '../views/models.js';
import { Postgres, type Row, Sql, Sqlite, type Statement } from './sql.js';

const HTML = 'text/html; charset=utf-8';

const TRACKS = `SELECT t."TrackId" AS id, t."Name" AS name, t."AlbumId" AS "albumId",
  a."Title" AS "albumTitle", t."Composer" AS composer, t."Milliseconds" AS milliseconds,
  t."UnitPrice" AS "unitPrice" FROM "Track" t LEFT JOIN "Album" a ON a."AlbumId" = t."AlbumId"`;
const ONE_TRACK = `${TRACKS} WHERE t."TrackId" = ?`;
const PAGE_OF_TRACKS = `${TRACKS} ORDER BY t."TrackId" LIMIT ? OFFSET ?`;
const UPDATE_TRACK = `UPDATE "Track" SET "Name" = ?, "AlbumId" = ?, "Composer" = ?,
  "Milliseconds" = ?, "UnitPrice" = ? WHERE "TrackId" = ?`;
const INSERT_LINES = 'INSERT INTO "OrderLine" ("orderId", item, quantity, "unitPrice") VALUES ';

Handlebars.registerHelper(helpers);
const [layout, tracksView, supplierView] = ['layout', 'tracks', 'supplier'].map((name) =>
  Handlebars.compile(readFileSync(join(VIEWS, `${name}.hbs`), 'utf8'), {
    knownHelpers: { number: true, money: true },
    knownHelpersOnly: true,
  }),
);

function render(view: Handlebars.TemplateDelegate, model: object): string {
  return layout({ ...model, body: view(model) });
}

function* updateTrack(id: number, body: Row): Generator<Statement, void, Row[]> {
  const { name, albumId, composer, milliseconds, unitPrice } = body;
  yield [UPDATE_TRACK, [name, albumId, composer, milliseconds, unitPrice, id]];
}

function* createOrder({ customer, lines }: Row): Generator<Statement, Row, Row[]> {
  const [order] = yield ['INSERT INTO "Order" (customer) VALUES (?) RETURNING id', [customer]];
  const values: unknown[] = [];
  for (const line of lines as Row[])
    values.push(order.id, line.item, line.quantity, line.unitPrice);
  yield [INSERT_LINES + ', (?, ?, ?, ?)'.repeat(values.length / 4).slice(2), values];
  return order;
}

@Controller()
class RawController {
  constructor(private readonly sql: Sql) {}

  @Get('tracks')
  @Header('Content-Type', HTML)
  async list(@Query() query: Row): Promise<string> {
    const [page, pageSize] = [Number(query.page), Number(query.pageSize)];
    const [{ total }] = await this.sql.all('SELECT COUNT(*) AS total FROM "Track"', []);
    const items = await this.sql.all(PAGE_OF_TRACKS, [pageSize, (page - 1) * pageSize]);
    return render(tracksView, tracksPage(items, total as number, page, pageSize));
  }

  @Get('api/tracks/:id')
  async get(@Param('id') id: string): Promise<Row> {
    return (await this.sql.all(ONE_TRACK, [Number(id)]))[0];
  }

  @Put('api/tracks/:id')
  @HttpCode(204)
  update(@Param('id') id: string, @Body() body: Row): Promise<void> | void {
    return this.sql.transaction(updateTrack(Number(id), body));
  }

  @Get('suppliers/edit/:id')
  @Header('Content-Type', HTML)
  async form(@Param('id') id: string, @Headers('cookie') cookie: string): Promise<string> {
    const [supplier] = await this.sql.all('SELECT * FROM "Supplier" WHERE id = ?', [Number(id)]);
    return render(supplierView, supplierPage(supplier, cookie));
  }

  @Post('api/orders')
  create(@Body() body: Row): Promise<Row> | Row {
    return this.sql.transaction(createOrder(body));
  }
}

export const createApp: CreateApp = (adapter, { database }) => {
  const useValue = isPostgres(database) ? new Postgres(database) : new Sqlite(database);

  @Module({ controllers: [RawController], providers: [{ provide: Sql, useValue }] })
  class AppModule {}

  return NestFactory.create(AppModule, adapter, { logger: ['error'] });
};
