-- Values that cross between Lua and a script.

local pm, suite = require "pmachine", require "suite"
local test, equal, raises = suite.test, suite.equal, suite.raises

local function variables()
  local vm = suite.pascal [[
    type point = record x: 0..9; tag: string[3] end;
    var i: integer; u: cardinal; small: 1..5; r: real; b: boolean; c: char; mode: (off, eco, boost);
        s: string[5]; code: packed array[1..3] of char; row: array[0..2] of integer; path: array[1..2] of point;
    exports i, u, small, r, b, c, mode, s, code, row, path;
    begin end.]]
  vm:run()
  return vm
end

test("every type goes there and back", function()
  local vm = variables()
  local values = {
    i = -2147483648, u = 4294967295, small = 5, r = 21.5, b = true, c = "\255", mode = "eco", s = "a\0b",
    code = "abc", row = {1, 2, 3}, path = {{x = 1, tag = ""}, {x = 9, tag = "end"}},
  }
  for name, value in pairs(values) do vm:set(name, value) end
  for name, value in pairs(values) do equal(vm:get(name), value) end
  vm:set("B", false)
  vm:set("i", 3.0)
  vm:set("r", 2)
  vm:set("mode", 2)
  equal({vm:get("b"), vm:get("mode")}, {false, "boost"})
  equal({tostring(vm:get("i")), tostring(vm:get("r"))}, {"3", tostring(2.0)})
end)

test("a wrong value is named, and changes nothing", function()
  local vm = variables()
  local good = {x = 1, tag = "a"}
  local cases = {
    {"i", 2147483648, "`i`: expected an integer in the range -2147483648..2147483647, got 2147483648"},
    {"i", 1.5, "got 1.5"}, {"i", "1", 'got "1"'}, {"i", 0 / 0, "got NaN"}, {"i", 1e300, "got 1e300"},
    {"i", nil, "got nil"},
    {"u", -1, "0..4294967295"}, {"small", 0, "1..5"}, {"r", 1e39, "32-bit real"}, {"r", math.huge, "got inf"},
    {"b", 1, "a boolean"}, {"b", nil, "a boolean"}, {"c", "ab", "one byte"}, {"c", 65, "one byte"},
    {"mode", "on", "one of off, eco, boost"}, {"mode", 3, "one of"}, {"s", "sixsix", "at most 5 bytes"},
    {"s", 5, "got 5"}, {"code", "ab", "a string of 3 bytes"}, {"row", {7, 7}, "a sequence of 3 elements"},
    {"row", {7, 7, true}, "`row[3]`"}, {"row", {[0] = 7, 7, 7, 7}, "no index 0"},
    {"path", {good, {x = 10, tag = ""}}, "`path[2].x`"}, {"path", {good, {x = 1}}, "`path[2].tag`"},
    {"path", {good, {x = 1, tag = "", y = 2}}, 'no field "y"'},
  }
  local before = vm:snapshot()
  for _, case in ipairs(cases) do
    local problem = raises(case[3], vm.set, vm, case[1], case[2])
    assert(problem:find("variable `" .. case[1], 1, true), problem)
  end
  equal(vm:snapshot(), before)
  raises("does not export `nothing`", vm.get, vm, "nothing")
end)

test("an export takes and gives structured values, and gives back its var arguments", function()
  local vm = suite.pascal [[
    type pair = record a, b: integer end;
    function swap(var p: pair; var calls: integer): boolean;
    var t: integer;
    begin t := p.a; p.a := p.b; p.b := t; calls := calls + 1; swap := false end;
    function sum(const row: array of integer; a, b, c, d: byte): integer;
    var i: integer;
    begin Result := a + b + c + d; for i := 0 to high(row) do Result := Result + row[i] end;
    function greet(name: string): string; begin greet := 'hello, ' + name end;
    procedure nothing; begin end;
    exports swap, sum, greet, nothing;
    begin end.]]
  local pair = {a = 1, b = 2}
  equal({vm:call("swap", pair, 5)}, {false, {a = 2, b = 1}, 6})
  equal(pair, {a = 2, b = 1})
  equal({vm:call("sum", {10, 20}, 1, 2, 3, 4), vm:call("sum", {}, 0, 0, 0, 1)}, {40, 1})
  equal(vm:call("greet", "Lua"), "hello, Lua")
  equal(select("#", vm:call("nothing")), 0)
  raises("parameter `d` of `sum`: expected an integer in the range 0..255, got nil", vm.call, vm, "sum", {}, 1, 2, 3)
  raises("parameter `row[2]` of `sum`", vm.call, vm, "sum", {1, "x"}, 1, 2, 3, 4)
  raises("`nothing` takes 0 arguments, not 1", vm.call, vm, "nothing", 1)
end)

