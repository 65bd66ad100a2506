export { add } from './add/add.js';
export { crud } from './crud/crud.js';
export { command, query, slice } from './slices/generators.js';
