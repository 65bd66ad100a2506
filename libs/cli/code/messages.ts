import type { Declaration, PropertyDeclaration, Symbol as TsSymbol, Type } from 'typescript';
import type { Code } from './code.js';
import { ts } from './typescript.js';
import { isReadable, type Value, type Values } from './values.js';

/** A field of a message, or of an object in one. */
export interface MessageField {
  readonly value: Value;
  /** False if it is marked `@NotBound()`. */
  readonly isBound: boolean;
  /** Its rules let it be absent. */
  readonly isOptional: boolean;
  readonly hasDefault: boolean;
}

export type Fields = ReadonlyMap<string, MessageField>;

/** Decorators that say how a field looks or is read, and refuse no value. */
const NO_RULE = /^(Display|Choices|NotBound|Type|Transform|Expose|Exclude|Allow|Api[A-Z]\w*)$/;

/** Reads from declarations what the app reads from its classes' metadata. */
export class Messages {
  private readonly known = new Map<Type, Fields>();

  constructor(
    private readonly code: Code,
    private readonly values: Values,
  ) {}

  fieldsOf(type: Type): Fields {
    let fields = this.known.get(type);
    if (!fields) this.known.set(type, (fields = this.read(type)));
    return fields;
  }

  /** The `Result` of a `Query<Result>` or a `Command<Result>`. */
  resultOf(message: Type): Type | undefined {
    const mark = message.getProperties().find(({ name }) => name.startsWith('__@RESULT_TYPE'));
    return mark && this.code.checker.getTypeOfSymbol(mark);
  }

  private read(type: Type): Fields {
    const lineage = this.code.lineageOf(type);
    const fields = new Map<string, MessageField>();
    for (const property of type.getProperties().filter(isReadable)) {
      // A field that a subclass declares again keeps its base's rules.
      const declarations = lineage.flatMap(
        (owner) => owner.getProperty(property.name)?.declarations ?? [],
      );
      const field = this.fieldOf(property, [...new Set(declarations)]);
      if (field) fields.set(property.name, field);
    }
    for (const property of this.schemaOf(lineage)?.getProperties() ?? []) {
      const { isBound = true, hasDefault = false } = fields.get(property.name) ?? {};
      const given = this.code.checker.getTypeOfSymbol(property);
      const isOptional = given !== given.getNonNullableType() || mayBeAbsent(property);
      fields.set(property.name, {
        value: this.values.of([given]),
        isBound,
        isOptional,
        hasDefault,
      });
    }
    return fields;
  }

  private fieldOf(property: TsSymbol, declarations: Declaration[]): MessageField | undefined {
    const { code } = this;
    const type = code.checker.getTypeOfSymbol(property);
    const decorators = declarations.flatMap((each) => code.decoratorsOf(each));
    const isAccessor = property.flags & ts.SymbolFlags.Accessor;
    if (type.getCallSignatures().length > 0 || (isAccessor && !decorators.length)) return undefined;
    const names = decorators.map(({ expression }) => code.nameOf(expression));
    const own = declarations.filter((each): each is PropertyDeclaration =>
      ts.isPropertyDeclaration(each),
    );
    // A decorator of the app's may hold `IsOptional`, and so may a base such as `PartialType`.
    const mayHideIt =
      !own.some(({ questionToken }) => questionToken) ||
      decorators.some(({ expression }) => {
        const file = code.symbolOf(expression)?.declarations?.[0].getSourceFile();
        return (
          !code.isInLibrary(file) && !/\/class-(validator|transformer)\//.test(file?.fileName ?? '')
        );
      });
    return {
      value: this.values.of([type], `"${property.name}"`),
      isBound: !names.includes('NotBound'),
      isOptional:
        names.every((name) => NO_RULE.test(name)) ||
        names.some((name) => name === 'IsOptional' || name === 'ValidateIf') ||
        (mayBeAbsent(property) && mayHideIt),
      hasDefault: own.some(({ initializer }) => initializer),
    };
  }

  /** The input of the Standard Schema in `@UseSchema`. */
  private schemaOf(lineage: readonly Type[]): Type | undefined {
    const { code } = this;
    const schema = lineage
      .flatMap(({ symbol }) => symbol?.declarations ?? [])
      .map((declaration) => code.decorator(declaration, 'UseSchema')?.arguments[0])
      .find(Boolean);
    return ['~standard', 'types', 'input'].reduce<Type | undefined>(
      (owner, name) => {
        const property = owner?.getProperty(name);
        return property && code.checker.getTypeOfSymbol(property).getNonNullableType();
      },
      schema && code.checker.getTypeAtLocation(schema),
    );
  }
}

function mayBeAbsent({ flags }: TsSymbol): boolean {
  return Boolean(flags & ts.SymbolFlags.Optional);
}
