import { escape, Html } from './html.js';
import type { Helper } from './view-engine.js';

export function meansNoLayout(name: unknown): boolean {
  return !name || name === 'none';
}

export const layoutHelpers: Record<string, Helper> = {
  title: {
    call({ args, rendering }) {
      rendering.data.title = new Html(args.map(escape).join(' '));
    },
  },

  layout: {
    call({ args: [name], file, rendering }) {
      rendering.layout = meansNoLayout(name)
        ? null
        : rendering.lookup.require('layout', String(name), file, true);
    },
  },

  section: {
    call({ args: [name], block, rendering: { sections } }) {
      if (!block) throw new Error('Write a section as a block: {{#section "name"}}…{{/section}}.');
      const markup = block();
      sections.set(String(name), (sections.get(String(name)) ?? '') + markup);
    },
  },

  renderSection: {
    call: ({ args: [name], block, rendering }) =>
      new Html(rendering.sections.get(String(name)) ?? block?.() ?? ''),
  },
};
