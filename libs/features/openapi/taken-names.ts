import { type Class, isClass } from '../../common/index.js';
import { decoratedParameters, methodsOf } from '../routing/nest-metadata.js';
import { nameOfClass } from './components.js';
import { ownOperationOf } from './own-operation.js';
import {
  documentedPropertiesOf,
  metadataOf,
  type Options,
  SWAGGER,
  unwrapType,
} from './swagger-metadata.js';

/** The names of the schemas that Swagger makes by itself, and would write over ours. */
export function takenNames(controllers: readonly Class[]): Set<string> {
  const classes = new Set<Class>();
  const visit = (given: unknown): void => {
    const { type } = unwrapType(given);
    if (!isClass(type) || classes.has(type)) return;
    classes.add(type);
    metadataOf<unknown[]>(SWAGGER.API_EXTRA_MODELS, type)?.forEach(visit);
    for (const name of documentedPropertiesOf(type)) {
      visit(
        metadataOf<Options>(SWAGGER.API_MODEL_PROPERTIES, type.prototype as object, name)?.type,
      );
    }
  };
  for (const controller of controllers) {
    metadataOf<unknown[]>(SWAGGER.API_EXTRA_MODELS, controller)?.forEach(visit);
    for (const [name, method] of methodsOf(controller)) {
      const { models, parameters, responses } = ownOperationOf(controller, method);
      const types = metadataOf<unknown[]>(
        'design:paramtypes',
        controller.prototype as object,
        name,
      );
      for (const index of decoratedParameters(controller, name)) visit(types?.[index]);
      for (const { type } of [...parameters, ...Object.values(responses)]) visit(type);
      models.forEach(visit);
    }
  }
  return new Set([...classes].map(nameOfClass));
}
