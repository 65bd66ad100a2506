import {
  applyDecorators,
  type ArgumentsHost,
  type CanActivate,
  Catch,
  createParamDecorator,
  type ExceptionFilter,
  type ExecutionContext,
  UnauthorizedException,
  UseFilters,
  UseGuards,
} from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { Links } from 'nestjs-feature-folders';
import type { IncomingMessage } from 'node:http';
import { SignInQuery } from '../features/account/sign-in/sign-in.messages.js';
import { signedInUser } from './session.js';

/** A browser asked for a page, and can be sent to sign in. */
class SignInFirst extends UnauthorizedException {}

export class SignedInGuard implements CanActivate {
  canActivate(context: ExecutionContext): boolean {
    const request = context.switchToHttp().getRequest<IncomingMessage>();
    if (signedInUser(request)) return true;
    const isBrowsing = request.method === 'GET' && request.headers.accept?.includes('text/html');
    throw new (isBrowsing ? SignInFirst : UnauthorizedException)('Sign in first.');
  }
}

@Catch(SignInFirst)
class SendToSignIn implements ExceptionFilter {
  constructor(
    private readonly links: Links,
    private readonly host: HttpAdapterHost,
  ) {}

  catch(_error: SignInFirst, context: ArgumentsHost): void {
    const [request, response] = context.getArgs<object[]>();
    const { httpAdapter } = this.host;
    const returnUrl = httpAdapter.getRequestUrl(request) as string;
    httpAdapter.redirect(response, 303, this.links.to(SignInQuery, { returnUrl }));
  }
}

/** Keeps a slice for those who have signed in. Others get the sign-in page, or a 401. */
export function SignedIn(): ClassDecorator {
  return applyDecorators(UseGuards(SignedInGuard), UseFilters(SendToSignIn));
}

/** Gives a parameter of `action` the `SignedInUser`. */
export const CurrentUser = createParamDecorator((_data: unknown, context: ExecutionContext) =>
  signedInUser(context.switchToHttp().getRequest()),
);
