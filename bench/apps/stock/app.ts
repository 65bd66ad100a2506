import { Module, ValidationPipe } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { CqrsModule } from '@nestjs/cqrs';
import type { NestExpressApplication } from '@nestjs/platform-express';
import { TypeOrmModule } from '@nestjs/typeorm';
import hbs from 'hbs';
import { entities } from '../entities.js';
import { type CreateApp, dataSourceOptions } from '../setup.js';
import { helpers, VIEWS } from '../views/models.js';
import { CreateOrderHandler, OrdersController } from './orders.js';
import { GetSupplierHandler, SuppliersController } from './suppliers.js';
import {
  GetTrackHandler,
  ListTracksHandler,
  TracksController,
  UpdateTrackHandler,
} from './tracks.js';

export const createApp: CreateApp = async (adapter, { database }) => {
  @Module({
    imports: [
      TypeOrmModule.forRoot(dataSourceOptions(database)),
      TypeOrmModule.forFeature(entities),
      CqrsModule.forRoot(),
    ],
    controllers: [TracksController, SuppliersController, OrdersController],
    providers: [
      ListTracksHandler,
      GetTrackHandler,
      UpdateTrackHandler,
      GetSupplierHandler,
      CreateOrderHandler,
    ],
  })
  class AppModule {}

  const app = await NestFactory.create<NestExpressApplication>(AppModule, adapter, {
    logger: ['error'],
  });
  for (const [name, helper] of Object.entries(helpers)) hbs.registerHelper(name, helper);
  app.useGlobalPipes(new ValidationPipe({ transform: true, whitelist: true }));
  app.setBaseViewsDir(VIEWS);
  app.setViewEngine('hbs');
  return app;
};
