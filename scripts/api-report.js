// Holds the built package to the reports of its public API in api/. With --write, it rewrites them.
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { mkdirSync, readFileSync } from 'node:fs';
import { basename, resolve } from 'node:path';

const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
const localBuild = process.argv.includes('--write');
const entries = Object.entries(exports).filter(([, target]) => target.types);
const quiet = { logLevel: 'none', addToApiReportFile: false };

const configs = entries.map(([entry, { types }]) =>
  ExtractorConfig.prepare({
    packageJsonFullPath: resolve('package.json'),
    configObject: {
      projectFolder: resolve('.'),
      mainEntryPointFilePath: resolve(types),
      newlineKind: 'lf',
      compiler: {
        overrideTsconfig: {
          compilerOptions: {
            module: 'nodenext',
            target: 'es2023',
            strict: true,
            skipLibCheck: true,
            types: ['node'],
          },
          files: [resolve(types)],
        },
      },
      apiReport: {
        enabled: true,
        reportFileName: entry === '.' ? 'root' : basename(entry),
        reportFolder: resolve('api'),
        reportTempFolder: resolve('dist/api'),
        // What an export's types refer to is promised too.
        includeForgottenExports: true,
      },
      messages: {
        extractorMessageReporting: { default: quiet },
        tsdocMessageReporting: { default: quiet },
      },
    },
  }),
);

mkdirSync('api', { recursive: true });
const changed = configs.filter(
  (config) => Extractor.invoke(config, { localBuild }).apiReportChanged,
);
if (changed.length > 0 && !localBuild) {
  console.error('The public API differs from api/. If that is meant, run: npm run api -- --write');
  process.exitCode = 1;
}

for (const { reportFolder, reportConfigs } of configs) {
  const report = readFileSync(resolve(reportFolder, reportConfigs[0].fileName), 'utf8');
  for (const [, line] of report.matchAll(/\(undocumented\)\n(export .*)/g)) {
    console.error(`This has no doc comment: ${line}`);
    process.exitCode = 1;
  }
}
