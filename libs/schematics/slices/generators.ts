import type { Rule } from '@angular-devkit/schematics';
import { App } from '../app/app.js';
import { specNames, specOf } from '../output/spec.js';
import { type Files, writeFiles } from '../output/write-files.js';
import { type GeneratorOptions, requestOf } from '../request.js';
import { commandFiles, commandTests } from './command-files.js';
import { planOf, type SlicePlan } from './plan.js';
import { queryFiles, queryTests } from './query-files.js';
import { sliceFiles, sliceTests } from './slice-files.js';

function generator(
  example: string,
  filesOf: (plan: SlicePlan) => Files,
  testsOf: (plan: SlicePlan) => (string | false)[],
): (options: GeneratorOptions) => Rule {
  return (options) => async (tree) => {
    const app = new App(tree, options.sourceRoot);
    const plan = planOf(requestOf(options, app, example), filesOf !== queryFiles);
    const spec = plan.spec && specOf(app, plan.folder, testsOf(plan));
    const names = new Map(spec ? specNames(app) : []);
    await writeFiles(app, plan.folder, { ...filesOf(plan), [plan.specFile]: spec }, names);
  };
}

export const slice = generator('orders/ship', sliceFiles, sliceTests);
export const query = generator('reports/sales', queryFiles, queryTests);
export const command = generator('orders/cancel', commandFiles, commandTests);
