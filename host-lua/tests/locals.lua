-- Variables by name, and expressions.

local pm, suite = require "pmachine", require "suite"
local test, equal, raises = suite.test, suite.equal, suite.raises

local TEXT = [[
  type colour = (red, green); link = ^node; node = record key: integer; next: link end;
  var head: link; hues: set of colour; log: text;
  procedure probe; external;
  function share(total, parts: integer; var name: string; const levels: array of real): integer;
  var big: qword; cell: record on: boolean; letter: char; hue: colour end;
  begin
    big := high(qword); cell.letter := 'x'; cell.hue := green; probe;
    share := total div parts
  end;
  procedure outer(parts: integer); var name: string;
  begin name := 'pump'; new(head); head^.key := share(10, parts, name, [0.5, 2]); hues := [red, green] end;
  exports outer;
  begin end.]]

local function machine(probe)
  return pm.new(pm.compile(TEXT, {optimise = false}), {imports = {probe = probe or function() end}})
end

test("locals gives a frame's variables as Lua values", function()
  local vm = machine()
  vm:start("outer", 5)
  vm:run_to(8)
  equal(vm:locals(), {
    total = 10, parts = 5, name = "pump", levels = {0.5, 2}, share = 0, big = "18446744073709551615",
    cell = {on = false, letter = "x", hue = "green"},
  })
  equal(vm:locals(2), {parts = 5, name = "pump"})
  raises("there is no frame 3: the backtrace has 2", vm.locals, vm, 3)
  raises("there is no frame 0", vm.locals, vm, 0)
  raises("the frame must be a whole number", vm.locals, vm, "outer")
  vm:run()
  equal(vm:locals(), {head = vm:evaluate("head"), hues = {"red", "green"}})
  equal({vm:peek(vm:evaluate("head")), vm:evaluate("head^")}, {2, {key = 2, next = false}})
end)

test("they can be seen in an import, and after a trap", function()
  local vm, seen
  vm = machine(function() seen = vm:evaluate("length(name) + parts", 2) end)
  raises("division by zero", vm.call, vm, "outer", 0)
  equal({seen, vm:locals().parts, vm:evaluate("levels[1] * total")}, {4, 0, 20})
  raises("cannot evaluate `total div parts`: division by zero", vm.evaluate, vm, "total div parts")
  raises("cannot evaluate `log`: a value of type `text` cannot be used whole", vm.evaluate, vm, "log")
  raises("it has more than 16777216 parts", vm.evaluate, vm, "[0..maxint]")
end)

test("a task that waits has its own", function()
  local vm = pm.new(pm.open("tests/tests/debugger/programs/turns.pas", {optimise = false}))
  vm:run_to(15)
  equal({vm:locals(), vm:locals(1, "First"), vm:evaluate("mine + 1", 1, "first")}, {{}, {mine = 1}, 2})
  raises("the script has no task `third`", vm.locals, vm, 1, "third")
end)

test("optimised code has none, and says what to do", function()
  local vm = suite.pascal "var n: integer; exports n; begin n := 3 end."
  vm:run()
  raises("give `optimise = false`", vm.locals, vm)
  equal(vm:evaluate("n + 1"), 4)
end)
