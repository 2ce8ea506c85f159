-- Runs the command's script with the imports of a Lua file. It returns an exit status; or nil for a trap; or nil, a
-- message, and whether that is of an error in an import.

local pm, shared, terms = ...

---So many polls in a row in which nothing moves are a deadlock.
local MOST_IDLE_POLLS = 1000000

local stdout, stderr, traceback = io.stdout, io.stderr, debug.traceback

---Gives a value of the Rust half, or raises its refusal.
local function must(value, refusal)
  if refusal then error(refusal, 0) end
  return value
end

-- What Lua writes goes the way of the script's output, and so keeps its order.
local methods = getmetatable(stdout).__index
local write = methods.write

---@param file file*
---@param ... string|number
function methods.write(file, ...)
  if file ~= stdout and file ~= stderr then return write(file, ...) end
  local pieces = table.pack(...)
  for index = 1, pieces.n do
    local kind = type(pieces[index])
    if kind ~= "string" and kind ~= "number" then
      error(("bad argument #%d to 'write' (string expected, got %s)"):format(index, kind), 2)
    end
  end
  must(terms.write(table.concat(pieces), file == stderr, true))
  return file
end

rawset(io, "write", function(...) return io.output():write(...) end)

rawset(_G, "print", function(...)
  local pieces = table.pack(...)
  for index = 1, pieces.n do pieces[index] = tostring(pieces[index]) end
  stdout:write(table.concat(pieces, "\t"), "\n")
end)

if terms.is_detached then
  rawset(io, "stdin", io.input(io.tmpfile()))
  rawset(os, "execute", function(command)
    if command == nil then return true end
    local pipe = assert(io.popen(command))
    stdout:write(pipe:read("a"))
    return pipe:close()
  end)
end

-- The command has counts to write before it ends.
local Exit = {}
rawset(os, "exit", function(status)
  status = (status == nil or status == true) and 0 or math.tointeger(status) or 1
  error(setmetatable({status = status}, Exit), 0)
end)

_G.arg = {[0] = terms.path}
local folder = terms.path:match("^(.*[/\\])")
if folder and not folder:find("[;?]") then package.path = folder .. "?.lua;" .. package.path end

---@type pmachine.Machine?
local vm

---@param message string
local function refuse(message) error({refusal = terms.path .. ": " .. message}, 0) end

---Gives the tasks their turns until all have ended.
---@return boolean has_ended False if they never will.
local function run_tasks()
  local idle = 0
  while idle < MOST_IDLE_POLLS do
    if vm:poll() == "done" then return true end
    idle = must(terms.has_moved(vm.core)) and 0 or idle + 1
  end
  return not must(terms.give_up(vm.core))
end

---@return integer? status
local function simulate()
  local chunk, problem = loadfile(terms.path)
  if not chunk then error({refusal = problem}, 0) end
  local imports, drive = chunk()
  if type(imports) ~= "table" then refuse("it must return a table of imports, not " .. type(imports)) end
  if drive ~= nil and type(drive) ~= "function" then
    refuse("what it returns after the imports must be a function of the machine, not " .. type(drive))
  end
  local program = shared.new_program(terms.handle)
  local _, missing = shared.link(program, imports, "its table")
  if missing then refuse(missing .. "; `--host` needs a function for each") end
  vm = pm.new(program, {
    imports = imports,
    store = terms.store,
    files = terms.files,
    input = function() return must(terms.read()) end,
    output = function(text) must(terms.write(text)) end,
  })
  must(terms.admit(vm.core))
  if not drive then return run_tasks() and 0 or nil end
  vm:run()
  drive(vm)
  return 0
end

---@return {status: integer?, refusal: string?, is_from_import: boolean?}
local function describe(problem)
  local meta = getmetatable(problem)
  if meta == Exit or meta == nil and type(problem) == "table" and type(problem.refusal) == "string" then
    return problem
  elseif meta == shared.Trap then
    return {}
  elseif vm and vm.failure == problem and problem ~= nil then
    return {refusal = tostring(problem), is_from_import = true}
  end
  -- Only the user's own frames mean anything to the user.
  local frames = {}
  for line in traceback("", 2):gmatch("\n\t([^\n]*)") do
    if not line:find("^pmachine[: ]") and not line:find("^%[C%]") then frames[#frames + 1] = "\n  " .. line end
  end
  return {refusal = tostring(problem) .. (#frames > 1 and "\nLua's backtrace:" .. table.concat(frames) or "")}
end

local has_returned, ending = xpcall(simulate, describe)
if has_returned then ending = {status = ending} end
if type(ending) ~= "table" then ending = {refusal = tostring(ending)} end
if vm then
  local _, refusal = terms.dismiss(vm.core)
  if refusal and ending.status == 0 then return nil, refusal end
end
return ending.status, ending.refusal, ending.is_from_import
