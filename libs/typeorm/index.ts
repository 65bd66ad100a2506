// What other libs may use. Users get `public.ts`.
export * from './public.js';
