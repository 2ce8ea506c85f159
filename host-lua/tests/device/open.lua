-- Against a simulated device that obeys anyone. Its port is the argument.

package.path = "host-lua/tests/?.lua;" .. package.path
local pm, suite = require "pmachine", require "suite"
local test, equal, raises = suite.test, suite.equal, suite.raises

local port = arg[1]
local device = pm.device(port)

local KINDS = [[
  var i: integer; u: cardinal; small: 1..5; r: real; b: boolean; c: char; mode: (off, eco, boost); late: eco..boost;
      s: string[5]; code: packed array[1..3] of char; big: int64; huge: qword; d: double;
      grid: array[0..1, 1..2] of byte; week: array[1..2] of record start: 0..23 end;
  procedure tick; begin end;
  exports tick, i, u, small, r, b, c, mode, late, s, code, big, huge, d, grid, week;
  begin end.]]

local TRAPS = [[
  var n: integer;
  function ratio: integer;
  begin ratio := 100 div n end;
  procedure tick;
  begin n := ratio end;
  exports tick;
  begin end.]]

test("the status is a table", function()
  local status = device:status()
  assert(status.script:find("^" .. ("%x"):rep(8) .. "$") and status.bytes > 0 and status.slot_bytes > status.bytes)
  status.script, status.bytes, status.slot_bytes = nil, nil, nil
  equal(status, {
    state = "running", last_upload = "none", store_cells = 256, needs_key = "never", crashes = 0, fell_back = false,
    variables = {number = 0, level = 5, title = ""}, stored = {},
  })
  equal({device:crash(), tostring(device)}, {nil, "pmachine device: " .. port})
end)

test("a value is stored unless it is temporary, and a new script may drop it", function()
  local built_in = device:status().script
  device:set("level", 7)
  device:set("number", 8, {temporary = true})
  equal({device:get("number"), device:status().stored}, {8, {{name = "level", value = 7, dropped = false}}})
  local new = device:upload(pm.compile(KINDS))
  equal({new.slot, new.dropped}, {0, {{name = "level", value = 7, dropped = true}}})
  local status = device:status()
  equal({status.script, status.bytes, status.slot, status.last_upload}, {new.script, new.bytes, 0, "confirmed"})
  suite.with_file(".txt", KINDS, function(path) equal(device:upload(path, {lang = "pascal"}).script, new.script) end)
  equal(device:revert().slot, 0)
  local back = device:revert {built_in = true}
  equal({back.script, back.slot, back.dropped, device:get("level"), device:get("number")}, {built_in, nil, {}, 7, 0})
  device:unset("level")
  equal(device:status().stored, {})
end)

test("a device and a machine take and give the same values, and refuse the same", function()
  local program = pm.compile(KINDS)
  local vm = pm.new(program)
  vm:run()
  device:upload(program)
  local number_type = rawget(math, "type") or type
  local function same(path)
    local found, expected = device:get(path), vm:get(path)
    equal({path, found}, {path, expected})
    if type(found) == "number" then equal(number_type(found), number_type(expected)) end
  end
  for _, case in ipairs {
    {"i", -2147483648}, {"I", 3.0}, {"u", 4294967295}, {"r", 0.1}, {"r", 2}, {"b", true}, {"b", false}, {"c", "\255"},
    {"mode", "ECO"}, {"mode", 2}, {"late", "boost"}, {"s", "a\0\200"}, {"s", ""}, {"code", "abc"}, {"code[2]", "x"},
    {"big", "-9223372036854775808"}, {"big", 5000000000}, {"huge", "18446744073709551615"}, {"huge", 7},
    {"d", 0.1 + 0.2}, {"d", -1e300}, {"d", 3}, {"grid[1, 2]", 200}, {"grid[0][1]", 1}, {" Week [2] . start", 23},
  } do
    vm:set(case[1], case[2])
    device:set(case[1], case[2], {temporary = true})
    same(case[1])
  end
  for _, case in ipairs {
    {"i", 1.5, "variable `i`: expected an integer, got 1.5"}, {"i", nil, "got nil"}, {"i", "many", "`i` takes"},
    {"small", 6, "the device refused: `small` takes 1..5"}, {"u", -1, "takes 0..4294967295"},
    {"r", 1e39, "32-bit real"}, {"r", "1", "32-bit real"}, {"b", 1, "a boolean"}, {"c", "ab", "one byte"},
    {"mode", "on", "takes off, eco, boost"}, {"mode", true, "a name"}, {"s", "sixsix", "at most 5 characters"},
    {"s", 5, "expected a string"}, {"s", ("x"):rep(300), "does not fit in a frame"},
    {"big", 2 ^ 60, "string of digits"},
    {"big", "9223372036854775808", "`big` takes"}, {"huge", -1, "`huge` takes"}, {"d", 0 / 0, "a finite number"},
  } do
    assert(not pcall(vm.set, vm, case[1], case[2]), case[1])
    raises(case[3], device.set, device, case[1], case[2])
    same(case[1])
  end
  device:set("grid[1, 1]", 9)
  equal(device:status().stored[1].name, "grid[1][1]")
  device:unset("grid[1, 1]")
  equal(device:status().stored, {})
end)

