-- Scripts of several files.

local pm, suite = require "pmachine", require "suite"
local test, equal, raises = suite.test, suite.equal, suite.raises

local FOLDER = "host-lua/tests/units"
local MAIN, UNIT, PART = FOLDER .. "/main.pas", FOLDER .. "/lib/shares.pas", FOLDER .. "/lib/divide.inc"

test("units are looked for in `paths`, and a text has no folder of its own", function()
  local text = suite.content(MAIN)
  for _, paths in ipairs {FOLDER .. "/lib", {"examples", FOLDER .. "/lib"}} do
    equal(pm.new(pm.open(MAIN, {paths = paths})):call("tenth", 5), 2)
    equal(pm.new(pm.compile(text, {paths = paths})):call("tenth", 2), 5)
  end
  raises("the unit `shares` is not found", pm.open, MAIN)
  raises("the source is not a file", pm.compile, text, {name = UNIT})
  raises("lies outside", pm.compile, "{$i ../main.pas}", {paths = FOLDER .. "/lib"})
  for _, wrong in ipairs {{1}, {lib = "lib"}, {"lib", nil, "lib"}, true} do
    raises("the option `paths` must be a string", pm.open, MAIN, {paths = wrong})
  end
end)

test("a trap and a listing name each file", function()
  local program = pm.open(MAIN, {paths = FOLDER .. "/lib"})
  local vm = pm.new(program)
  local trap = raises(PART .. ":3: trap: division by zero", vm.call, vm, "tenth", 0)
  equal({trap.file, trap.line}, {PART, 3})
  equal(trap.backtrace, {
    {procedure = "divide", file = PART, line = 3},
    {procedure = "share", file = UNIT, line = 8},
    {procedure = "tenth", file = MAIN, line = 4},
  })
  assert(program:disassemble():find(PART .. ":3  divide := a div b", 1, true))
end)

test("run_to goes to a line of the file that it is given", function()
  local vm = pm.new(pm.open(MAIN, {paths = FOLDER .. "/lib", optimise = false}))
  equal(vm:run(), "done")
  vm:start("tenth", 5)
  for _, place in ipairs {{4, nil, MAIN}, {8, "shares.pas", UNIT}, {3, "lib/divide.inc", PART}} do
    equal(vm:run_to(place[1], nil, place[2]), "line")
    equal({vm:registers().file, vm:registers().line, vm:backtrace()[1].file}, {place[3], place[1], place[3]})
  end
  raises(UNIT .. ":2 has no code", vm.run_to, vm, 2, nil, UNIT)
  raises('the script has no file "ares.pas"', vm.run_to, vm, 8, nil, "ares.pas")
  equal({vm:run()}, {"done", 2})
end)
