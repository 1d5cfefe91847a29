-- Read-only windows for the server's answers.
local M = {}

---@type table<string, integer>
local buffers = {}

---@param name string
---@return integer
local function buffer_named(name)
  if not (buffers[name] and vim.api.nvim_buf_is_valid(buffers[name])) then
    local buffer = vim.api.nvim_create_buf(false, true)
    vim.api.nvim_buf_set_name(buffer, 'grammar-ls://' .. name)
    vim.bo[buffer].bufhidden = 'wipe'
    vim.keymap.set('n', 'q', '<Cmd>close<CR>', { buffer = buffer, nowait = true })
    buffers[name] = buffer
  end
  return buffers[name]
end

--- Shows `text` in a split, or in the one that has this name already. The cursor stays in the grammar.
---@param name string
---@param text string
---@param modifiers table the command's `smods`, such as `:vertical`
function M.show(name, text, modifiers)
  local buffer = buffer_named(name)
  vim.bo[buffer].modifiable = true
  vim.api.nvim_buf_set_lines(buffer, 0, -1, true, vim.split(text, '\n', { trimempty = true }))
  vim.bo[buffer].modifiable = false
  if vim.fn.bufwinid(buffer) == -1 then
    local origin = vim.api.nvim_get_current_win()
    vim.cmd.sbuffer({ count = buffer, mods = modifiers })
    vim.wo[0][0].wrap = false
    vim.api.nvim_set_current_win(origin)
  end
end

return M
