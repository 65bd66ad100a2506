import { Logger } from '@nestjs/common';
import { type Job, Queue, Worker } from 'bullmq';
import { Redis, type RedisOptions } from 'ioredis';
import { unescape } from 'node:querystring';
import { retryStrategy } from '../../common/index.js';
import type { EventsSettings } from '../options.js';
import type { Ledger } from '../storage/ledger.js';
import type { Letter } from '../storage/outbox-table.js';
import type { Courier } from './courier.js';
import { Poller } from './poller.js';
import type { Transport } from './transport.js';

/** A job only points at a row, which stays the truth. So Redis may lose it, or run it twice. */
type Ticket = Pick<Letter, 'id' | 'eventId' | 'attempts'>;

const QUEUE = 'events';
const PAGE_SIZE = 200;
/** A longer backlog waits in the table. */
const MAX_WAITING = 10_000;
const REDIS_PATIENCE = 2000;

/** Relays due letters to BullMQ, and in a worker, delivers those that BullMQ hands it. */
export class BullTransport implements Transport {
  private readonly logger = new Logger('Events');
  private readonly poller: Poller;
  private readonly active = new Set<Promise<void>>();
  private connections: Redis[] = [];
  private queue?: Queue<Ticket>;
  private worker?: Worker<Ticket>;
  private mayHaveLost = false;
  private isBehind = false;
  private lastError?: string;

  constructor(
    private readonly ledger: Ledger,
    private readonly courier: Courier,
    private readonly settings: EventsSettings,
  ) {
    this.poller = new Poller('Relaying events', settings.pollInterval, (is) => this.relay(is));
  }

  start(): void {
    if (this.poller.isOn) return;
    const { prefix, concurrency, lease, worker } = this.settings;
    this.connect({ enableOfflineQueue: false, commandTimeout: REDIS_PATIENCE }).on('ready', () => {
      if (this.lastError) this.logger.log('Redis is back.');
      [this.mayHaveLost, this.lastError] = [true, undefined];
      this.wake();
    });
    this.poller.start(worker);
    if (!worker) return;
    this.worker = new Worker<Ticket>(QUEUE, (job) => this.work(job), {
      connection: this.connect({ maxRetriesPerRequest: null }),
      prefix,
      concurrency,
      lockDuration: lease,
      stalledInterval: lease,
      runRetryDelay: REDIS_PATIENCE,
    }).on('error', (error) => this.complain(error));
  }

  wake(): void {
    this.poller.wake();
  }

  async stop(): Promise<void> {
    const { worker, queue, connections } = this;
    void worker?.pause(true);
    await Promise.all([this.poller.stop(), Promise.allSettled(this.active)]);
    const isUp = connections.every(({ status }) => status === 'ready');
    // With Redis gone, a polite close would never end.
    const closed = Promise.allSettled([worker?.close(!isUp), queue?.close()]);
    let timer: NodeJS.Timeout | undefined;
    await Promise.race([closed, new Promise((go) => (timer = setTimeout(go, REDIS_PATIENCE)))]);
    clearTimeout(timer);
    for (const connection of connections) connection.disconnect();
    [this.worker, this.queue, this.connections] = [undefined, undefined, []];
  }

  private async relay(isTick: boolean): Promise<void> {
    const { ledger } = this;
    const [connection] = this.connections;
    if (connection.status !== 'ready') return;
    const queue = (this.queue ??= new Queue<Ticket>(QUEUE, {
      connection,
      prefix: this.settings.prefix,
      // A failure there would be final, and the connection is known to be up.
      skipVersionCheck: true,
      skipWaitingForReady: true,
      defaultJobOptions: { removeOnComplete: true, removeOnFail: true },
    }).on('error', (error) => this.complain(error)));
    if (this.mayHaveLost) await ledger.takeBack();
    this.mayHaveLost = false;
    if (this.isBehind && (await queue.getWaitingCount()) > MAX_WAITING) return;
    const abandoned = isTick ? await ledger.due('running', PAGE_SIZE) : [];
    const pending = await ledger.due('pending', PAGE_SIZE);
    const time = Date.now();
    const jobs = [...abandoned, ...pending].map(({ id, eventId, attempts, handler }) => ({
      name: handler,
      data: { id, eventId, attempts },
      // BullMQ drops a job whose id it holds already.
      opts: { jobId: `${eventId}-${id}-${attempts}` },
    }));
    if (jobs.length > 0) await queue.addBulk(jobs);
    if (pending.length > 0) await ledger.handOver(pending, time);
    this.isBehind = pending.length === PAGE_SIZE;
    if (this.isBehind) this.wake();
  }

  private async work({ data: ticket }: Job<Ticket>): Promise<void> {
    if (!this.poller.isOn) return;
    const delivery = this.ledger.find(ticket.id).then(async (letter) => {
      const isDue = letter?.state === 'pending' || letter?.state === 'running';
      const isCurrent = letter?.eventId === ticket.eventId && letter.attempts === ticket.attempts;
      if (isDue && isCurrent) await this.courier.deliver(letter);
    });
    this.active.add(delivery);
    await delivery.catch((error: Error) => {
      this.logger.error(`Delivering an event failed, and will be tried again: ${error.message}`);
    });
    this.active.delete(delivery);
  }

  private connect(options: RedisOptions): Redis {
    const connection = new Redis(this.settings.redis!, { ...options, retryStrategy });
    this.connections.push(connection);
    return connection.on('error', (error) => this.complain(error));
  }

  /** Only the message, as the error's fields hold the failed command, which may be the login. */
  private complain({ message, code }: Error & { code?: string }): void {
    const { password } = new URL(this.settings.redis!);
    const text = (password ? message.replaceAll(unescape(password), '***') : message) || code;
    if (!this.poller.isOn || text === this.lastError) return;
    this.lastError = text;
    this.logger.warn(`Redis failed (${text}). Events wait in the outbox.`);
  }
}
