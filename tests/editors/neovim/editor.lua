-- Does what a user does in Neovim, and waits for the outcome.
local M = {}

local PATIENCE_MS = 30000

function M.wait_for(what, condition)
  local value
  local came = vim.wait(PATIENCE_MS, function()
    value = condition()
    return value
  end, 10)
  return came and value or error('timed out waiting for ' .. what, 2)
end

function M.expect_equal(actual, expected)
  assert(vim.deep_equal(actual, expected), ('%s is not %s'):format(vim.inspect(actual), vim.inspect(expected)))
end

function M.expect_in(text, part)
  assert(text:find(part, 1, true), ('%q is not in:\n%s'):format(part, text))
end

function M.text(buffer)
  return table.concat(vim.api.nvim_buf_get_lines(buffer or 0, 0, -1, true), '\n')
end

function M.await_server()
  M.wait_for('the server', function()
    return vim.lsp.get_clients({ bufnr = 0, name = 'grammar_ls' })[1]
  end)
  -- Neovim finishes attaching in a scheduled callback.
  local is_attached = false
  vim.schedule(function()
    is_attached = true
  end)
  M.wait_for('the event loop', function()
    return is_attached
  end)
end

function M.open(fixture)
  local folder = vim.fn.tempname()
  vim.fn.mkdir(folder)
  assert(vim.uv.fs_copyfile(vim.fs.joinpath(vim.env.FIXTURES, fixture), vim.fs.joinpath(folder, fixture)))
  vim.cmd.edit(vim.fs.joinpath(folder, fixture))
  M.await_server()
end

function M.go_to(text)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search('\\V' .. text, 'cW') > 0, ('%q is not in:\n%s'):format(text, M.text()))
end

-- Waits until the errors and warnings are these, from top to bottom.
function M.expect_findings(expected)
  local function codes()
    local found = vim.diagnostic.get(0, { severity = { min = vim.diagnostic.severity.WARN } })
    table.sort(found, function(a, b)
      return a.lnum < b.lnum or (a.lnum == b.lnum and a.code < b.code)
    end)
    return vim.tbl_map(function(finding)
      return finding.code
    end, found)
  end
  vim.wait(PATIENCE_MS, function()
    return vim.deep_equal(codes(), expected)
  end, 10)
  M.expect_equal(codes(), expected)
end

function M.hover(text)
  M.go_to(text)
  vim.lsp.buf.hover()
  local window = M.wait_for('a hover', function()
    return vim.b.lsp_floating_preview
  end)
  return M.text(vim.api.nvim_win_get_buf(window))
end

function M.await_edit(act)
  local before = vim.b.changedtick
  act()
  M.wait_for('an edit', function()
    return vim.b.changedtick ~= before
  end)
end

function M.quick_fix(text, title)
  M.go_to(text)
  M.await_edit(function()
    vim.lsp.buf.code_action({
      apply = true,
      filter = function(action)
        return action.kind == 'quickfix' and vim.startswith(action.title, title)
      end,
    })
  end)
end

-- The first argument of the next call to `owner[name]`, once `command` has caused one.
function M.intercept(owner, name, command)
  local original, argument = owner[name], nil
  owner[name] = function(first)
    argument = first
  end
  vim.cmd(command)
  local came, outcome = pcall(M.wait_for, 'a call to ' .. name, function()
    return argument
  end)
  owner[name] = original
  return came and outcome or error(outcome)
end

function M.scratch_text(name, part)
  return M.wait_for(('%q in the %s window'):format(part, name), function()
    local buffer = vim.fn.bufnr('grammar-ls://' .. name)
    return vim.fn.bufwinid(buffer) ~= -1 and M.text(buffer):find(part, 1, true) and M.text(buffer)
  end)
end

return M
