-- The `check` option.

local pm, suite = require "pmachine", require "suite"
local test, equal, raises = suite.test, suite.equal, suite.raises

local function checked(text, options, lang)
  return pm.new(pm.compile(text, {check = true, name = "t", lang = lang}), options)
end

local function finding(action, ...)
  local ok, trap = pcall(action, ...)
  equal({ok, trap.kind}, {false, "check"})
  return trap.line .. ": " .. trap.message
end

local COUNTER = [[
  var count: integer;
  function next(step: integer): integer;
  begin count := count + step; next := count end;
  exports count, next;
  begin end.]]
local UNSET = "3: `count` was never set (declared at t:1)"

test("a finding is a trap, and what the host sets has a value", function()
  local vm = checked(COUNTER)
  vm:run()
  equal(finding(vm.call, vm, "next", 1), UNSET)
  vm:set("COUNT", 4)
  equal({vm:call("next", 1), vm:call("next", 2)}, {5, 7})
  equal(select(2, pcall(vm.call, vm, "next", 2 ^ 31 - 1)).kind, "overflow")
  vm:reset()
  vm:run()
  equal(finding(vm.call, vm, "next", 1), UNSET)
end)

test("all that a snapshot holds counts as set", function()
  local vm, other = checked(COUNTER), checked(COUNTER)
  vm:run()
  other:restore(vm:snapshot())
  equal(other:call("next", 3), 3)
  equal(finding(vm.call, vm, "next", 1), UNSET)
end)

test("arguments and results that cross have values", function()
  local vm = checked([[
    type pair = record a, b: integer end;
    procedure fill(var p: pair; var n: integer); external;
    function name: string; external;
    procedure soil; var junk: array[1..300] of integer; begin end;
    function total(p: pair; more: array of integer): string;
    var q: pair; n: integer;
    begin fill(q, n); str(p.b + q.b + n + more[1], result); result := name + result end;
    exports total;
    begin soil end.]], {imports = {
    fill = function() return {a = 1, b = 2}, 30 end,
    name = function() return "sum " end,
  }})
  vm:run()
  equal(vm:call("total", {a = 0, b = 400}, {0, 5000}), "sum 5432")
end)

test("P-code is checked step by step, and a poke writes its cell", function()
  local vm = checked("ssp 7\n ldo i 5\n ldo i 6\n stp", {store = 20}, "pcode")
  vm:poke(5, 1)
  equal({vm:step(), vm:step()}, {"step", "step"})
  equal(finding(vm.step, vm), "3: `ldo i 6` reads cell 6, which was never written (its frame was made at t:1)")
end)

test("a checked program shows no probes, and has no image to keep", function()
  local program = pm.compile(COUNTER, {check = true})
  equal(program:imports(), {})
  raises("compiled with `check`", program.bytes, program)
  raises("cannot be optimised or stripped", pm.compile, COUNTER, {check = true, optimise = true})
  suite.with_file(".pmi", pm.compile(COUNTER):bytes(), function(path)
    raises("an image cannot be checked", pm.open, path, {check = true})
  end)
end)
