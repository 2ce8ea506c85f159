-- Coverage and profiles.

local pm, suite = require "pmachine", require "suite"
local test, equal, raises = suite.test, suite.equal, suite.raises

local TEXT = [[
  function sum(n: integer): integer; var i: integer;
  begin
    for i := 1 to n do
      result := result + i;
    if n < 0 then
      result := -1
  end;
  exports sum;
  begin end.]]

test("coverage is summed over a program's machines", function()
  local program = pm.compile(TEXT, {name = "sum.pas", coverage = true})
  equal(program:coverage(), {["sum.pas"] = {[2] = 0, [3] = 0, [4] = 0, [5] = 0, [6] = 0, [7] = 0, [9] = 0}})
  equal({pm.new(program):call("sum", 3), pm.new(program):call({"sum", fuel = 100}, 4)}, {6, 10})
  equal(program:coverage(), {["sum.pas"] = {[2] = 2, [3] = 7, [4] = 7, [5] = 2, [6] = 0, [7] = 2, [9] = 2}})
  assert(program:lcov():find("SF:sum.pas\nFN:2,sum\nFNDA:2,sum\n.*DA:4,7\n.*LF:7\nLH:6\nend_of_record\n$"))
end)

test("a profile is of optimised code, and has all the fuel that its machines used", function()
  local program, fuel = pm.compile(TEXT, {name = "sum.pas", profile = true}), 0
  for _, n in ipairs {100, 200} do
    local vm = pm.new(program)
    vm:start("sum", n)
    repeat until vm:run(7) == "done"
    fuel = fuel + vm:fuel_used()
  end
  local profile, plain = program:profile(), pm.new(pm.compile(TEXT))
  equal({plain:call("sum", 100), plain:call("sum", 200), plain:fuel_used()}, {5050, 20100, fuel})
  local first, line = profile.routines[1], profile.lines[1]
  equal({first.procedure, first.file, first.fuel, #profile.routines}, {"sum", "sum.pas", fuel, 2})
  assert(line.procedure == "sum" and (line.line == 3 or line.line == 4) and line.instructions >= 300)
  raises("optimised code has no coverage", program.coverage, program)
end)

test("counting must be asked for, of a program that has lines", function()
  local program = pm.compile(TEXT)
  raises("opened with `coverage = true`", program.coverage, program)
  raises("opened with `profile = true`", program.profile, program)
  raises("cannot be optimised", pm.compile, TEXT, {coverage = true, optimise = true})
  raises("a stripped program has no lines", pm.compile, TEXT, {profile = true, strip = true})
end)

test("all the missing imports are named", function()
  local program = pm.compile "procedure a; external; procedure b; external; procedure c; external; begin a; b; c end."
  raises("the script imports `a`, `b` and `c`, which `imports` does not have", pm.new, program)
  raises("the script imports `b`, which `imports` does not have", pm.new, program, {imports = {a = print, c = print}})
end)
