-- The commands. Their modules load on first use.
vim.api.nvim_create_user_command('GrammarReport', function(command)
  require('grammar_ls.report').show(command.args, command.smods)
end, {
  desc = "Show the grammar's sets and tables as text, or with `html` the whole report in a browser",
  nargs = '?',
  complete = function(typed)
    return require('grammar_ls.report').complete(typed)
  end,
})

vim.api.nvim_create_user_command('GrammarParse', function(command)
  require('grammar_ls.parse').run(command.args, command.smods)
end, {
  desc = 'Parse a line with the grammar: [--parser=P] [--show=A,B] [INPUT]',
  nargs = '*',
  complete = function(typed)
    return require('grammar_ls.parse').complete(typed)
  end,
})

vim.api.nvim_create_user_command('GrammarMakeLl1', function()
  vim.lsp.buf.code_action({ context = { only = { 'source.makeLl1' }, diagnostics = {} }, apply = true })
end, { desc = 'Make this grammar LL(1)' })

vim.api.nvim_create_user_command('GrammarAttach', function()
  local config = vim.lsp.config.grammar_ls
  vim.lsp.start(vim.tbl_extend('keep', config, { root_dir = vim.fs.root(0, config.root_markers) }))
end, { desc = 'Check the grammar in this buffer, such as the fenced one of a Markdown file' })
