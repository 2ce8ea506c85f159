-- Sets `arg`, runs the script, and reports its error. It is given the script's position among the
-- words of the command, and then those words. It returns whether the script succeeded.

local position = ...
local arguments = {}
for index, word in ipairs({select(2, ...)}) do
  arguments[index - 1 - position] = word
end
_G.arg = arguments

local traceback, stderr, stdout = debug.traceback, io.stderr, io.stdout

---@param problem any
---@return string
local function describe(problem)
  if type(problem) == "string" or type(problem) == "number" then
    return traceback(tostring(problem), 2)
  end
  local meta = debug.getmetatable(problem)
  if meta and meta.__tostring then
    return traceback(tostring(problem), 2)
  end
  return traceback(("(error object is a %s value)"):format(type(problem)), 2)
end

local chunk, problem = loadfile(arguments[0] ~= "-" and arguments[0] or nil)
local succeeded = false
if chunk then
  succeeded, problem = xpcall(chunk, describe, table.unpack(arguments))
end
if not succeeded then
  pcall(stdout.flush, stdout)
  -- The last two frames of a traceback are this file's, and mean nothing to the script's author.
  local report = tostring(problem):gsub("\n\t%[C%]: in [^\n]*\n\tpmachine lua:[^\n]*$", "")
  stderr:write("pmachine: ", report, "\n")
end
return succeeded
