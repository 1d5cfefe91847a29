-- :checkhealth grammar_ls
local M = {}

local VERSION_TIMEOUT_MS = 5000

--- What the older `require('lspconfig').grammar_ls.setup({})` was given, if it was called.
---@return table?
local function lspconfig_setup()
  local configs = package.loaded['lspconfig.configs']
  return configs and vim.tbl_get(configs, 'grammar_ls', 'manager', 'config')
end

---@param program string
local function check_binary(program)
  if vim.fn.executable(program) == 0 then
    return vim.health.error(('`%s` was not found'):format(program), {
      'Install it as the README of grammar-ls says, or',
      "name the binary: vim.lsp.config('grammar_ls', { cmd = { '/path/to/grammar-ls' } })",
    })
  end
  local path = vim.fn.exepath(program)
  local run = vim.system({ path, '--version' }, { text = true }):wait(VERSION_TIMEOUT_MS)
  if run.code == 0 then
    vim.health.ok(('%s at %s'):format(vim.trim(run.stdout), path))
  else
    vim.health.error(('`%s --version` failed with status %d'):format(path, run.code), run.stderr)
  end
end

---@param filetypes string[]
local function check_detection(filetypes)
  for _, name in ipairs({ 'a.grammar', 'a.bnf', 'a.ebnf', 'a.abnf', 'a.gbnf', 'a.yy', 'a.g4' }) do
    local filetype = vim.filetype.match({ filename = name })
    if not vim.list_contains(filetypes, filetype) then
      return vim.health.warn(
        ('`%s` gets the filetype `%s`, to which the server does not attach'):format(name, filetype or ''),
        "Add it: vim.lsp.config('grammar_ls', { filetypes = { … } })"
      )
    end
  end
  vim.health.ok('Grammar files are detected')
end

function M.check()
  vim.health.start('grammar-ls')
  if vim.fn.has('nvim-0.11') == 0 then
    return vim.health.error('This plugin needs Neovim 0.11 or later')
  end
  local older_setup = lspconfig_setup()
  local config = older_setup or vim.lsp.config.grammar_ls
  if type(config.cmd) == 'table' then
    check_binary(config.cmd[1])
  end
  check_detection(config.filetypes)
  -- vim.lsp.is_enabled() came with 0.11.2.
  if older_setup or (vim.lsp.is_enabled and vim.lsp.is_enabled('grammar_ls')) then
    vim.health.ok('The server is enabled')
  elseif vim.lsp.is_enabled then
    vim.health.warn('The server is not enabled', "Add vim.lsp.enable('grammar_ls') to your configuration")
  end
  vim.health.info(('Running servers: %d'):format(#vim.lsp.get_clients({ name = 'grammar_ls' })))
end

return M
