-- Running, calling, fuel, traps, errors and snapshots.

local pm, suite = require "pmachine", require "suite"
local test, equal, raises, gatherer = suite.test, suite.equal, suite.raises, suite.gatherer

test("a run goes on in slices of fuel", function()
  local vm = suite.pascal "var i, n: integer; begin for i := 1 to 5000 do n := n xor i * i; write(n:1) end."
  local slices = 0
  while vm:run(100) == "fuel" do slices = slices + 1 end
  local sliced, fuel = vm:output(), vm:fuel_used()
  assert(slices >= 10, slices)
  vm:reset()
  equal({vm:run(), vm:output(), vm:fuel_used(), vm:run(0)}, {"done", sliced, fuel, "done"})
  raises("the fuel must be a whole number from 0, not -1", vm.run, vm, -1)
  for _, method in ipairs {"run", "start", "get", "snapshot"} do raises("with a colon", vm[method], "n") end
end)

test("globals live on between calls, and the main program runs first", function()
  local vm = suite.pascal(suite.GATHER, {imports = {sample = function(channel) return channel * 10 end}})
  equal({vm:call("gather", 2), vm:call("Gather", 1), vm:get("total")}, {1030, 1040, 1040})
  vm:set("total", 0)
  equal(vm:call("gather", 1), 10)
  raises("does not export a procedure or function `total`", vm.call, vm, "total")
end)

test("a call takes fuel, and is resumed or abandoned", function()
  local vm = gatherer()
  vm:start("gather", 100)
  equal(vm:run(10), "fuel")
  raises("has not ended", vm.call, vm, "gather", 1)
  equal({vm:run()}, {"done", 6050})
  vm:start("gather", 100)
  equal(vm:run(10), "fuel")
  vm:abandon()
  equal(vm:call({"ratio", fuel = 10}, 4), 25)
  equal(raises("out of fuel", vm.call, vm, {"gather", fuel = 10}, 100).kind, "fuel")
  equal(vm:call("ratio", 5), 20)
end)

test("every table of options refuses what it does not know", function()
  local vm, program = gatherer(), pm.compile "begin end."
  raises("there is no option `feul`; the options are fuel, name", vm.call, vm, {"ratio", feul = 10}, 4)
  raises("there is no option `2`", vm.call, vm, {"ratio", 10}, 4)
  raises("the option `fuel` must be a number, not string", vm.call, vm, {"ratio", fuel = "10"}, 4)
  equal({vm:get("total"), vm:call({name = "ratio", fuel = math.huge}, 4)}, {1000, 25})
  raises("there is no option `optimize`", pm.compile, "begin end.", {optimize = false})
  raises("there is no option `optimize`", pm.open, "examples/lua/gather.pas", {optimize = false})
  raises("there is no option `import`", pm.new, program, {import = {}})
  raises("`files` must be a sequence", pm.new, program, {files = {data = "data.txt"}})
end)

test("a function may give false, and one that halts is an error", function()
  local vm = suite.pascal [[
    function f(n: integer): boolean; begin if n < 0 then halt; f := n > 0 end;
    exports f; begin end.]]
  equal({vm:call("f", 0), vm:call("f", 0), vm:call("f", 1)}, {false, false, true})
  equal(select(2, pcall(vm.call, vm, "f", -1)), "`f` halted without a result")
  raises("`f` takes 1 argument, not 2", vm.call, vm, "f", 1, false)
  raises('parameter `n` of `f`: expected an integer', vm.call, vm, "f", "1")
end)

test("a trap is a table that prints well", function()
  local vm = gatherer()
  local trap = raises("test.pas:12: trap: division by zero", vm.call, vm, "outer")
  equal({trap.kind, trap.file, trap.line}, {"division", "test.pas", 12})
  assert(trap.message:find("^division by zero"), trap.message)
  equal(trap.backtrace[2], {procedure = "outer", file = "test.pas", line = 16})
  equal("" .. trap.backtrace, "in ratio at test.pas:12\nin outer at test.pas:16")
  assert((trap .. ""):find("ratio := 100 div n", 1, true))
  equal({vm:get("total"), vm:call("gather", 1)}, {7, 8})
end)

test("a trap in a stripped image has no line", function()
  local vm = pm.new(pm.compile("var i: integer; begin i := 0; i := 1 div i end.", {strip = true}))
  local trap = raises("division by zero", vm.run, vm)
  equal({trap.line, #trap.backtrace}, {nil, 0})
end)

test("an error in an import reaches the caller as the same value", function()
  local thrown
  local vm = gatherer(function(channel) return channel < 2 and 1 or error(thrown, 0) end)
  for _, value in ipairs {{}, "words", print, false, io.stdout} do
    thrown = value
    local succeeded, caught = pcall(vm.call, vm, "gather", 2)
    assert(not succeeded and rawequal(caught, value))
  end
  equal(vm:call("gather", 1), 1006)
end)

test("an import may look at its machine, but not run it", function()
  local vm, inside
  vm = gatherer(function() return inside() end)
  for _, method in ipairs {"run", "step", "call", "start"} do
    inside = function() return vm[method](vm, (method == "call" or method == "start") and "outer" or nil) end
    raises("already running", vm.call, vm, "gather", 1)
  end
  inside = function()
    raises("already running", vm.call, vm, "outer")
    return vm:get("total") + vm:backtrace()[1].line
  end
  equal(vm:call("gather", 1), 2006)
  inside = function() return vm:abandon() or 1 end
  raises("abandoned", vm.call, vm, "gather", 1)
  equal(vm:call("ratio", 1), 100)
end)

test("a snapshot resumes in another machine, even from inside an import", function()
  local first, saved
  first = gatherer(function(channel)
    if channel == 3 then saved = first:snapshot() end
    return channel
  end)
  equal(first:call("gather", 4), 1010)
  local second = gatherer(function() return 100 end)
  second:restore(saved)
  equal({second:run()}, {"done", 1203})
  raises("damaged", second.restore, second, saved:sub(1, -2))
  raises("another image", second.restore, second, suite.pascal("begin end."):snapshot())
  equal(second:get("total"), 1203)
end)
