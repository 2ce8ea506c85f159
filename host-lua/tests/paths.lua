-- Paths to the parts of exported variables.

local pm, suite = require "pmachine", require "suite"
local test, equal, raises = suite.test, suite.equal, suite.raises

local PARTS = [[
  type day = record start: 0..23; raw: array[1..3] of byte; tag: string[3]; energy: int64 end;
  var hist: array[-1..1] of integer; cfg: record low, high: real end; week: array[1..2] of day;
      grid: array[0..1, 1..3] of byte; code: packed array[1..3] of char; level: array[boolean] of (off, eco);
  function peek(what: integer): integer;
  begin
    case what of
      1: peek := hist[-1]; 2: peek := hist[0]; 3: peek := hist[1];
      4: peek := trunc(cfg.low); 5: peek := trunc(cfg.high);
      6: peek := week[1].start; 7: peek := week[2].start; 8: peek := week[2].raw[1]; 9: peek := week[2].raw[2];
      10: peek := length(week[2].tag); 11: peek := week[1].energy; 12: peek := week[2].energy;
      13: peek := grid[0, 3]; 14: peek := grid[1, 1]; 15: peek := grid[1, 2]; 16: peek := grid[1, 3]
    end
  end;
  exports hist, cfg, week, grid, code, level, peek;
  begin end.]]

local function parts(options)
  local vm = pm.new(pm.compile(PARTS, options))
  vm:run()
  return vm
end

test("a path leads to the part that the script means", function()
  for _, options in ipairs {{}, {optimise = false}, {strip = true}} do
    local vm = parts(options)
    for _, case in ipairs {
      {"hist[-1]", 1}, {"hist[+1]", 3}, {"CFG.High", 5}, {"week[2].start", 7}, {" week [ 2 ] . raw [2] ", 9},
      {"week[1].energy", 11}, {"grid[0, 3]", 13}, {"grid[1][2]", 15},
    } do
      vm:set(case[1], case[2])
      equal({vm:get(case[1]), vm:call("peek", case[2])}, {case[2], case[2]})
    end
    vm:set("week[2].tag", "ab")
    vm:set("code", "abc")
    vm:set("code[2]", "x")
    vm:set("level[1]", "eco")
    equal(vm:get("week[2]"), {start = 7, raw = {0, 9, 0}, tag = "ab", energy = 0})
    equal({vm:get("grid"), vm:get("code"), vm:get("level")}, {{{0, 0, 13}, {0, 15, 0}}, "axc", {"off", "eco"}})
  end
end)

test("a bad path is named with its cause, and a refused value changes nothing", function()
  local vm = parts()
  local before = vm:snapshot()
  for path, cause in pairs {
    [""] = "it must begin with the name of a variable",
    ["[1]"] = "it must begin with the name of a variable",
    ["nothing[1]"] = "the script does not export `nothing`",
    ["hist[2]"] = "`hist` has the indices -1..1, and not 2",
    ["hist[4294967296]"] = "`hist` has the indices -1..1, and not 4294967296",
    ["grid[1, 0]"] = "`grid[1]` has the indices 1..3, and not 0",
    ["hist[1"] = "a `[` has no `]`",
    ["hist[]"] = "an index is missing",
    ["grid[1,]"] = "an index is missing",
    ["level[true]"] = "`true` is no index",
    ["hist[1]x"] = "expected `.` or `[` before `x`",
    ["cfg low"] = "expected `.` or `[` before `low`",
    ["cfg."] = "a field's name must follow `.`",
    ["cfg.mid"] = "`cfg` has no field `mid`; its fields are low, high",
    ["cfg[1]"] = "`cfg` is a record",
    ["week.start"] = "`week` is an array: name an element, from [1] to [2]",
    ["cfg.low.x"] = "`cfg.low` is one value",
    ["week[1].tag[1]"] = "`week[1].tag` is one value",
  } do
    raises(("bad path `%s`: %s"):format(path, cause), vm.get, vm, path)
    raises(("bad path `%s`: %s"):format(path, cause), vm.set, vm, path, 1)
  end
  raises("variable `week[2].start`: expected an integer in the range 0..23", vm.set, vm, "week[2].start", 24)
  raises("variable `week[2].tag`", vm.set, vm, "week[2]", {start = 1, raw = "abc", tag = "long", energy = 1})
  equal(vm:snapshot(), before)
end)

test("with `check`, only the part that was set counts as set", function()
  for _, case in ipairs {
    {"hist[0]", 1, {2}}, {"hist", {1, 2, 3}, {1, 2, 3}}, {"cfg.low", 1, {4}}, {"cfg.high", 1, {5}},
    {"week[2].raw[2]", 1, {9}}, {"week[2].raw", "abc", {8, 9}}, {"week[2].tag", "", {10}},
    {"week[1].energy", 1, {11}}, {"week[2].energy", 1, {12}},
    {"week[1]", {start = 1, raw = "abc", tag = "", energy = 1}, {6, 11}},
    {"grid[1, 2]", 1, {15}}, {"grid[1]", "abc", {14, 15, 16}}, {"grid[0]", "abc", {13}},
  } do
    local vm, readable = parts {check = true}, {}
    vm:set(case[1], case[2])
    for what = 1, 16 do
      local is_set, trap = pcall(vm.call, vm, "peek", what)
      if is_set then readable[#readable + 1] = what else equal(trap.kind, "check") end
    end
    equal({case[1], readable}, {case[1], case[3]})
  end
end)
