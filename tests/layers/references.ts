import ts from "typescript";

/** What a source file refers to: modules that it loads, and files that it names by a relative URL. */
export function referencesIn(path: string, text: string) {
  const specifiers: string[] = [];
  const urls: string[] = [];
  let loadsAddon = false;
  const file = ts.createSourceFile(path, text, {
    languageVersion: ts.ScriptTarget.Latest,
    jsDocParsingMode: ts.JSDocParsingMode.ParseNone,
  });
  const visit = (node: ts.Node) => {
    const target = targetOf(node, file);
    if (target !== undefined) (ts.isNewExpression(node) ? urls : specifiers).push(target);
    if (ts.isPropertyAccessExpression(node) && node.name.text === "dlopen") loadsAddon = true;
    ts.forEachChild(node, visit);
  };
  visit(file);
  return { specifiers, urls, loadsAddon };
}

function targetOf(node: ts.Node, file: ts.SourceFile) {
  if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) {
    return textOf(node.moduleSpecifier);
  }
  if (ts.isImportTypeNode(node) && ts.isLiteralTypeNode(node.argument)) {
    return textOf(node.argument.literal);
  }
  if (!ts.isCallExpression(node) && !ts.isNewExpression(node)) return undefined;
  const first = textOf(node.arguments?.[0]);
  if (first === undefined) return undefined;
  const callee = node.expression.getText(file);
  if (callee === "URL") return first.startsWith(".") ? first : undefined;
  const loads = /^(import|import\.meta\.resolve|require(Here|\.resolve)?|createRequire\(.*\))$/;
  return loads.test(callee) ? first : undefined;
}

function textOf(node: ts.Node | undefined) {
  return node !== undefined && ts.isStringLiteralLike(node) ? node.text : undefined;
}
