---@brief
---
--- A language server for context-free grammars in BNF, EBNF, ABNF, Yacc and Lezer: left recursion, LL(1) and LR
--- conflicts, FIRST/FOLLOW sets and verified quick-fixes.
---
--- `grammar-ls` must be on `$PATH`. Settings go under `grammar-ls`:
---
--- ```lua
--- vim.lsp.config('grammar_ls', { settings = { ['grammar-ls'] = { parser = 'lalr1' } } })
--- ```

---@type vim.lsp.Config
return {
  cmd = { 'grammar-ls', '--stdio' },
  filetypes = { 'grammar', 'yacc', 'bnf', 'ebnf', 'abnf', 'gbnf', 'lezer', 'antlr4' },
  root_markers = { 'grammar-ls.toml', '.git' },
}
