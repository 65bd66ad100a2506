import { type Helper, Html } from '../views/index.js';
import { editorFor } from './conventions.js';
import { cell } from './display/cell.js';
import { format } from './display/format.js';
import { fieldOf, locate, shown } from './display/shown.js';
import { overrideFor } from './overrides.js';

export const displayHelpers: Record<string, Helper> = {
  display: {
    call(call) {
      const plain = cell(call);
      if (plain !== undefined) return plain;
      const { rendering, options } = call;
      const found = shown(call);
      const { value, field, type } = found;
      const text = format(found, rendering, options.currency);
      const as = (options.as as string | undefined) ?? field.display.as;
      const kind = editorFor(field, type);
      const template = overrideFor(rendering.lookup, 'displays', field, field.type, kind, as);
      if (!template) return text;
      const model = {
        ...options,
        name: field.name,
        label: rendering.translate(field.label),
        value,
        text,
      };
      return new Html(rendering.template(template, model));
    },
  },

  displayLabel: { call: (call) => call.rendering.translate(fieldOf(...locate(call)).label) },
};
