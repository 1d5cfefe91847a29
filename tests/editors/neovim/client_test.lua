local editor = dofile('tests/editors/neovim/editor.lua')

local passed, failed = 0, 0

local function test(name, body)
  local succeeded, failure = xpcall(body, debug.traceback)
  io.stdout:write(succeeded and ('ok      %s\n'):format(name) or ('FAILED  %s\n%s\n'):format(name, failure))
  passed, failed = passed + (succeeded and 1 or 0), failed + (succeeded and 0 or 1)
  vim.cmd('fclose!')
  vim.cmd('silent %bwipeout!')
end

local ALL_FINDINGS = { 'll1-conflict', 'left-recursion', 'shift-reduce', 'left-recursion' }

local function open_statements()
  editor.open('statements.grammar')
  editor.expect_findings(ALL_FINDINGS)
end

local function health()
  vim.cmd('silent checkhealth grammar_ls')
  local report = editor.text()
  vim.cmd.bwipeout()
  return report
end

test('filetypes are detected', function()
  local expected = { grammar = 'grammar', bnf = 'grammar', ebnf = 'grammar', y = 'yacc', yy = 'yacc', ypp = 'yacc' }
  expected.abnf, expected.gbnf = 'abnf', 'gbnf'
  for extension, filetype in pairs(expected) do
    vim.cmd.edit(vim.fn.tempname() .. '.' .. extension)
    editor.expect_equal(vim.bo.filetype, filetype)
    editor.await_server()
    vim.cmd.bwipeout()
  end
end)

