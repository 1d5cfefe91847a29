-- The server's own requests.
local M = {}

---@param message string
function M.complain(message)
  vim.notify('grammar-ls: ' .. message, vim.log.levels.WARN)
end

--- Asks about the grammar in `buffer`. A failure is shown to the user, and `on_result` is then not called.
---@param buffer integer
---@param method 'grammar/report'|'grammar/parse'
---@param params table all but `textDocument`
---@param on_result fun(result: table)
function M.ask(buffer, method, params, on_result)
  local client = vim.lsp.get_clients({ bufnr = buffer, name = 'grammar_ls' })[1]
  if not client then
    return M.complain('not attached to this buffer; see :checkhealth grammar_ls')
  end
  local document = { textDocument = vim.lsp.util.make_text_document_params(buffer) }
  client:request(method, vim.tbl_extend('error', params, document), function(failure, result)
    if failure and failure.code == vim.lsp.protocol.ErrorCodes.ContentModified then
      M.ask(buffer, method, params, on_result)
    elseif failure then
      M.complain(failure.message)
    elseif result then
      on_result(result)
    end
  end, buffer)
end

return M
