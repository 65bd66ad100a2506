import ts from 'typescript';

/** What goes before and after a piece of code to make it a statement. */
type Wrapper = [before: string, after: string];

const STATEMENT: Wrapper = ['', ';'];
const OPTION: Wrapper = ['({', '}) satisfies Options;'];
const RETURN: Wrapper = ['async () => {', '};'];
const LIST_ITEM: Wrapper = ['[', '];'];
const MEMBER: Wrapper = ['{ class Fragment extends Injected {', '} }'];
const MEMBER_WITH_CONSTRUCTOR: Wrapper = ['{ class Fragment {', '} }'];
const DECORATOR: Wrapper = ['{', 'class Fragment {} }'];

export function parse(code: string) {
  return ts.createSourceFile('block.ts', code, ts.ScriptTarget.Latest, true);
}

function fits(code: string, [before, after]: Wrapper) {
  return (parse(`${before}${code}\n${after}`) as any).parseDiagnostics.length === 0;
}

function wrapperOf(code: string) {
  // As a statement this would be a label, and be held against no type.
  if (/^\w+: /.test(code)) return OPTION;
  if (/^return\b/.test(code)) return RETURN;
  return [STATEMENT, LIST_ITEM, MEMBER, DECORATOR].find((wrapper) => fits(code, wrapper));
}

/** Cuts code before each line that starts at the margin, where what came before is complete. */
function piecesOf(code: string) {
  const pieces: { text: string; wrapper?: Wrapper }[] = [];
  for (const text of code.split(/^(?=[\w@/])/m)) {
    const last = pieces.at(-1);
    const awaitsClass = last?.wrapper === DECORATOR && !last.text.endsWith('\n\n');
    if (last && (!last.wrapper || awaitsClass || /^(else|catch|finally)\b/.test(text))) {
      last.wrapper = wrapperOf((last.text += text));
    } else {
      pieces.push({ text, wrapper: wrapperOf(text) });
    }
  }
  return pieces;
}

/** Renames each `this` that is in no class, to the `that` of the surroundings. */
function withoutLooseThis(code: string) {
  const visit = (node: ts.Node) => {
    if (ts.isClassLike(node) || ts.isMethodDeclaration(node)) return;
    if (node.kind === ts.SyntaxKind.ThisKeyword) {
      code = `${code.slice(0, node.getStart())}that${code.slice(node.end)}`;
    }
    node.forEachChild(visit);
  };
  visit(parse(code));
  return code;
}

/** Makes a module of a block's statements, options, class members and decorators, line for line. */
export function completed(code: string) {
  const pieces = piecesOf(code);
  const member = /^constructor\(/m.test(code) ? MEMBER_WITH_CONSTRUCTOR : MEMBER;
  const texts = pieces.map(({ text, wrapper = STATEMENT }, index) => {
    if (wrapper !== MEMBER) return wrapper[0] + text + wrapper[1];
    const [isFirst, isLast] = [-1, 1].map((step) => pieces[index + step]?.wrapper !== MEMBER);
    return (isFirst ? member[0] : '') + text + (isLast ? member[1] : '');
  });
  return withoutLooseThis(texts.join(''));
}
