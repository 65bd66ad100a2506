import type { Rule } from '@angular-devkit/schematics';
import { App } from '../app/app.js';
import {
  addToRootModule,
  hasDataSource,
  missingDbModule,
  NO_DATA_SOURCE,
} from '../app/root-module.js';
import { specNames, specOf } from '../output/spec.js';
import { type Files, writeFiles } from '../output/write-files.js';
import { type GeneratorOptions, requestOf } from '../request.js';
import { Entities } from './entities/entities.js';
import { type CrudPlan, planOf } from './plan.js';
import { detailsSlice, indexSlice } from './templates/read-slices.js';
import { crudTests } from './templates/tests.js';
import { deleteQuestion, detailsView, fieldsOf, formView, indexView } from './templates/views.js';
import {
  createdOf,
  createSlice,
  deleteSlice,
  editedOf,
  editSlice,
  sharedChoices,
  sharedCommand,
} from './templates/write-slices.js';

/** `nest g crud`: five slices for one entity. */
export function crud(options: GeneratorOptions): Rule {
  return async (tree, { logger }) => {
    const app = new App(tree, options.sourceRoot);
    const entities = new Entities(app.sources);
    const plan = planOf(requestOf(options, app, 'tracks'), entities);
    const notes = [...plan.notes];
    const spec = plan.spec && specOf(app, plan.folder, crudTests(plan));
    const files = { ...filesOf(plan), [plan.specFile]: spec };
    const names = new Map([...entities.origins, ...(spec ? specNames(app) : [])]);
    await writeFiles(app, plan.folder, files, names);
    await addToRootModule(app, missingDbModule(app));
    if (!hasDataSource(app)) notes.push(NO_DATA_SOURCE);
    for (const note of notes) logger.warn(note);
  };
}

function filesOf(plan: CrudPlan): Files {
  const { page } = plan;
  return {
    'index/index.ts': indexSlice(plan),
    'index/index.hbs': page && indexView(plan),
    'details/details.ts': detailsSlice(plan),
    'details/details.hbs': page && detailsView(plan),
    'create/create.ts': createSlice(plan),
    'create/create.hbs': page && formView(plan, 'New', fieldsOf(createdOf(plan)), 'Create'),
    'edit/edit.ts': editSlice(plan),
    'edit/edit.hbs': page && formView(plan, 'Edit', fieldsOf(editedOf(plan)), 'Save'),
    'delete/delete.ts': deleteSlice(plan),
    'delete/delete.hbs': page && formView(plan, 'Delete', deleteQuestion(plan), 'Delete'),
    'shared/fields.ts': sharedCommand(plan),
    'shared/choices.ts': sharedChoices(plan),
  };
}
