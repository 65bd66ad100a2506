import { Module, type Provider } from '@nestjs/common';
import {
  CommandBus,
  CqrsModule,
  EventBus,
  EventPublisher,
  QueryBus,
  UnhandledExceptionBus,
} from '@nestjs/cqrs';

const BUSES = [CommandBus, QueryBus, EventBus, EventPublisher, UnhandledExceptionBus];
const APP = BUSES.map(({ name }) => Symbol(`the app's ${name}`));
const OWN = BUSES.map(({ name }) => Symbol(`the default ${name}`));

function aliases(tokens: symbol[]): Provider[] {
  return BUSES.map((token, index) => ({
    provide: tokens[index],
    useFactory: (bus?: object) => bus,
    inject: [{ token, optional: true }],
  }));
}

// Importing nothing, this sees the buses only if the app has the global `CqrsModule.forRoot()`.
@Module({ providers: aliases(APP), exports: APP })
class AppBusesModule {}

@Module({ imports: [CqrsModule], providers: aliases(OWN), exports: OWN })
class OwnBusesModule {}

/** The app's configured buses if it has any, so that its publishers and sagas see slices too. */
@Module({
  imports: [AppBusesModule, OwnBusesModule],
  providers: BUSES.map((provide, index) => ({
    provide,
    useFactory: (app: object | undefined, own: object) => app ?? own,
    inject: [APP[index], OWN[index]],
  })),
  exports: BUSES,
})
export class BusesModule {}
