-- Steps, registers, STORE, and running to a line.

local pm, suite = require "pmachine", require "suite"
local test, equal, raises = suite.test, suite.equal, suite.raises

test("a step runs one instruction, with its input, output or import", function()
  local text = ".import twice(x: integer): integer\n in i\n host twice\n dpl i\n out i\n stp"
  local vm = suite.pcode(text, {store = 20, input = "4", imports = {twice = function(x) return 2 * x end}})
  equal(vm:registers(), {pc = 0, sp = -1, mp = 0, ep = 0, np = 20, line = 2})
  for pc, top in ipairs {4, 8, 8, 8} do
    equal({vm:step(), vm:registers().pc, vm:peek(vm:registers().sp)}, {"step", pc, top})
  end
  equal({vm:output(), vm:step(), vm:step()}, {"8", "done", "done"})
end)

test("STORE is read and written within its bounds", function()
  local vm = suite.pcode("ssp 6\n ldo i 5\n out i\n stp", {store = 10})
  vm:poke(5, -7)
  equal({vm:run(), vm:output(), vm:peek(5)}, {"done", "-7", -7})
  raises("the address 10 is outside STORE, 0..9", vm.peek, vm, 10)
  raises("the address -1 is outside", vm.poke, vm, -1, 0)
  raises("a cell is a 32-bit integer", vm.poke, vm, 0, 2 ^ 31)
end)

test("run_to pauses each time that a line is reached", function()
  local program = pm.compile([[
    var i, n: integer;
    function next: integer; begin next := n + 1 end;
    procedure idle; begin end;
    exports n;
    begin
      for i := 1 to 3 do begin
        n := next + next;
        idle;
        write(n:1)
      end
    end.]], {optimise = false})
  for line, expected in pairs {[7] = {0, 2, 6}, [9] = {2, 6, 14}} do
    local vm, seen = pm.new(program), {}
    while vm:run_to(line) == "line" do
      equal(vm:registers().line, line)
      seen[#seen + 1] = vm:get("n")
    end
    equal({seen, vm:output()}, {expected, "2614"})
  end
  local vm = pm.new(program)
  raises("<string>:4 has no code", vm.run_to, vm, 4)
end)

test("run_to takes fuel, and finds the first line", function()
  local vm = suite.pcode "ssp 5\n again: ujp again\n stp"
  equal({vm:run_to(1), vm:registers().pc, vm:run_to(3, 10), vm:run_to(2)}, {"line", 0, "fuel", "line"})
end)

test("run_to finds the first line of each call, once", function()
  local text = "var n: integer;\nprocedure bump; begin n := n + 1 end;\nexports bump, n;\nbegin end."
  for _, optimise in ipairs {false, true} do
    local vm = pm.new(pm.compile(text, {optimise = optimise}))
    for count = 0, 1 do
      vm:start("bump")
      equal({vm:run_to(2), vm:get("n"), vm:run_to(2), vm:get("n")}, {"line", count, "done", count + 1})
    end
  end
end)

test("run_to takes several lines and files", function()
  local program = pm.open("tests/tests/debugger/programs/units.pas", {optimise = false})
  for _, lines in ipairs {{6, "counter.pp:9", 11}, {6, 11, ["counter.pp"] = {9}}, {{6, 11}, ["counter.pp"] = 9}} do
    local vm, seen = pm.new(program), {}
    while vm:run_to(lines) == "line" do
      seen[#seen + 1] = vm:registers().file:match("[^/]*$") .. ":" .. vm:registers().line
    end
    equal(seen, {"units.pas:6", "counter.pp:9", "units.pas:11", "counter.pp:9"})
  end
  local vm = pm.new(program)
  equal({vm:run_to({8, 9}, nil, "counter.pp"), vm:evaluate("total"), vm:run_to("counter.pp:9")}, {"line", 0, "line"})
  equal(vm:evaluate("total"), 10)
  raises("units.pas:7 has no code", vm.run_to, vm, {6, 7})
  raises('the script has no file "meter.pas"', vm.run_to, vm, {"meter.pas:1"})
  raises("the line must be a whole number from 0, not string", vm.run_to, vm, {"six"})
  raises("the line must be a whole number from 0, not table", vm.run_to, vm, {{{6}}})
  equal(vm:run_to({}), "done")
end)
