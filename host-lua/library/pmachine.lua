-- The Lua half of the module, which is built into it, and its annotations for LuaLS.
-- It checks arguments, and calls imports, readers and writers for the Rust half, which it is given.

local native, checks = ...

local check, complaint, expect = checks.check, checks.complaint, checks.expect
local expect_fuel, expect_options = checks.fuel, checks.options
local events = native.events
local RESULT, DONE, RESULTS, FUEL = events.RESULT, events.DONE, events.RESULTS, events.FUEL
local OUTPUT, INPUT, TRAP, DECLINED = events.OUTPUT, events.INPUT, events.TRAP, events.DECLINED
local WAITING, PENDING = events.WAITING, events.PENDING
local DEFAULT_OUTPUT_LIMIT = 16 * 1024 * 1024

local error, pcall, running = error, pcall, coroutine.running
local unpack = table.unpack or unpack

---@class pmachine
---@field version string
---@field pending table What an import returns to be asked again later.
local pm = {version = native.version}

local pending = setmetatable({}, {__tostring = function() return "pm.pending" end})
pm.pending = pending

---An `int64` or `qword` that this Lua has no exact number for is a string of its decimal digits, in both directions.
---@alias pmachine.Value integer|number|boolean|string|table

---@class pmachine.CompileOptions
---@field lang? string The language, as `--lang` names it. By default the extension says, or else it is Pascal.
---@field dialect? string Whose P-code it is, as `--dialect` names it. By default the text says.
---@field name? string The file name that messages give to a text.
---@field std? "iso" Only standard Pascal, as `--std iso`.
---@field optimise? boolean False keeps the book's stack code, as `-O0` does.
---@field strip? boolean Leaves out lines and names.
---@field machine? integer 1 builds for the machine of release 1, as `--machine 1` does.
---@field check? boolean Traps on the mistakes that a chip lets pass, as `--check` does.
---@field coverage? boolean Counts lines for `program:coverage()`. The code is then not optimised.
---@field profile? boolean Counts instructions and fuel for `program:profile()`.
---@field paths? string|string[] Folders with Pascal units and included files, as `-I` gives. A text has no others.
local COMPILE_OPTIONS = {
  lang = "string",
  dialect = "string",
  name = "string",
  std = "string",
  optimise = "boolean",
  strip = "boolean",
  machine = "count",
  check = "boolean",
  coverage = "boolean",
  profile = "boolean",
  paths = "string or table",
}

---@class pmachine.MachineOptions
---@field store? integer The cells of STORE. By default the program's bound, or 1,048,576 if it has none.
---@field imports? table<string, function> By name, in any letter case.
---@field input? string|file*|fun(): string? All of it, or a reader that gives the next piece, and nil at the end.
---@field output? file*|fun(text: string) A writer. Without one, output is kept for `vm:output()`.
---@field output_limit? integer The most bytes that are kept; 16 MiB by default.
---@field files? string[] The paths for a Pascal program's parameters, in order. Its other files are temporary.
local MACHINE_OPTIONS = {
  store = "count",
  imports = "table",
  input = "string, function, table or userdata",
  output = "function, table or userdata",
  output_limit = "count",
  files = "table",
}

---The first argument of `vm:call`, when it is a table.
local CALL_OPTIONS = {"string", name = "string", fuel = "number"}

---@class pmachine.Member
---@field name string
---@field kind "function"|"variable"
---@field type string Its signature or type, as P-code writes it.

---@class pmachine.Frame
---@field procedure string
---@field file string
---@field line integer

---@class pmachine.Task
---@field name string
---@field state "ready"|"running"|"waiting"|"ended"
---@field import string? The import that it waits for.
---@field backtrace pmachine.Frame[] Innermost first.

---@class pmachine.Trap
---@field kind string Such as "range" or "overflow".
---@field message string
---@field file string
---@field line integer? Nil if the image is stripped.
---@field backtrace pmachine.Frame[] Innermost first.
---@field task string? The task that trapped, if one did.
---@field package text string
local Trap = {}

