-- Imports, readers and writers that yield.

local pm, suite = require "pmachine", require "suite"
local test, equal, raises = suite.test, suite.equal, suite.raises

test("many machines run under one scheduler", function()
  local program, tasks, totals = pm.compile(suite.GATHER), {}, {}
  for number = 1, 50 do
    local vm = pm.new(program, {imports = {sample = coroutine.yield}})
    tasks[number] = coroutine.wrap(function()
      vm:run()
      vm:call("gather", 2)
      vm:start("gather", 1)
      totals[number] = select(2, vm:run())
    end)
  end
  for round = 1, 4 do
    for number, task in ipairs(tasks) do equal(task(number), ({1, 2, 1})[round]) end
  end
  for number = 1, 50 do equal(totals[number], 1000 + 3 * number) end
end)

test("a reader and a writer may yield", function()
  local vm = suite.pcode("in i\n out i\n stp", {input = coroutine.yield, output = coroutine.yield})
  local task = coroutine.wrap(function() return vm:run() end)
  task()
  task("4")
  equal({task("2 "), task()}, {"42", "done"})
end)

test("a machine that waits in a coroutine is not run by another, until it is abandoned", function()
  local vm = suite.gatherer(coroutine.yield)
  local stale, later = coroutine.wrap(vm.call), coroutine.wrap(vm.call)
  stale(vm, "gather", 1)
  raises("already running", vm.call, vm, "ratio", 1)
  vm:abandon()
  later(vm, "gather", 1)
  raises("abandoned", stale, 5)
  equal(later(6), 1006)
end)

test("an import that yields outside a coroutine is an error, and no more", function()
  local vm = suite.gatherer(coroutine.yield)
  raises("yield", vm.call, vm, "gather", 1)
  equal(vm:call("ratio", 2), 50)
end)

local close = rawget(coroutine, "close")
if close then
  test("closing the coroutine frees its machine", function()
    local vm = suite.gatherer(coroutine.yield)
    local task = coroutine.create(vm.call)
    coroutine.resume(task, vm, "gather", 1)
    close(task)
    equal(vm:call("ratio", 2), 50)
  end)
end
