-- Tasks, and imports that answer later.

local pm, suite = require "pmachine", require "suite"
local test, equal, raises = suite.test, suite.equal, suite.raises

local SCRIPT = [[
procedure delay(ms: integer); external;
function fetch(var text: string): boolean; external;
var level: integer;
procedure blink; task;
begin while level < 100 do begin write('*'); delay(500) end end;
procedure pump; task;
var text: string;
begin await(level > 80); if fetch(text) then write(text); level := 100 div (level - 90) + 100 end;
procedure fill(n: integer); begin level := n end;
procedure nap; begin delay(1) end;
exports fill, nap;
begin level := 0 end.]]

local function device(options)
  local world = {now = 0, due = {}, callers = {}}
  local vm
  vm = pm.new(pm.compile(SCRIPT, options), {imports = {
    delay = function(ms)
      local task = vm:task() or "call"
      world.callers[#world.callers + 1] = task
      world.due[task] = world.due[task] or world.now + ms
      if world.now < world.due[task] then return pm.pending end
      world.due[task] = nil
    end,
    fetch = function()
      if not world.text then return pm.pending end
      return true, world.text
    end,
  }})
  return vm, world
end

for _, options in ipairs {{}, {optimise = false}, {check = true}} do
  test("tasks wait, and exports answer meanwhile", function()
    local vm, world = device(options)
    equal({vm:poll(), vm:poll(), vm:output(), world.callers}, {"waiting", "waiting", "*", {"blink", "blink"}})
    vm:call("fill", 85)
    world.now = 500
    equal({vm:poll(), vm:output(), vm:task()}, {"waiting", "*", nil})
    local pump = vm:tasks()[2]
    equal({pump.name, pump.state, pump.import, pump.backtrace[1].line}, {"pump", "waiting", "fetch", 8})
    vm:call("fill", 95)
    world.text, world.now = "pumped", 1000
    equal({vm:poll(), vm:output()}, {"waiting", "*pumped"})
    world.now = 1500
    equal({vm:poll(), vm:poll(), vm:tasks()[1].state}, {"done", "done", "ended"})
  end)

  test("a trap names its task, and stops the tasks", function()
    local vm, world = device(options)
    world.text = ""
    vm:call("fill", 90)
    local _, trap = pcall(vm.poll, vm)
    equal({trap.kind, trap.task, trap.line}, {"division", "pump", 8})
    local text = tostring(trap)
    assert(text:find("the task `blink` waits for `delay`:\n  in blink at <string>:5", 1, true), text)
    vm:call("fill", 0)
    equal(vm:poll(), "done")
  end)
end

test("a poll in slices, with a snapshot after each, does the same", function()
  local text = [[
    var n: integer;
    procedure a; task; var i: integer; begin for i := 1 to 9 do begin n := n + i; yield end end;
    procedure b; task; begin await(n > 20); write(n:1); await(n > 40); write(n:3) end;
    begin n := 0 end.]]
  local vm, output, slices = suite.pascal(text), "", 0
  while vm:poll(1) == "fuel" do
    local saved = vm:snapshot()
    output, slices, vm = output .. vm:output(), slices + 1, suite.pascal(text)
    vm:restore(saved)
  end
  equal({output .. vm:output(), slices > 20}, {"21 45", true})
end)

test("a call can wait under vm:run, and not under vm:call", function()
  local vm, world = device()
  vm:start("nap")
  equal({vm:run(), vm:poll(), vm:output()}, {"waiting", "waiting", ""})
  world.now = 1
  equal(vm:run(), "done")
  raises("`delay` returned pm.pending, and vm:call cannot wait", vm.call, vm, "nap")
  raises("vm:call cannot wait", vm.call, vm, {"nap", fuel = 100})
  equal({vm:poll(), vm:output()}, {"waiting", "*"})
end)

test("no call is made in the middle of a turn", function()
  local vm = suite.pascal("procedure a; task; begin while true do end; procedure p; begin end; exports p; begin end.")
  equal(vm:poll(20), "fuel")
  raises("the task `a` is in the middle of its turn", vm.call, vm, "p")
end)

test("a script with no tasks is done when its main program is", function()
  local vm = suite.pascal("begin write('m') end.")
  equal({vm:poll(), vm:output(), vm:tasks()}, {"done", "m", {}})
end)

test("the debugger goes on into the tasks", function()
  local vm = device {optimise = false}
  equal({vm:run_to(8), vm:task(), vm:step()}, {"line", "pump", "step"})
end)

test("the checker follows each task", function()
  local vm = pm.new(pm.compile([[
    type node = record n: integer end;
    var p: ^node;
    procedure a; task; begin with p^ do begin yield; n := 1 end end;
    procedure b; task; begin dispose(p) end;
    begin new(p) end.]], {check = true}))
  raises("`n` is used after `dispose` (disposed of at <string>:4), in the task `a`", vm.poll, vm)

  local function pcode(last)
    local text = ".task a \"a\" 9\n.task b \"b\" 9\nstp\na: ldc i 1\nyield\nout i\nretp\nb: ldc i 2\nyield\nout i\n"
    return pm.new(pm.compile(text .. last, {lang = "pcode", check = true}))
  end
  vm = pcode("retp")
  equal({vm:poll(), vm:output()}, {"done", "12"})
  vm = pcode("pop\nretp")
  raises("pops below the frame's stack", vm.poll, vm)
end)