test("an import takes and gives structured values, and sets its var arguments", function()
  local seen
  local vm = suite.pascal([[
    type reading = record level: integer; unset: 1..9 end;
    function poll(name: string; var r: reading; var count: integer): boolean; external;
    function title(c: char; x: real; on: boolean; n: integer): string; external;
    procedure three(c: char; x: real; on: boolean); external;
    var r: reading; n: integer;
    begin
      n := 1;
      if poll('bus', r, n) then write(r.level:1, ' ', n:1, ' ', title('a', 0.5, false, 4));
      three('z', 1.5, false)
    end.]], {imports = {
    poll = function(name, reading, count)
      reading.level = #name
      return true, nil, count + 1
    end,
    title = function(...) return table.concat({select("#", ...), (...), tostring((select(3, ...)))}, ",") end,
    three = function(...) seen = {n = select("#", ...), ...} end,
  }})
  vm:run()
  equal({vm:output(), seen}, {"3 2 4,a,false", {n = 3, "z", 1.5, false}})
end)

test("a wrong result of an import is named, and ends the run", function()
  local result
  local vm = suite.gatherer(function() return result end)
  raises("the result of `sample`: expected an integer", vm.call, vm, "gather", 1)
  result = 5
  equal(vm:call("gather", 1), 1005)
end)

test("a bad value from an import names the line of the call", function()
  local text = [[
    function quick: integer; external;
    function slow(var n: byte): string; external;
    var n: byte;
    procedure one; begin write(quick) end;
    procedure two; begin write(slow(n)) end;
    exports one, two;
    begin end.]]
  local returned
  local imports = {quick = function() end, slow = function() return returned[1], returned[2] end}
  local vm = suite.pascal(text, {imports = imports})
  raises("test.pas:4: bad value for the result of `quick`", vm.call, vm, "one")
  returned = {5}
  raises("test.pas:5: bad value for the result of `slow`", vm.call, vm, "two")
  returned = {"", 256}
  raises("test.pas:5: bad value for parameter `n` of `slow`", vm.call, vm, "two")
  vm = pm.new(pm.compile(text, {name = "bare.pas", strip = true}), {imports = imports})
  raises("bare.pas: bad value for the result of `quick`", vm.call, vm, "one")
end)

test("a string is taken for an array of bytes, wherever one crosses", function()
  for _, options in ipairs {{}, {machine = 1}} do
    local vm = pm.new(pm.compile([[
      type triple = array[0..2] of byte;
      function fetch: triple; external;
      procedure fill(var data: array of byte); external;
      var raw: triple; digits: array[1..2] of 1..9; frame: record body: triple end;
          words: array[1..2] of word; signed: array[1..2] of shortint;
      function sum(fixed: triple; const open: array of byte): integer;
      var i: integer;
      begin Result := fixed[2]; for i := 0 to high(open) do Result := Result + open[i] end;
      procedure load; begin raw := fetch; fill(frame.body) end;
      exports raw, digits, frame, words, signed, sum, load;
      begin end.]], options), {imports = {
      fetch = function() return "\1\0\255" end,
      fill = function(data) return ("\7"):rep(#data) end,
    }})
    equal({vm:call("sum", "\0\0\200", "\255\0\1"), vm:call("sum", "abc", "")}, {456, 99})
    vm:call("load")
    equal({vm:get("raw"), vm:get("frame")}, {{1, 0, 255}, {body = {7, 7, 7}}})
    vm:set("frame", {body = "abc"})
    vm:set("digits", "\1\9")
    raises("`digits[2]`: expected an integer in the range 1..9, got 10", vm.set, vm, "digits", "\2\10")
    raises("a sequence of 3 elements, or a string of 3 bytes", vm.set, vm, "frame.body", "ab")
    raises("a sequence of 2 elements, got", vm.set, vm, "words", "ab")
    raises("a sequence of 2 elements, got", vm.set, vm, "signed", "ab")
    equal({vm:get("frame.body"), vm:get("digits")}, {{97, 98, 99}, {1, 9}})
  end
end)
