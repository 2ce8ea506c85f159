-- `int64`, `qword` and `double` cross with all their digits, or are refused.

local pm, suite = require "pmachine", require "suite"
local test, equal, raises = suite.test, suite.equal, suite.raises

local HAS_INTEGERS = 9007199254740992 + 1 > 9007199254740992

---What this Lua is given for an integer of `int64` from 2^53 in size up.
local function large(digits)
  return HAS_INTEGERS and tonumber(digits) or digits
end

---Unlike `suite.equal`, it tells a string from a number, and compares all the digits of an integer.
local function same(found, expected)
  if found ~= expected then error(("found %s %s, expected %s"):format(type(found), found, expected), 2) end
end

local function variables()
  return suite.pcode [[
    .export l: int64 = 5
    .export q: qword = 7
    .export d: double = 9
    .export rows: array[1..2] of record(count: qword, level: double) = 11
    ssp 19
    stp]]
end

test("a 64-bit integer is a number where Lua has one, and otherwise its digits", function()
  local vm = variables()
  for digits, value in pairs {
    ["-1"] = -1,
    ["9007199254740991"] = 9007199254740991,
    ["-9007199254740991"] = -9007199254740991,
    ["9007199254740992"] = large "9007199254740992",
    ["9007199254740993"] = large "9007199254740993",
    ["9223372036854775807"] = large "9223372036854775807",
    ["-9223372036854775808"] = HAS_INTEGERS and -9223372036854775807 - 1 or "-9223372036854775808",
  } do
    for _, given in ipairs {digits, value} do
      vm:set("l", 0)
      vm:set("l", given)
      same(vm:get("l"), value)
    end
  end
  vm:set("q", "18446744073709551614")
  equal({vm:get("q"), vm:peek(7), vm:peek(8)}, {"18446744073709551614", -2, -1})
  vm:set("q", 2 ^ 40)
  same(vm:get("q"), 1099511627776)
end)

test("a number that may have lost digits, or does not fit, is refused", function()
  local vm = variables()
  vm:set("l", 7)
  raises("a float is not exact: give a string of digits", vm.set, vm, "l", 2 ^ 53)
  raises("a float is not exact", vm.set, vm, "q", 1e19)
  raises("`q`: expected an integer in the range 0..18446744073709551615, got -1", vm.set, vm, "q", -1)
  for _, wrong in ipairs {1.5, 0 / 0, "9223372036854775808", "1e3", "0x10", " 1", "", true, {}} do
    raises("`l`: expected an integer in the range -9223372036854775808..", vm.set, vm, "l", wrong)
  end
  raises("`rows[2].count`", vm.set, vm, "rows", {{count = 1, level = 1}, {count = "18446744073709551616", level = 1}})
  for _, wrong in ipairs {math.huge, 0 / 0, "1.5"} do
    raises("`d`: expected a finite number", vm.set, vm, "d", wrong)
  end
  if HAS_INTEGERS then raises("that a double holds exactly", vm.set, vm, "d", large "9007199254740993") end
  equal({vm:get("l"), vm:get("rows")[1].count}, {7, 0})
end)

test("a double is Lua's own float, also in a table and after a snapshot", function()
  local vm, other = variables(), variables()
  for _, value in ipairs {0.1, 1 / 3, 3, 2 ^ 60, 2 ^ 63, 5e-324, -1.7976931348623157e308, -1 / math.huge} do
    local rows = {{count = 1, level = value}, {count = "18446744073709551615", level = 0.5}}
    vm:set("d", value)
    vm:set("rows", rows)
    other:restore(vm:snapshot())
    equal({other:get("d"), other:get("rows")}, {value, rows})
  end
end)

test("imports and exports pass 64-bit values", function()
  local text = [[
    function echo(x: T): T; external;
    procedure move(const source: array of T; var target: T); external;
    function through(n: integer; x: T; var y: T): T;
    var pair: array[1..2] of T;
    begin pair[1] := 0; pair[2] := echo(x); move(pair, y); through := pair[n] end;
    exports through;
    begin end.]]
  local imports = {echo = function(x) return x end, move = function(source) return source[2] end}
  for name, value in pairs {int64 = large "-9007199254740993", qword = "18446744073709551615", double = 0.1} do
    for _, options in ipairs {{}, {optimise = false}, {check = true}} do
      local vm = pm.new(pm.compile(text:gsub("%f[%w]T%f[%W]", name), options), {imports = imports})
      local result, moved = vm:call("through", 2, value, 0)
      same(result, value)
      same(moved, value)
    end
  end
  local negative = {f = function() return -1 end}
  local vm = suite.pascal("function f: qword; external; begin write(f) end.", {imports = negative})
  raises("the result of `f`: expected an integer in the range 0..", vm.run, vm)
end)