local function concatenate(left, right)
  return tostring(left) .. tostring(right)
end

Trap.__concat = concatenate
function Trap:__tostring()
  return self.text
end

local Backtrace = {__concat = concatenate}
function Backtrace:__tostring()
  local lines = {}
  for index, frame in ipairs(self) do
    lines[index] = ("in %s at %s:%d"):format(frame.procedure, frame.file, frame.line)
  end
  return table.concat(lines, "\n")
end

local function as_trap(trap)
  setmetatable(trap.backtrace, Backtrace)
  return setmetatable(trap, Trap)
end

---A compiled script. Any number of machines can share it.
---@class pmachine.Program
---@field package handle any
---@field package names table<integer, string> The name of each import that Lua serves.
---@field package arities table<integer, integer> The parameters of each import that needs no table for them.
---@field package functions table<string, integer> The index of each exported function.
local Program = {}
Program.__index = Program

function Program:__tostring()
  return "pmachine program: " .. self.handle:name()
end

local function new_program(handle, message)
  if message then error(message, 0) end
  local names, arities, functions = {}, {}, {}
  for number, link in pairs(handle:links()) do
    names[number], arities[number] = link.name, link.arity
  end
  for number, export in ipairs(handle:exports()) do
    if export.kind == "function" then
      functions[export.name] = number - 1
      functions[export.name:lower()] = functions[export.name:lower()] or number - 1
    end
  end
  return setmetatable({handle = handle, names = names, arities = arities, functions = functions}, Program)
end

---Opens a source file or an image. An error has the message of the command line.
---@param path string
---@param options? pmachine.CompileOptions
---@return pmachine.Program
function pm.open(path, options)
  return new_program(native.open(expect(path, "string", "the path"), expect_options(options, COMPILE_OPTIONS)))
end

---Compiles a text.
---@param text string
---@param options? pmachine.CompileOptions
---@return pmachine.Program
function pm.compile(text, options)
  options = expect_options(options, COMPILE_OPTIONS)
  return new_program(native.compile(expect(text, "string", "the source"), options.name or "<string>", options))
end

---Loads the bytes of an image.
---@param bytes string
---@return pmachine.Program
function pm.from_bytes(bytes)
  return new_program(native.from_bytes(expect(bytes, "string", "the image")))
end

---@return string image
function Program:bytes() return (check(self.handle:bytes())) end

---@return pmachine.Member[]
function Program:imports() return self.handle:imports() end

---@return pmachine.Member[]
function Program:exports() return self.handle:exports() end

---The most cells of STORE that a run can need, or nil and why that is not known.
---@return integer? cells
---@return string? reason
function Program:store_bound()
  local cells, reason = self.handle:store_bound()
  if cells then return cells end
  return nil, reason
end

---@return string listing
function Program:disassemble() return self.handle:disassemble() end

---A program, and the STORE that it runs in.
---@class pmachine.Machine
---@field package core any
---@field package program pmachine.Program
---@field package ready table<string, function>|false `entries`, if a call needs no other check.
---@field package imports function[]
---@field package entries table<string, function> The quick path of each export that was called.
---@field package answer function
---@field package recall function
---@field package reader fun(): string?
---@field package writer fun(text: string)?
---@field package hold thread|boolean Who is serving it: a coroutine, or true for LuaJIT's main one.
---@field package turn integer Changes when a run that is being served is dropped.
---@field package failure any The error with which Lua last ended a run.
---@field package fresh boolean False once the main program is known to have begun.
local Machine = {}
Machine.__index = Machine

function Machine:__tostring()
  return "pmachine machine: " .. self.program.handle:name()
end

