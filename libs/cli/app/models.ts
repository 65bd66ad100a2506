import type { Signature, Type } from 'typescript';
import { descendantsOf } from '../code/code.js';
import { ts } from '../code/typescript.js';
import { untyped, type Value } from '../code/values.js';
import type { Reader } from './reader.js';
import type { Slice } from './slices.js';

/** What a slice's own view gets. Undefined if `action` never returns a bare model. */
export function modelOf(reader: Reader, slice: Slice): Value | undefined {
  const { code, values } = reader;
  const { query, command, controller, folder } = slice;
  if (slice.isUncertain) return untyped(`The model of ${folder} is not known`);
  // A GET never reaches `action` here: it shows the command's defaults.
  if (command && !query) return values.of([command.type]);
  const action = code.instanceOf(controller).getProperty('action');
  const isUsual = !action || code.isInLibrary(action.valueDeclaration);
  if (isUsual && !query) return { label: `The static page ${folder}` };
  const overloads = isUsual ? [] : code.checker.getTypeOfSymbol(action).getCallSignatures();
  const returned = isUsual
    ? resultOf(reader, slice)
    : values.either(overloads.map((overload) => returnedBy(reader, overload, slice)));
  if (returned.isOpen) return returned;
  const isAnswer = ({ symbol }: Type): boolean =>
    symbol?.name === 'StreamableFile' ||
    code.isOurs(symbol, 'View') ||
    code.isOurs(symbol, 'Redirect');
  const types = returned.types!.filter((type) => !isAnswer(type));
  return types.length > 0 || returned.types!.length === 0 ? { types } : undefined;
}

function resultOf(reader: Reader, { query, result }: Slice): Value {
  const { code, messages, values } = reader;
  const execute = query!.handler && reader.methodOf(code.instanceOf(query!.handler), 'execute');
  const results = [messages.resultOf(query!.type), execute?.getReturnType(), result].flatMap(
    (type) => (type ? [values.of(reader.settled(type), `The result of ${query!.name}`)] : []),
  );
  return (
    results.find(({ isOpen }) => !isOpen) ??
    results[0] ??
    untyped(`${query!.name} names no result type`)
  );
}

/** Where a method's own type tells nothing, its `return` statements may. */
export function returnedBy(reader: Reader, method: Signature, slice?: Slice): Value {
  const { code, values } = reader;
  const { declaration } = method;
  const what = `The result of ${(declaration && ts.getNameOfDeclaration(declaration))?.getText()}`;
  const valueOf = (type: Type): Value => values.of(reader.settled(type), what);
  const declared = valueOf(method.getReturnType());
  if (!declared.isOpen || !declaration) return declared;
  const returned = descendantsOf(declaration, ts.isReturnStatement)
    .filter((statement) => ts.findAncestor(statement, ts.isFunctionLike) === declaration)
    .flatMap(({ expression }) => expression ?? [])
    .map((expression) =>
      slice?.query && /^(await )?super\.action\([^()]*\)$/.test(expression.getText())
        ? resultOf(reader, slice)
        : valueOf(code.checker.getTypeAtLocation(expression)),
    );
  return returned.length > 0 ? values.either(returned) : declared;
}
