-- :GrammarParse [--parser=P] [--show=A,B] [INPUT]
local scratch = require('grammar_ls.scratch')
local server = require('grammar_ls.server')

local M = {}

---@type table<string, string[]>
local OPTIONS = {
  parser = { 'general', 'descent', 'll1', 'lr0', 'slr1', 'lalr1', 'ielr1', 'lr1' },
  show = { 'trace', 'tree', 'ast', 'leftmost', 'rightmost' },
}

--- Only leading options with a known name count, since an input may well start with `--`.
---@param arguments string
---@return table<string, string> options
---@return string input
local function split_options(arguments)
  local options = {}
  while true do
    local name, value, rest = arguments:match('^%-%-(%l+)=(%S*)%s*(.*)$')
    if not OPTIONS[name] then
      return options, arguments
    end
    options[name], arguments = value, rest
  end
end

---@param arguments string
---@param modifiers table
function M.run(arguments, modifiers)
  local buffer = vim.api.nvim_get_current_buf()
  local options, given = split_options(arguments)

  ---@param input string? nil if the prompt was cancelled
  local function parse(input)
    if not input then
      return
    end
    local show = options.show and vim.split(options.show, ',', { trimempty = true })
    local params = { input = input, parser = options.parser, show = show, format = 'text' }
    server.ask(buffer, 'grammar/parse', params, function(result)
      scratch.show('parse', result.output, modifiers)
    end)
  end

  if given == '' then
    vim.ui.input({ prompt = 'Input to parse: ' }, parse)
  else
    parse(given)
  end
end

---@param typed string
---@return string[]
function M.complete(typed)
  local choices = {}
  for name, values in vim.spairs(OPTIONS) do
    local stem = typed:match('^%-%-' .. name .. '=.*,') or ('--%s='):format(name)
    for _, value in ipairs(values) do
      if vim.startswith(stem .. value, typed) then
        table.insert(choices, stem .. value)
      end
    end
  end
  return choices
end

return M
