-- The part of the Lua half that debugs and measures, and its annotations for LuaLS.

local checks, shared = ...

local check, complaint, expect, expect_fuel = checks.check, checks.complaint, checks.expect, checks.fuel
local claim, drive, status, core_of = shared.claim, shared.drive, shared.status, shared.core_of
local Backtrace = shared.Backtrace

---@class pmachine.Program
local Program = shared.Program

---@class pmachine.Machine
local Machine = shared.Machine

---Runs one instruction.
---@return "done"|"step"|"waiting" status
---@return pmachine.Value ...
function Machine:step()
  claim(self)
  return status("step", drive(self, self.core:step()))
end

---A line of the source, or "FILE:LINE".
---@alias pmachine.Line integer|string

---Adds each line of `lines` to `places`, with its file. Gives what is wrong, if anything.
---@param places {[1]: integer, [2]: string?}[]
---@param lines any
---@param file string?
---@param depth integer
---@return string?
local function add_places(places, lines, file, depth)
  if type(lines) == "table" and depth < 2 then
    for key, inner in pairs(lines) do
      local refusal = add_places(places, inner, type(key) == "string" and key or file, depth + 1)
      if refusal then return refusal end
    end
    return nil
  end
  local name, digits = (type(lines) == "string" and lines or ""):match("^(.+):(%d+)$")
  local line = digits and tonumber(digits) or lines
  local refusal = complaint(line, "count", "the line")
  places[#places + 1] = {not refusal and math.min(line, 0xffffffff), name or file}
  return refusal
end

---Runs until it comes to a source line, or to any of several, and pauses before it.
---@param lines pmachine.Line|table Such as `12`, `{12, "meter.pas:40"}` or `{["meter.pas"] = {40, 52}}`.
---@param fuel? integer No limit by default.
---@param file? string The unit or included file of bare lines, by the end of its path. By default the source.
---@return "line"|"done"|"fuel"|"waiting" status
---@return pmachine.Value ...
function Machine:run_to(lines, fuel, file)
  if file ~= nil then expect(file, "string", "the file") end
  local places = {}
  check(nil, add_places(places, lines, file, 0))
  fuel = expect_fuel(fuel)
  claim(self)
  return status("line", drive(self, self.core:run_to(places, fuel)))
end

---The parameters and variables of a frame, by name. The program must not be optimised.
---@param frame? integer Its place in the backtrace; by default 1, the innermost.
---@param task? string Whose backtrace that is; by default that of what is running.
---@return table<string, pmachine.Value>
function Machine:locals(frame, task)
  if task ~= nil then expect(task, "string", "the task") end
  return (check(core_of(self):locals(expect(frame or 1, "count", "the frame"), task)))
end

---The value of a Pascal expression in a frame.
---@param expression string
---@param frame? integer As for `vm:locals`.
---@param task? string
---@return pmachine.Value
function Machine:evaluate(expression, frame, task)
  expect(expression, "string", "the expression")
  if task ~= nil then expect(task, "string", "the task") end
  return (check(core_of(self):evaluate(expression, expect(frame or 1, "count", "the frame"), task)))
end

---The registers, and the line of the next instruction, with its file if the script has several.
---Optimised code keeps neither SP nor EP.
---@return {pc: integer, sp: integer, mp: integer, ep: integer, np: integer, file: string?, line: integer?}
function Machine:registers() return (check(core_of(self):registers())) end

---@return pmachine.Frame[] frames Where the machine is, innermost first.
function Machine:backtrace() return setmetatable(check(core_of(self):backtrace()), Backtrace) end

---@return string? name The task that has the turn, so in an import the one that calls it.
function Machine:task() return (check(core_of(self):task())) end

---@return pmachine.Task[] tasks In the order of their turns.
function Machine:tasks()
  local tasks = check(core_of(self):tasks())
  for _, task in ipairs(tasks) do setmetatable(task.backtrace, Backtrace) end
  return tasks
end

---Reads a cell of STORE.
---@param address integer
---@return integer
function Machine:peek(address) return (check(core_of(self):peek(address))) end

---Writes a cell of STORE.
---@param address integer
---@param value integer
function Machine:poke(address, value) check(core_of(self):poke(address, value)) end

---How often each line has run in all the program's machines. It needs the option `coverage`.
---@return table<string, table<integer, integer>> counts By file, and then by each line that has code.
function Program:coverage() return (check(self.handle:coverage())) end

---The same in the format of LCOV.
---@return string
function Program:lcov() return (check(self.handle:lcov())) end

---@class pmachine.Cost
---@field procedure string
---@field file string
---@field line integer For a whole routine, its first that has code.
---@field instructions integer
---@field fuel integer

---What has run in all the program's machines, the most instructions first. It needs the option `profile`.
---@return {routines: pmachine.Cost[], lines: pmachine.Cost[]}
function Program:profile() return (check(self.handle:profile())) end
