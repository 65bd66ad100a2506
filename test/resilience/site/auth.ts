import {
  type CanActivate,
  type ExecutionContext,
  Injectable,
  Module,
  UnauthorizedException,
} from '@nestjs/common';
import { AuthGuard, PassportSerializer, PassportStrategy } from '@nestjs/passport';
import type { Request } from 'express';
import { Strategy } from 'passport-local';

@Injectable()
class LocalStrategy extends PassportStrategy(Strategy) {
  validate(name: string, password: string) {
    return password === 'right' ? { name } : null;
  }
}

@Injectable()
class Serializer extends PassportSerializer {
  serializeUser({ name }: { name: string }, done: (error: null, name: string) => void) {
    done(null, name);
  }

  deserializeUser(name: string, done: (error: null, user: object) => void) {
    done(null, { name });
  }
}

@Injectable()
export class PasswordGuard extends AuthGuard('local') {
  override getAuthenticateOptions() {
    return { property: 'candidate' };
  }

  override handleRequest<User>(error: unknown, user: User) {
    if (error) throw error;
    return user;
  }
}

export class SignedInGuard implements CanActivate {
  canActivate(context: ExecutionContext) {
    if (context.switchToHttp().getRequest<Request>().isAuthenticated()) return true;
    throw new UnauthorizedException('Sign in first.');
  }
}

@Module({ providers: [LocalStrategy, Serializer] })
export class AuthModule {}
