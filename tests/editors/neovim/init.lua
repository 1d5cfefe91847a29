-- A user's configuration, in each of the ways that docs/editors.md describes.
vim.opt.runtimepath:prepend(vim.fs.abspath('editors/neovim'))
if vim.env.SETUP ~= 'enable' then
  assert(vim.uv.fs_stat(vim.env.LSPCONFIG .. '/lua/lspconfig.lua'), 'nvim-lspconfig is missing')
  vim.opt.runtimepath:append(vim.env.LSPCONFIG)
end

local config = { settings = { ['grammar-ls'] = { inlayHints = { first = true } } } }
if vim.env.SETUP == 'lspconfig-setup' then
  -- nvim-lspconfig announces the end of this interface with a stack trace.
  vim.deprecate = function() end
  require('lspconfig').grammar_ls.setup(config)
else
  vim.lsp.config('grammar_ls', config)
  vim.lsp.enable('grammar_ls')
end
