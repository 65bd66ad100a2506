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
    call({
      args: [name],
      block,
      rendering: {
        state: { sections },
      },
    }) {
      if (!block) throw new Error('Write a section as a block: {{#section "name"}}…{{/section}}.');
      const markup = block();
      sections.set(String(name), (sections.get(String(name)) ?? '') + markup);
    },
  },

  fragment: {
    call({ args: [name], block, rendering: { state } }) {
      if (!block)
        throw new Error('Write a fragment as a block: {{#fragment "name"}}…{{/fragment}}.');
      // Its place is taken first, so that an outer fragment comes before those in it.
      if (!state.fragments.has(String(name)))
        state.fragments.set(String(name), { markup: '', assets: [] });
      const fragment = state.capture(block);
      state.fragments.set(String(name), fragment);
      return new Html(fragment.markup);
    },
  },

  t: {
    call: ({ args: [key], options, rendering }) =>
      rendering.lookup.texts.format(String(key ?? ''), options),
  },

  renderSection: {
    call: ({ args: [name], block, rendering }) =>
      new Html(rendering.state.sections.get(String(name)) ?? block?.() ?? ''),
  },
};
