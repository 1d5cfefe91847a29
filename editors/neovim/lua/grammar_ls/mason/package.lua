-- The wheel, as a Mason package.
return {
  name = 'grammar-ls',
  description = 'A language server for context-free grammars in BNF, EBNF, ABNF, Yacc, Lezer and ANTLR.',
  -- Mason requires the field, and the project has no public address yet.
  homepage = '',
  licenses = { 'MIT' },
  languages = { 'BNF', 'EBNF', 'ABNF', 'Yacc', 'Lezer', 'ANTLR' },
  categories = { 'LSP', 'Linter', 'Formatter' },
  source = { id = 'pkg:pypi/grammar-ls@0.1.0' },
  bin = { ['grammar-ls'] = 'pypi:grammar-ls' },
  neovim = { lspconfig = 'grammar_ls' },
}
