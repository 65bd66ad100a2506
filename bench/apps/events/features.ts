import { Command, CommandHandler } from '@nestjs/cqrs';
import { AfterCommit, BeforeCommit, DomainEvent, Events } from 'nestjs-feature-folders/events';
import { Db } from 'nestjs-feature-folders/typeorm';
import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';

/** When each sale was about to commit, and when its handler began, in milliseconds. */
export const stamps = { committing: new Map<number, number>(), handled: new Map<number, number>() };

/** All processes of a machine share this clock. */
const now = (): number => Number(process.hrtime.bigint()) / 1e6;

@Entity()
export class Entry {
  @PrimaryGeneratedColumn() id: number;
  @Column() sale: number;
  @Column() kind: string;
}

@DomainEvent('sales.made')
class Sold {
  constructor(readonly sale: number) {}
}

export class Sell extends Command<void> {
  constructor(readonly sale: number) {
    super();
  }
}

@CommandHandler(Sell)
class SellHandler {
  constructor(
    private readonly db: Db,
    private readonly events: Events,
  ) {}

  async execute({ sale }: Sell): Promise<void> {
    this.db.add(Object.assign(new Entry(), { sale, kind: 'sale' }));
    this.events.raise(new Sold(sale));
  }
}

/** The last code that runs before the COMMIT, so the delay includes that. */
@BeforeCommit(Sold)
class Stamp {
  handle({ sale }: Sold): void {
    stamps.committing.set(sale, now());
  }
}

@AfterCommit(Sold)
class Book {
  constructor(private readonly db: Db) {}

  handle({ sale }: Sold): void {
    stamps.handled.set(sale, now());
    this.db.add(Object.assign(new Entry(), { sale, kind: 'receipt' }));
  }
}

export const providers = [SellHandler, Stamp, Book];
