import { once } from 'node:events';
import { WebSocket } from 'ws';
import { whenDone } from '../support/app.js';

/** An open socket with what it has heard, or the status that refused it. */
export async function listen(url: string, headers: Record<string, string> = {}) {
  const socket = new WebSocket(url.replace('http', 'ws'), { headers });
  whenDone(async () => socket.terminate());
  const heard: unknown[] = [];
  socket.on('message', (data) => heard.push(JSON.parse(String(data))));
  const status = await once(socket, 'open').then(
    () => 101,
    (error: Error) => Number(/\d{3}/.exec(error.message)?.[0]),
  );
  return { socket, heard, status };
}
