import { createHash } from 'node:crypto';
import type { WebSocket } from 'ws';
import { bigintAsText } from '../../common/index.js';
import type { Access } from '../access/access.js';
import type { Resource } from '../model/resource.js';

const POLICY_VIOLATION = 1008;

/** One WebSocket, which hears that an entity's rows have changed, and never how. */
export class Listener {
  isAlive = true;
  socket?: WebSocket;
  private digest?: string;

  constructor(
    private readonly access: Access,
    readonly resource: Resource,
  ) {}

  /** Call it before the socket opens, so that the client misses nothing after that. */
  async begin(): Promise<void> {
    this.digest = await this.digestFor(this.access);
  }

  async notify(): Promise<void> {
    const { resource, socket } = this;
    const access = this.access.afresh();
    if (!(await access.may('notifications', resource))) return socket?.close(POLICY_VIOLATION);
    const [before, now] = [this.digest, await this.digestFor(access)];
    this.digest = now;
    if (now !== undefined && now === before) return;
    socket?.send(JSON.stringify({ type: 'changed', entity: resource.listing.path }));
  }

  /** Behind a filter, only a change that shows may be told, or a tenant would hear the others work. */
  private async digestFor(access: Access): Promise<string | undefined> {
    const rows = await access.rows(this.resource);
    if (!rows.isFiltered) return undefined;
    const hash = createHash('sha256');
    for await (const batch of rows.batches((all) => all)) {
      hash.update(JSON.stringify(batch, bigintAsText));
    }
    return hash.digest('base64');
  }
}
