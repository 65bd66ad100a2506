import { Test } from '@nestjs/testing';
import { recordSourceFile } from '../../libs/common/index.js';
import { DbModule } from '../../libs/typeorm/index.js';
import { profile, TestApp } from './app.js';
import { ApprovalList, entities, User } from './entities.js';

class Typo {
  lastname: string;
}
class Row {
  value: unknown;
}
class Lists {
  groupIds: number[];
}
class Unprovided {
  resolve() {
    return [];
  }
}

test('each mistake in a map stops the start, with its file and its fix', async () => {
  const maps = profile((createMap) => {
    createMap(User, Typo);
    createMap(User, Row).forMember('value', (m) => m.format('{manager.nam}' as never));
    createMap(ApprovalList, Row).forMember('value', (m) => m.from('groups'));
    createMap(ApprovalList, Lists).reverseMap();
  });
  recordSourceFile(maps, 'src/features/users/user.profile.ts');
  const app = new TestApp();
  const { message } = await app.start({ entities, providers: [maps] }).catch((error) => error);
  await app.stop();
  expect(message).toContain('4 problems');
  expect(message).toMatch(
    /User to Typo in TestProfile \(src.*user\.profile\.ts\).*Did you mean "lastName"\?/,
  );
  expect(message).toContain('User has no member "nam"');
  expect(message).toContain("m.from('groups').to(TheClass)");
  expect(message).toContain('Keys cannot stand for the children in "groups"');
});

test('a resolver that is no provider stops the start', async () => {
  const maps = profile((createMap) =>
    createMap(User, Row).forMember('value', (m) => m.resolve(Unprovided)),
  );
  const app = new TestApp();
  await expect(app.start({ entities, providers: [maps] })).rejects.toThrow(
    'Unprovided, which is no provider',
  );
  await app.stop();
});

test('a missing data source stops the start', async () => {
  const imports = [DbModule.forRoot({ dataSource: 'reports' })];
  await expect(Test.createTestingModule({ imports }).compile()).rejects.toThrow(
    'no data source "reports"',
  );
});
