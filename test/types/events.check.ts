// Compiled by events-types.spec.ts, and never run.
import {
  AfterCommit,
  BeforeCommit,
  type DeliveryContext,
  entityInserted,
  type EntityInserted,
  entityUpdated,
  propertyChanged,
  type PropertyChanged,
} from '../../libs/events/public.js';

declare class User {
  email: string;
  limit: number | null;
  address: { city: string | null };
  manager: User | null;
  greet(): string;
}

class Placed {
  total: number;
}

class Shipped {
  carrier: string;
}

// @ts-expect-error no such property
propertyChanged(User, 'emial');
// @ts-expect-error a method
propertyChanged(User, 'greet');
// @ts-expect-error no such embedded property
propertyChanged(User, 'address.town');
// @ts-expect-error no such property
BeforeCommit(entityUpdated(User), { when: ({ changed }) => changed.includes('emial') });
// @ts-expect-error the value is a number
BeforeCommit(propertyChanged(User, 'limit'), { when: ({ newValue }) => newValue === 'high' });
// @ts-expect-error a condition is synchronous
AfterCommit(Placed, { when: async ({ total }) => total > 1 });

@AfterCommit(propertyChanged(User, 'address.city'), { when: (e) => e.newValue !== e.old.email })
export class Moved {
  handle({ oldValue }: PropertyChanged<User, 'address.city'>, { attempt }: DeliveryContext) {
    return oldValue?.repeat(attempt);
  }
}

@AfterCommit(Placed, { when: ({ total }) => total > 1 })
@BeforeCommit(entityInserted(User))
export class Either {
  handle(event: Placed | EntityInserted<User>) {
    return event;
  }
}

// @ts-expect-error it handles another event
@AfterCommit(Placed)
export class Mistaken {
  handle(event: Shipped) {
    return event;
  }
}

// @ts-expect-error there are no attempts before the commit
@BeforeCommit(Placed)
export class TooEarly {
  handle(_: Placed, { attempt }: DeliveryContext) {
    return attempt;
  }
}
