import { availableParallelism } from 'node:os';

// The scripts pick their suites by folder. As Jest projects, each would compile the library again.
export default {
  testMatch: ['<rootDir>/{libs,src,test}/**/*.spec.ts'],
  testEnvironment: 'node',
  extensionsToTreatAsEsm: ['.ts'],
  transform: { '\\.ts$': ['ts-jest', { useESM: true, tsconfig: 'tsconfig.jest.json' }] },
  modulePathIgnorePatterns: ['<rootDir>/dist/'],
  setupFiles: ['reflect-metadata'],
  moduleNameMapper: {
    // Fastify requires ESM-only releases of these, which Jest cannot do on Node 20.
    '^(path-to-regexp|cookie)$': '<rootDir>/node_modules/$1',
    '^nestjs-feature-folders$': '<rootDir>/libs/index.ts',
    '^nestjs-feature-folders/(\\w+)$': [
      '<rootDir>/libs/$1/public.ts',
      '<rootDir>/libs/$1/index.ts',
    ],
    '^(\\.{1,2}/.*)\\.js$': ['$1.js', '$1'],
  },
  testTimeout: 240_000,
  // Jest never frees the ES modules of a finished file, so its workers are renewed.
  workerIdleMemoryLimit: '1GB',
  maxWorkers: Math.min(availableParallelism(), 6),
};
