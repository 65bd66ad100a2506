/** Each lib, and the libs that it may import. */
const layers = {
  common: [],
  fields: ['common'],
  mediator: ['common', 'fields'],
  mapping: ['common', 'fields'],
  views: ['common'],
  forms: ['common', 'fields', 'views'],
  features: ['common', 'fields', 'mediator', 'mapping', 'views', 'forms'],
  typeorm: ['common', 'fields', 'mediator', 'mapping', 'views'],
  mail: ['common', 'views', 'features'],
  events: ['common', 'mediator', 'typeorm'],
  testing: ['common', 'fields', 'mediator', 'forms', 'features', 'typeorm', 'events'],
  admin: [
    'common',
    'fields',
    'mediator',
    'mapping',
    'views',
    'forms',
    'features',
    'typeorm',
    'events',
  ],
  cli: ['common', 'fields', 'views', 'forms', 'features'],
  schematics: ['common'],
};

const forbid = (name, from, to) => ({ name, severity: 'error', from, to });

module.exports = {
  forbidden: [
    ...Object.entries(layers).map(([lib, allowed]) =>
      forbid(
        `${lib}-imports-one-way`,
        { path: `^libs/${lib}/` },
        { path: '^(libs|src)/', pathNot: `^libs/(${[lib, ...allowed].join('|')})/` },
      ),
    ),
    forbid(
      'only-through-index',
      { path: '^libs/([^/]+)' },
      { path: '^libs/[^/]+/', pathNot: ['^libs/$1/', '^libs/[^/]+/index\\.ts$'] },
    ),
    forbid(
      'sample-uses-the-package',
      { path: '^src/' },
      { path: '^libs/', dependencyTypesNot: ['aliased'] },
    ),
    forbid(
      'root-entry-loads-without-typeorm',
      { path: '^libs/', pathNot: '^libs/(typeorm|events|admin|testing)/' },
      { path: '(^libs/|node_modules/(@nestjs/)?)typeorm/' },
    ),
    forbid(
      'no-http-platform',
      { path: '^libs/' },
      { path: 'node_modules/(express|fastify|@nestjs/platform-[a-z]+)/' },
    ),
    forbid(
      'public-nest-only',
      { path: '^libs/' },
      { path: 'node_modules/@nestjs/', pathNot: '@nestjs/[^/]+/(dist/)?index\\.(js|d\\.ts)$' },
    ),
    forbid(
      'no-cycles',
      { path: '^libs/' },
      { circular: true, viaOnly: { dependencyTypesNot: ['type-only'] } },
    ),
  ],
  options: {
    exclude: '\\.spec\\.ts$',
    doNotFollow: 'node_modules',
    tsConfig: { fileName: 'tsconfig.json' },
    tsPreCompilationDeps: true,
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'default'] },
  },
};
