-- nvim-lspconfig loads this module for the older `require('lspconfig').grammar_ls.setup({})`.
local util = require('lspconfig.util')

local plugin_root = vim.fn.fnamemodify(debug.getinfo(1, 'S').source:sub(2), ':p:h:h:h:h')
---@type vim.lsp.Config
local config = dofile(plugin_root .. '/lsp/grammar_ls.lua')

return {
  default_config = {
    cmd = config.cmd,
    filetypes = config.filetypes,
    root_dir = util.root_pattern(config.root_markers),
    single_file_support = true,
  },
  docs = { description = 'A language server for context-free grammars in BNF, EBNF, Yacc and Lezer.' },
}
