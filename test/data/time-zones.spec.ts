import { execFile } from 'node:child_process';
import { promisify } from 'node:util';

// A test cannot change the time zone of its own process, so each zone gets another.
test.concurrent.each(['Etc/GMT+8', 'Etc/GMT-13'])(
  'days and times are kept with the process in %s',
  async (TZ) => {
    const jest = ['--experimental-vm-modules', 'node_modules/jest/bin/jest.js'];
    const tests = [
      './test/data/column-types',
      './test/sample/users',
      '--runInBand',
      '-t',
      'same day|as they were saved',
    ];
    const { stdout } = await promisify(execFile)(process.execPath, [...jest, '--json', ...tests], {
      env: { ...process.env, TZ },
    });
    expect(JSON.parse(stdout)).toMatchObject({ numPassedTests: 3, numFailedTests: 0 });
  },
);