test('gcc writes a comment that the server reads as one', function()
  open_statements()
  editor.go_to([[| 'if']])
  vim.cmd.normal('gcc')
  editor.expect_in(vim.api.nvim_get_current_line(), [[// | 'if']])
  editor.expect_findings({ 'left-recursion', 'shift-reduce', 'left-recursion' })
end)

test('ABNF has its own comments and signs', function()
  editor.open('sums.abnf')
  editor.expect_findings({ 'unreachable-rule' })
  editor.expect_in(editor.hover('sum '), '**FIRST**: `%x30-39`')
  editor.go_to('spare')
  vim.cmd.normal('gcc')
  editor.expect_in(vim.api.nvim_get_current_line(), '; spare')
  editor.expect_findings({})
end)

test('Markdown is checked only when asked for', function()
  open_statements()
  vim.cmd.edit(vim.env.FIXTURES .. '/notes.md')
  editor.expect_equal(vim.bo.filetype, 'markdown')
  editor.expect_equal(#vim.lsp.get_clients({ bufnr = 0 }), 0)
  vim.cmd.GrammarAttach()
  editor.expect_findings({ 'left-recursion' })
  editor.quick_fix([[sum '+']], 'Remove left recursion')
  editor.expect_findings({})
  editor.expect_in(editor.text(), 'A sum is one number or more.')
end)

test('a hover has FIRST and FOLLOW', function()
  open_statements()
  local hover = editor.hover('cond    ->')
  editor.expect_in(hover, "**FIRST**: `NUM` `'('`")
  editor.expect_in(hover, "**FOLLOW**: `'then'` `'and'`")
end)

test('quick-fixes make the three kinds of finding go', function()
  open_statements()
  editor.quick_fix([['if' cond 'then' stmt 'else']], 'Left-factor')
  editor.expect_findings({ 'left-recursion', 'shift-reduce', 'left-recursion' })
  editor.quick_fix([[expr '+' term]], 'Remove left recursion')
  editor.expect_findings({ 'left-recursion', 'shift-reduce' })
  editor.quick_fix([[cond 'and']], 'Rewrite `cond`')
  editor.expect_findings({ 'left-recursion' })
  editor.quick_fix([[cond 'and']], 'Remove left recursion')
  editor.expect_findings({})
end)

test('a rule is renamed everywhere', function()
  open_statements()
  local expected = editor.text():gsub('%f[%w]term%f[%W]', 'atom')
  editor.go_to('term')
  editor.await_edit(function()
    vim.lsp.buf.rename('atom')
  end)
  editor.expect_equal(editor.text(), expected)
end)

test('settings reach the server', function()
  open_statements()
  vim.lsp.inlay_hint.enable(true, { bufnr = 0 })
  local first = editor.wait_for('an inlay hint', function()
    return vim.lsp.inlay_hint.get({ bufnr = 0 })[1]
  end)
  editor.expect_in(vim.inspect(first.inlay_hint.label), 'print')
end)

test('grammar-ls.toml applies while the file is open', function()
  open_statements()
  vim.fn.writefile({ 'parser = "lalr1"' }, vim.fn.expand('%:p:h') .. '/grammar-ls.toml')
  editor.expect_findings({ 'shift-reduce' })
end)

test('a Yacc file has its conflict, its sets and a fix', function()
  editor.open('sums.y')
  editor.expect_findings({ 'shift-reduce' })
  editor.expect_in(editor.hover('sum :'), "**FOLLOW**: `'+'` `$`")
  editor.quick_fix([[sum '+']], 'Declare the usual precedence')
  editor.expect_findings({})
  editor.expect_in(editor.text(), "%left '+'")
end)

test('a Lezer file has its conflict, as an error, and its sets', function()
  editor.open('lezer.grammar')
  editor.expect_findings({ 'shift-reduce' })
  editor.expect_equal(vim.diagnostic.count(0)[vim.diagnostic.severity.ERROR], 1)
  local hover = editor.hover('e {')
  editor.expect_in(hover, '**FIRST**: `"n"`')
  editor.expect_in(hover, '**FOLLOW**: `"+"` `$`')
end)

test(':GrammarMakeLl1 leaves no finding', function()
  open_statements()
  vim.cmd.GrammarMakeLl1()
  editor.expect_findings({})
end)

test(':GrammarReport shows the tables of the text as it is now', function()
  open_statements()
  vim.cmd('vertical GrammarReport')
  editor.expect_in(editor.scratch_text('report', 'LL(1): no'), 'FIRST and FOLLOW')
  editor.expect_equal(vim.fn.winlayout()[1], 'row')
  vim.api.nvim_buf_set_lines(0, 0, -1, true, { 's -> a s | b' })
  vim.cmd.GrammarReport()
  editor.scratch_text('report', 'LL(1): yes')
  editor.expect_equal(vim.fn.winnr('$'), 2)
end)

test(':GrammarReport html hands a page to the browser', function()
  open_statements()
  local page = table.concat(vim.fn.readfile(editor.intercept(vim.ui, 'open', 'GrammarReport html')), '\n')
  editor.expect_in(page, '<h1>statements.grammar</h1>')
  editor.expect_in(page, '</html>')
end)

test(':GrammarParse accepts, rejects, takes options and passes a refusal on', function()
  open_statements()
  vim.cmd.GrammarParse('print NUM ;')
  editor.scratch_text('parse', 'Accepted')
  vim.cmd.GrammarParse('print ;')
  editor.scratch_text('parse', 'Rejected')
  vim.cmd.GrammarParse('--parser=lalr1 --show=trace,rightmost print NUM ;')
  editor.expect_in(editor.scratch_text('parse', 'reduce term → NUM'), 'Rightmost')
  editor.expect_in(editor.intercept(vim, 'notify', 'GrammarParse --parser=descent print NUM ;'), '`cond`')
  editor.expect_equal(vim.fn.getcompletion('GrammarParse --show=tree,r', 'cmdline'), { '--show=tree,rightmost' })
end)

test('commands say so where no server is attached', function()
  editor.expect_in(editor.intercept(vim, 'notify', 'GrammarReport'), 'not attached')
end)

test(':checkhealth passes, and says what to do about a missing server', function()
  local report = health()
  editor.expect_in(report, 'OK grammar-ls ')
  editor.expect_in(report, 'OK The server is enabled')
  assert(not report:find('ERROR') and not report:find('WARNING'), report)

  local path = vim.env.PATH
  vim.env.PATH = vim.fn.tempname()
  report = health()
  vim.env.PATH = path
  editor.expect_in(report, 'ERROR `grammar-ls` was not found')
  editor.expect_in(report, 'README')
end)

io.stdout:write(('neovim: %d passed, %d failed\n'):format(passed, failed))
vim.cmd.cquit({ count = failed == 0 and 0 or 1, bang = true })