local function find_import(given, name)
  local found = given[name]
  for key, candidate in pairs(found == nil and given or {}) do
    if type(key) == "string" and key:lower() == name:lower() then found = candidate end
  end
  local meta = getmetatable(found)
  if type(found) == "function" or type(meta) == "table" and meta.__call then return found end
  return nil, found ~= nil and complaint(found, "function", "the import `" .. name .. "`") or nil
end

---The functions for a program's imports, by their numbers; or nil, and a message that lists all that are missing.
---@param program pmachine.Program
---@param given table<string, function>
---@param owner string What the message calls `given`.
---@return function[]?, string?
local function link_imports(program, given, owner)
  local imports, missing = {}, {}
  for number, name in pairs(program.names) do
    local found, refusal = find_import(given, name)
    if refusal then return nil, refusal end
    imports[number] = found
    missing[#missing + 1] = not found and "`" .. name .. "`" or nil
  end
  if #missing == 0 then return imports end
  table.sort(missing)
  local last = table.remove(missing)
  local all = #missing == 0 and last or table.concat(missing, ", ") .. " and " .. last
  return nil, ("the script imports %s, which %s does not have"):format(all, owner)
end

local function no_more() end

---Makes a machine at the start of a program. A missing import is an error.
---@param program pmachine.Program
---@param options? pmachine.MachineOptions
---@return pmachine.Machine
function pm.new(program, options)
  if getmetatable(program) ~= Program then
    error("pm.new needs a program from pm.open, pm.compile or pm.from_bytes, not a " .. type(program), 2)
  end
  options = expect_options(options, MACHINE_OPTIONS)
  local imports = check(link_imports(program, options.imports or {}, "`imports`"))
  local input, output = options.input, options.output
  local limit = not output and (options.output_limit or DEFAULT_OUTPUT_LIMIT) or nil
  local files = options.files or {}
  local position = 0
  for _, path in pairs(files) do
    position = position + 1
    expect(path, "string", "each of `files`")
    if files[position] == nil then error("the option `files` must be a sequence of paths, from 1", 2) end
  end
  local core = check(native.new(program.handle, options.store, limit, files))
  -- The collector cannot see STORE, so it is told.
  if collectgarbage("isrunning") then collectgarbage("step", math.floor(core:size() / 256) + 1) end

  local reader, writer = input, output
  if input == nil or type(input) == "string" then
    core:feed(input or "")
    reader = no_more
  elseif type(input) ~= "function" then
    reader = function()
      local line, failure = input:read("*L")
      return line or failure and error("cannot read the input: " .. failure, 0)
    end
  end
  if output and type(output) ~= "function" then
    writer = function(text)
      local written, failure = output:write(text)
      if not written and failure then error("cannot write the output: " .. failure, 0) end
    end
  end
  local answer, recall = core:quick_path()
  return setmetatable({
    core = core, program = program, imports = imports, reader = reader, writer = writer,
    entries = {}, answer = answer, recall = recall,
    ready = false, hold = false, turn = 0, fresh = true,
  }, Machine)
end

local NO_COLON = "call a machine's methods with a colon, as in vm:run()"
local DROPPED = "the run was abandoned, reset or restored while it waited for Lua"

---Serves imports and streams, from this pause until one that ends the run or is for the user.
---@param self pmachine.Machine
local function serve(self, code, word)
  local core, imports, arities, answer, turn = self.core, self.imports, self.program.arities, self.answer, self.turn
  while true do
    local arity = arities[code]
    if arity then
      local result
      if arity == 1 then result = imports[code](word)
      elseif arity == 0 then result = imports[code]()
      else
        local _, _, b, c, d = self.recall()
        if arity == 2 then result = imports[code](word, b)
        elseif arity == 3 then result = imports[code](word, b, c)
        else result = imports[code](word, b, c, d)
        end
      end
      if self.turn ~= turn then error(DROPPED, 0) end
      if result == pending then
        code, word = core:defer()
      else
        code, word = answer(result)
        if code < 0 and code == DECLINED then code, word = core:answer({result}, {}) end
      end
    elseif not code then
      error(word, 0)
    elseif code > 0 then
      local arguments = check(core:arguments())
      local returned = {imports[code](unpack(arguments))}
      if self.turn ~= turn then error(DROPPED, 0) end
      if returned[1] == pending then code, word = core:defer()
      else code, word = core:answer(returned, arguments)
      end
    elseif code == OUTPUT or code == INPUT then
      local piece
      if code == OUTPUT then self.writer((core:output())) else piece = self.reader() or "" end
      if self.turn ~= turn then error(DROPPED, 0) end
      if piece then core:feed(expect(piece, "string", "what the reader returns")) end
      code, word = core:proceed()
    else
      return code, word
    end
  end
end

---Carries a run on from a pause, until one that is for the user. It raises traps, refusals and errors.
---@param self pmachine.Machine
local function drive(self, code, value)
  if not code then error(value, 3) end
  if code > 0 or code == OUTPUT or code == INPUT then
    local turn, ready, served = self.turn, self.ready
    self.hold, self.ready = running() or true, false
    served, code, value = pcall(serve, self, code, value)
    if self.turn == turn then
      self.hold, self.ready = false, ready
      if not served then
        self.failure = code
        self.core:fail(code)
      end
    end
    if not served then error(code, 0) end
  end
  if code == TRAP then error(as_trap(check(self.core:trap()))) end
  if code ~= RESULTS then return code, value end
  local values, refusal = self.core:results()
  return code, values or error(refusal, 3)
end

---@param self pmachine.Machine
local function drop_run(self)
  self.hold, self.ready, self.turn, self.fresh = false, false, self.turn + 1, true
end

---Refuses to run a machine that waits for Lua, unless the coroutine that it waited for is dead.
---Tells whether the main program is yet to begin.
---@param self pmachine.Machine
local function claim(self)
  if getmetatable(self) ~= Machine then error(NO_COLON, 3) end
  local hold = self.hold
  if hold and (hold == true or coroutine.status(hold) ~= "dead") then
    error("the machine is already running: it waits for one of its own imports, or its reader or writer", 3)
  elseif hold then
    self:abandon()
  end
  self.fresh = self.fresh and self.core:is_fresh()
  self.ready = not self.fresh and self.entries
  return self.fresh
end

local function status(paused, code, value)
  if code == RESULT then return "done", value end
  if code == DONE or code == RESULTS then return "done", unpack(value or {}) end
  if code == WAITING or code == PENDING then return "waiting" end
  return code == FUEL and "fuel" or paused
end

---Runs the main program, or the call in progress. After "done" come the results of a call.
---@param fuel? integer No limit by default.
---@return "done"|"fuel"|"waiting" status "waiting" if an import returned `pm.pending`.
---@return pmachine.Value ...
function Machine:run(fuel)
  fuel = expect_fuel(fuel)
  claim(self)
  return status(nil, drive(self, self.core:run(fuel)))
end

---Runs the main program or the call in progress, and then the tasks, until all have ended or all are waiting.
---@param fuel? integer No limit by default.
---@return "done"|"waiting"|"fuel" status
function Machine:poll(fuel)
  fuel = expect_fuel(fuel)
  claim(self)
  return status(nil, drive(self, self.core:poll(fuel)))
end

---@param self pmachine.Machine
local function find_function(self, name)
  if getmetatable(self) ~= Machine then error(NO_COLON, 3) end
  local functions = self.program.functions
  local index = functions[name] or type(name) == "string" and functions[name:lower()]
  return index or error(("the script does not export a procedure or function `%s`"):format(tostring(name)), 3)
end

---Begins a call of an export, for `vm:run` to carry out. If the main program has not begun, it runs first.
---@param name string
---@param ... pmachine.Value
function Machine:start(name, ...)
  local index = find_function(self, name)
  if claim(self) then self:run() end
  check(self.core:start(index, ...))
end

---The results of a call. Tables that were given for `var` parameters are brought up to date.
local function results(values, ...)
  for position, value in pairs(values.arguments) do
    local given = select(position, ...)
    for key, part in pairs(type(given) == "table" and type(value) == "table" and value or {}) do
      given[key] = part
    end
  end
  return unpack(values)
end

---@param self pmachine.Machine
local function call_with_fuel(self, terms, ...)
  expect_options(terms, CALL_OPTIONS)
  local index, fuel = find_function(self, terms.name or terms[1]), expect_fuel(terms.fuel)
  local code, value = DONE, nil
  if claim(self) then code = drive(self, self.core:run(fuel)) end
  if code ~= FUEL and code ~= PENDING then
    check(self.core:start(index, ...))
    code, value = drive(self, self.core:run(fuel))
  end
  if code == FUEL then drive(self, self.core:starve(fuel)) end
  if code == PENDING then drive(self, self.core:refuse_to_wait()) end
  if code == RESULT then return value elseif value then return results(value, ...) end
end

---Calls an export, and gives its result and then its `var` arguments. If the main program has not begun,
---it runs first. With `{name, fuel = n}` for the name, running out of fuel abandons the call as a trap.
---@param name string|{[1]: string, fuel: integer}
---@param ... pmachine.Value
---@return pmachine.Value ...
function Machine:call(name, ...)
  local ready = self.ready
  local entry = ready and ready[name]
  if not entry then
    if type(name) == "table" then return call_with_fuel(self, name, ...) end
    local index = find_function(self, name)
    if claim(self) then self:run() end
    entry = self.entries[name] or self.core:entry(index)
    self.entries[name] = entry
  end
  local value = entry(...)
  if value then return value elseif value == false then return end
  local code
  code, value = self.recall()
  if code == DECLINED then
    check(self.core:start(find_function(self, name), ...))
    code, value = self.core:run()
  end
  code, value = drive(self, code, value)
  if code == PENDING then drive(self, self.core:refuse_to_wait()) end
  if code == RESULT then return value elseif value then return results(value, ...) end
end

---@param self pmachine.Machine
local function core_of(self)
  return getmetatable(self) == Machine and self.core or error(NO_COLON, 3)
end

---Drops the main program or the call in progress. The script's variables stay as they are.
function Machine:abandon()
  check(core_of(self):abandon())
  drop_run(self)
end

---Goes back to the start of the main program, with STORE all zeros.
function Machine:reset()
  check(core_of(self):reset())
  drop_run(self)
end

---Reads an exported variable, or a part of one.
---@param path string Such as "total", "week[2].start" or "grid[1, 2]", with the script's own indices.
---@return pmachine.Value
function Machine:get(path) return (check(core_of(self):get(expect(path, "string", "the name")))) end

---Writes an exported variable, or a part of one: wholly, or not at all.
---@param path string As for `vm:get`.
---@param value pmachine.Value
function Machine:set(path, value) check(core_of(self):set(expect(path, "string", "the name"), value)) end

---Takes what the script has written since this was last called.
---@return string
function Machine:output() return (check(core_of(self):output())) end

---Saves the machine, at any pause. Its input, kept output and open files are not saved.
---@return string
function Machine:snapshot() return (check(core_of(self):snapshot())) end

---Resumes from a snapshot of the same program. One that is refused leaves the machine as it was.
---@param snapshot string
function Machine:restore(snapshot)
  check(core_of(self):restore(expect(snapshot, "string", "the snapshot")))
  drop_run(self)
end

---@return integer fuel Since the start of the main program.
function Machine:fuel_used() return (check(core_of(self):fuel_used())) end

-- The second value is for the rest of the Lua half.
return pm, {
  Program = Program, Machine = Machine, Trap = Trap, Backtrace = Backtrace, COMPILE_OPTIONS = COMPILE_OPTIONS,
  as_trap = as_trap, new_program = new_program, link = link_imports,
  claim = claim, drive = drive, status = status, core_of = core_of,
}
