import { orderOf } from './seed.js';

export interface Call {
  readonly method: 'GET' | 'PUT' | 'POST';
  readonly path: string;
  readonly headers?: Record<string, string>;
  readonly body?: string;
}

/** The calls that one connection makes, over and over. */
export type Work = (connection: number) => Call[];

export const TOKEN = 't'.repeat(43);
export const COOKIE = { cookie: `csrf=${TOKEN}` };

export function get(path: string): Call {
  return { method: 'GET', path, headers: COOKIE };
}

function send(method: Call['method'], path: string, body: object): Call {
  const headers = { 'content-type': 'application/json' };
  return { method, path, headers, body: JSON.stringify(body) };
}

export const WORKS = {
  page: (connection) => [1, 2].map((n) => get(`/tracks?page=${connection * 2 + n}&pageSize=50`)),
  json: (connection) => [1, 500].map((n) => get(`/api/tracks/${connection * 7 + n}`)),
  // Each connection has a row of its own and alternates, so that each call changes something.
  update: (connection) =>
    [1, 2].map((n) =>
      send('PUT', `/api/tracks/${900 + connection}`, {
        name: `Take ${n}`,
        albumId: 90,
        composer: 'A. Writer',
        milliseconds: 200_000 + n,
        unitPrice: 1.29,
      }),
    ),
  form: () => [get('/suppliers/edit/1')],
  order: () => [send('POST', '/api/orders', orderOf(100))],
} satisfies Record<string, Work>;

export type WorkName = keyof typeof WORKS;
