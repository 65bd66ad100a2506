import { Injectable, type NestMiddleware } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { parseCookie } from 'cookie';
import { Db } from 'nestjs-feature-folders/typeorm';
import type { IncomingMessage } from 'node:http';
import { type Role, User } from '../domain/user.js';

// A demonstration: the cookie holds a user's id and proves nothing, as anyone may sign in as anyone.
const COOKIE = 'demo-user';

export class SignedInUser {
  id: number;
  firstName: string;
  lastName: string;
  role: Role;
}

const users = new WeakMap<object, SignedInUser>();

/** Who made the request, if they have signed in. */
export function signedInUser(request: object): SignedInUser | undefined {
  // On Fastify, middleware gets the request that is inside the one that guards get.
  return users.get(request) ?? users.get((request as { raw: object }).raw);
}

/** Writes the cookie, and as middleware finds its user. */
@Injectable()
export class Session implements NestMiddleware {
  constructor(
    private readonly db: Db,
    private readonly host: HttpAdapterHost,
  ) {}

  begin(response: object, userId: number): void {
    const options = { httpOnly: true, sameSite: 'lax' } as const;
    this.host.httpAdapter.setCookie(response, COOKIE, String(userId), options);
  }

  end(response: object): void {
    this.host.httpAdapter.clearCookie(response, COOKIE);
  }

  async use(request: IncomingMessage, _response: unknown, next: () => void): Promise<void> {
    const id = parseCookie(request.headers.cookie ?? '')[COOKIE] ?? '';
    if (/^\d{1,9}$/.test(id)) {
      const found = this.db.from(User).where({ id: Number(id) });
      const user = await found.projectTo(SignedInUser).singleOrNull();
      if (user) users.set(request, user);
    }
    next();
  }
}
