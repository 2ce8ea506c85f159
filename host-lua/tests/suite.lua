-- Collects tests and runs them, and has the assertions that they share.

local pm = require "pmachine"

local suite = {}
local tests = {}

---@param name string
---@param body fun()
function suite.test(name, body)
  tests[#tests + 1] = {name = name, body = body}
end

---@return boolean passed
function suite.run()
  local failed = 0
  for _, test in ipairs(tests) do
    local passed, problem = xpcall(test.body, function(cause) return debug.traceback(tostring(cause), 2) end)
    if not passed then
      failed = failed + 1
      print(("FAILED: %s\n%s\n"):format(test.name, problem))
    end
  end
  print(("%d passed, %d failed"):format(#tests - failed, failed))
  return failed == 0
end

local function show(value)
  if type(value) == "string" then return ("%q"):format(value) end
  if type(value) == "number" then return ("%.17g"):format(value) end
  if type(value) ~= "table" then return tostring(value) end
  local parts = {}
  for key, part in pairs(value) do parts[#parts + 1] = show(key) .. " = " .. show(part) end
  table.sort(parts)
  return "{" .. table.concat(parts, ", ") .. "}"
end

---Tables are compared by their content.
function suite.equal(found, expected)
  if show(found) ~= show(expected) then error(("found %s, expected %s"):format(show(found), show(expected)), 2) end
end

---Calls a function that must raise an error with these words in it, and gives the error.
---@param words string
---@param action function
function suite.raises(words, action, ...)
  local succeeded, problem = pcall(action, ...)
  if succeeded then error("no error, expected: " .. words, 2) end
  if not tostring(problem):find(words, 1, true) then error(("raised %s, expected: %s"):format(problem, words), 2) end
  return problem
end

---A machine at the start of a Pascal text.
---@param text string
---@param options? pmachine.MachineOptions
function suite.pascal(text, options)
  return pm.new(pm.compile(text, {name = "test.pas"}), options)
end

---A machine at the start of a P-code text, in stack form.
---@param text string
---@param options? pmachine.MachineOptions
function suite.pcode(text, options)
  return pm.new(pm.compile(text, {lang = "pcode", name = "test.p", optimise = false}), options)
end

---Gives `use` the path of a file that holds `content`, and then removes it.
---@param extension string
---@param content string
---@param use fun(path: string)
function suite.with_file(extension, content, use)
  local stem = os.tmpname()
  local file = assert(io.open(stem .. extension, "wb"))
  assert(file:write(content))
  assert(file:close())
  local succeeded, problem = pcall(use, stem .. extension)
  os.remove(stem .. extension)
  os.remove(stem)
  if not succeeded then error(problem, 0) end
end

---@param path string
---@return string
function suite.content(path)
  local file = assert(io.open(path, "rb"))
  local content = file:read("*a")
  file:close()
  return content
end

---A script with something of each kind.
suite.GATHER = [[
function sample(channel: integer): integer; external;
var total: integer;
function gather(n: integer): integer;
var i: integer;
begin
  for i := 1 to n do total := total + sample(i);
  gather := total
end;
function ratio(n: integer): integer;
begin
  total := 7;
  ratio := 100 div n
end;
procedure outer;
begin
  total := ratio(0)
end;
exports gather, ratio, outer, total;
begin total := 1000 end.]]

---A machine for `GATHER` that has run its main program.
---@param sample? fun(channel: integer): integer By default, it gives the channel.
function suite.gatherer(sample)
  local vm = suite.pascal(suite.GATHER, {imports = {sample = sample or function(channel) return channel end}})
  suite.equal(vm:run(), "done")
  return vm
end

return suite
