-- An author's session in Neovim, on the files of desk.py. It prints what it saw, as JSON.
local seen = {}
local buffer = vim.api.nvim_get_current_buf()

local function line_with(text)
  for number, line in ipairs(vim.api.nvim_buf_get_lines(buffer, 0, -1, true)) do
    local byte = line:find(text, 1, true)
    if byte then return number, byte - 1, line end
  end
  error("no line has " .. text)
end

local function replace(old, new)
  local number, byte = line_with(old)
  vim.api.nvim_buf_set_text(buffer, number - 1, byte, number - 1, byte + #old, { new })
end

vim.lsp.handlers["window/showMessage"] = function(_, said) seen.fault = said.message end

local function session()
  local id = vim.lsp.start_client({ cmd = { vim.env.PYTHON, "-m", "rulesdsl", "lsp" }, root_dir = vim.fn.getcwd() })
  vim.lsp.buf_attach_client(buffer, id)
  local client = vim.lsp.get_client_by_id(id)
  assert(vim.wait(60000, function() return client.initialized end), "the server did not start")

  local function ask(method, text, more)
    local number, byte = line_with(text)
    vim.api.nvim_win_set_cursor(0, { number, byte })
    local params = vim.lsp.util.make_position_params(0, client.offset_encoding)
    params.range = { start = params.position, ["end"] = params.position }
    local answers = vim.lsp.buf_request_sync(buffer, "textDocument/" .. method, vim.tbl_extend("force", params, more or {}), 60000)
    return answers[id].result, answers[id].error or answers[id].err
  end

  local function wait_for_problems(count)
    assert(vim.wait(60000, function() return #vim.diagnostic.get(buffer) == count end), "not " .. count .. " problems")
  end

  replace("min_amount", "min_amont")
  wait_for_problems(1)
  local problem = vim.diagnostic.get(buffer)[1]
  seen.underlined = select(3, line_with("min_amont")):sub(problem.col + 1, problem.end_col)
  local fixes = ask("codeAction", "min_amont", { context = { diagnostics = {} } })
  vim.lsp.util.apply_workspace_edit(fixes[1].edit, client.offset_encoding)
  wait_for_problems(0)

  seen.hover = ask("hover", "min_amount").contents.value
  seen.offered = vim.tbl_map(function(item) return item.label end, ask("completion", "cost of large"))
  seen.definition = vim.uri_to_fname(ask("definition", "min_amount")[1].uri)
  seen.references = #ask("references", "min_amount", { context = { includeDeclaration = false } })
  seen.outline = vim.tbl_map(function(symbol) return symbol.name end, ask("documentSymbol", "sets:"))
  seen.refusal = select(2, ask("rename", "trades", { newName = "deals" })).message
  vim.lsp.util.apply_workspace_edit(ask("rename", "min_amount", { newName = "最低額" }), client.offset_encoding)
  vim.cmd("silent wall")
end

local finished, fault = pcall(session)
if not finished then seen.fault = fault end
io.stdout:write(vim.fn.json_encode(seen))
vim.cmd("qall!")
