-- Installs the wheel with Mason, as docs/editors.md says, and opens a grammar.
local editor = dofile('tests/editors/neovim/editor.lua')

vim.opt.runtimepath:prepend({ vim.fs.abspath('editors/neovim'), vim.env.MASON_PLUGIN })
vim.cmd('runtime! ftdetect/grammar.lua')
assert(vim.fn.executable('grammar-ls') == 0, 'grammar-ls is installed already')

require('mason').setup({
  registries = { 'lua:grammar_ls.mason' },
  pip = { install_args = { '--no-index', '--find-links', vim.env.WHEELS } },
  -- These would ask the network about versions.
  providers = {},
})
vim.cmd('MasonInstall grammar-ls')

vim.lsp.enable('grammar_ls')
editor.open('statements.grammar')
editor.expect_in(editor.hover('expr    ->'), 'FIRST')
editor.expect_in(vim.fn.exepath('grammar-ls'), '/mason/bin/')
