-- :GrammarReport [text|html]
local scratch = require('grammar_ls.scratch')
local server = require('grammar_ls.server')

local M = {}

local FORMATS = { 'text', 'html' }

--- The cache, unlike Neovim's temporary folder, outlasts the editor, so the browser can reload the page.
---@param page string
---@param source string the grammar's path
local function open_in_browser(page, source)
  local folder = vim.fs.joinpath(vim.fn.stdpath('cache'), 'grammar-ls')
  local path = vim.fs.joinpath(folder, vim.fn.sha256(source):sub(1, 16) .. '.html')
  vim.fn.mkdir(folder, 'p')
  vim.fn.writefile(vim.split(page, '\n'), path)
  local _, failure = vim.ui.open(path)
  if failure then
    server.complain(('the report is in %s, but no browser opens it: %s'):format(path, failure))
  end
end

---@param argument string
---@param modifiers table
function M.show(argument, modifiers)
  local format = argument == '' and 'text' or vim.trim(argument)
  if not vim.list_contains(FORMATS, format) then
    return server.complain(('`%s` is not a format: use text or html'):format(format))
  end
  local buffer = vim.api.nvim_get_current_buf()
  local source = vim.api.nvim_buf_get_name(buffer)
  server.ask(buffer, 'grammar/report', { format = format }, function(report)
    if format == 'html' then
      open_in_browser(report.text, source)
    else
      scratch.show('report', report.text, modifiers)
    end
  end)
end

---@param typed string
---@return string[]
function M.complete(typed)
  return vim.tbl_filter(function(format)
    return vim.startswith(format, typed)
  end, FORMATS)
end

return M