test("a bad path, or one to an array or a record, is refused", function()
  for path, words in pairs {
    ["grid[1"] = "bad path `grid[1`: a `[` has no `]`",
    ["grid[2, 1]"] = "`grid` has parts; name an element, from [0] to [1]",
    ["week[1]"] = "`week[1]` has parts; name a field: .start",
    nothing = port .. ": the device refused: the script exports no variable `nothing`",
  } do
    raises(words, device.get, device, path)
    for _, value in ipairs {1, "a", {start = 1}} do raises(words, device.set, device, path, value) end
  end
end)

test("a script that fails its trial raises the trap that a machine raises", function()
  local before = device:status().script
  suite.with_file(".pas", TRAPS, function(path)
    local vm = pm.new(pm.open(path))
    local expected = raises("division by zero", vm.call, vm, "tick")
    local raised = raises(path .. " failed its trial, and was rolled back", device.upload, device, path)
    for _, trap in ipairs {raised, device:crash(path), device:crash(pm.open(path))} do
      for _, field in ipairs {"kind", "message", "file", "line", "backtrace"} do equal(trap[field], expected[field]) end
      assert(tostring(trap):find(tostring(expected), 1, true) and getmetatable(trap) == getmetatable(expected))
    end
    local status = device:status()
    equal({status.script, status.last_upload, status.crash.script}, {before, "rolled back", raised.script})
    for _, bare in ipairs {status.crash, device:crash()} do
      equal({bare.kind, bare.file, bare.line, bare.backtrace}, {"division", nil, nil, {}})
      assert(tostring(bare):find("at code offset"))
    end
  end)
  raises("not the one that crashed", device.crash, device, pm.compile(KINDS))
end)

test("a script that hangs has the kind `fuel` or `halted`, and a task is named", function()
  local function failure(text) return raises("rolled back", device.upload, device, pm.compile(text)) end
  equal(failure("procedure tick; begin while true do end; exports tick; begin end.").kind, "fuel")
  equal(failure("procedure work(ms: integer); external; procedure tick; begin work(99999) end; exports tick;"
    .. "begin end.").kind, "halted")
  local trap = failure("var n: integer; procedure divide; task; begin n := 1 div n end; begin end.")
  equal({trap.kind, trap.task, trap.message:match("^division by zero")}, {"division", "divide", "division by zero"})
end)

test("what cannot be uploaded is refused", function()
  raises("the script must be a path or a program, not nil", device.upload, device)
  raises("no-such-file.pas: cannot read it", device.upload, device, "no-such-file.pas")
  raises("takes no options", device.upload, device, pm.compile(KINDS), {optimise = false})
  raises("there is no option `optimize`", device.upload, device, "a.pas", {optimize = false})
  raises("compiled with `check`", device.upload, device, pm.compile(KINDS, {check = true}))
  raises("imports `sample`", device.upload, device, "examples/lua/gather.pas")
  suite.with_file(".pas", "begin x end.", function(path) raises(path .. ":1:7", device.upload, device, path) end)
  raises("there is no option `temporery`", device.set, device, "i", 1, {temporery = true})
  raises("there is no option `builtin`", device.revert, device, {builtin = true})
end)

test("a closed device refuses every action, and its port is free", function()
  raises("the port is busy", pm.device, port)
  device:close()
  device:close()
  for _, action in ipairs {"status", "get", "set", "unset", "upload", "crash", "revert"} do
    local argument = action ~= "revert" and "i" or nil
    raises("the device is closed", device[action], device, argument)
    raises("with a colon", device[action], argument)
  end
  equal(pm.device(port):get("u"), 0)
end)

os.exit(suite.run() and 0 or 1, true)
