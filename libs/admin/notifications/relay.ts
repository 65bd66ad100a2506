import { Logger } from '@nestjs/common';
import type { Redis } from 'ioredis';
import { randomUUID } from 'node:crypto';
import { retryStrategy, SetupError } from '../../common/index.js';

/** Tells the app's other instances, through Redis, which entities have changed. */
export class Relay {
  private readonly sender = randomUUID();
  private hasComplained = false;

  private constructor(
    private readonly publisher: Redis,
    private readonly subscriber: Redis,
    private readonly channel: string,
  ) {}

  static async open(url: string, channel: string, hear: (paths: string[]) => void): Promise<Relay> {
    const { Redis } = await import('ioredis').catch((cause: unknown) => {
      throw new SetupError(
        'The admin has a Redis URL, so it needs one more package. Run: npm install ioredis',
        {
          cause,
        },
      );
    });
    const options = { retryStrategy, autoResubscribe: false, maxRetriesPerRequest: 1 };
    const relay = new Relay(new Redis(url, options), new Redis(url, options), channel);
    const { publisher, subscriber, sender } = relay;
    for (const connection of [publisher, subscriber]) {
      connection.on('error', () => relay.complain());
    }
    subscriber.on('ready', () => {
      relay.hasComplained = false;
      subscriber.subscribe(channel).catch(() => relay.complain());
    });
    subscriber.on('message', (_channel, text) => {
      const [from, ...paths] = text.split(' ');
      if (from !== sender) hear(paths);
    });
    return relay;
  }

  /** A notification that Redis misses is lost. */
  tell(paths: readonly string[]): void {
    this.publisher
      .publish(this.channel, [this.sender, ...paths].join(' '))
      .catch(() => this.complain());
  }

  close(): void {
    this.hasComplained = true;
    this.publisher.disconnect();
    this.subscriber.disconnect();
  }

  /** The error itself may hold the password. */
  private complain(): void {
    if (this.hasComplained) return;
    this.hasComplained = true;
    new Logger('Admin').warn('Redis cannot be reached. Notifications stay within each instance.');
  }
}
