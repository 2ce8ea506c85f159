-- Opening and compiling programs, what they tell of themselves, and making machines for them.

local pm, suite = require "pmachine", require "suite"
local test, equal, raises = suite.test, suite.equal, suite.raises

local function output_of(program, input)
  local vm = pm.new(program, {input = input})
  equal(vm:run(), "done")
  return vm:output()
end

test("a program comes from a source, an image file or bytes", function()
  suite.with_file(".PAS", "begin write('hi') end.", function(source)
    local image = pm.open(source):bytes()
    equal(output_of(pm.from_bytes(image)), "hi")
    suite.with_file(".pmi", image, function(path) equal(pm.open(path):bytes(), image) end)
    assert(#pm.open(source, {strip = true}):bytes() < #image)
  end)
end)

test("lang takes the names of the command line", function()
  equal(output_of(pm.compile("ldc i 7\nout i\nstp", {lang = "PCODE"})), "7")
  equal(output_of(pm.compile("ldc i 8\nout i\nstp", {name = "eight.p"})), "8")
  local known = raises("unknown language \"c\"", pm.compile, "", {lang = "c"}):match("are (.*)")
  assert(known:find("pascal") and known:find("pcode"), known)
  for name in known:gmatch("%w+") do raises("<string>:1", pm.compile, "?", {lang = name}) end
end)

test("std is the command line's --std", function()
  raises("<string>:1", pm.compile, "program p; var s: string; begin end.", {std = "iso"})
  raises('unknown standard "gnu"', pm.compile, "", {std = "gnu"})
end)

test("what cannot be opened is refused with the command line's words", function()
  local problem = raises("bad.pas:2", pm.compile, "begin\n  x := 1\nend.", {name = "bad.pas"})
  assert(type(problem) == "string" and problem:find("^error") and problem:find("x := 1", 1, true), problem)
  raises("missing.pas: cannot read it", pm.open, "missing.pas")
  raises("not a pmachine image", pm.from_bytes, "hello")
  raises("cut short", pm.from_bytes, pm.compile("begin end."):bytes():sub(1, -2))
  raises("the path must be a string, not nil", pm.open)
  raises("there is no option `language`", pm.compile, "", {language = "pcode"})
  raises("lang, machine, name, optimise, ", pm.compile, "", {optimize = false})
end)

test("a program lists its imports, exports and bound, and disassembles", function()
  local program = pm.compile(suite.GATHER)
  equal(program:imports(), {{name = "sample", kind = "function", type = "(channel: integer): integer"}})
  equal(program:exports()[4], {name = "total", kind = "variable", type = "integer"})
  assert(program:store_bound() > 6 and program:disassemble():find("ratio := 100 div n", 1, true))
  local bound, reason = pm.compile("procedure p; begin p; write(1) end; begin p end."):store_bound()
  assert(bound == nil and reason:find("recursion"), reason)
end)

test("pm.new refuses a missing import and a bad STORE", function()
  local program, imports = pm.compile(suite.GATHER), {SAMPLE = math.abs}
  raises("the script imports `sample`", pm.new, program)
  raises("the import `sample` must be a function, not number", pm.new, program, {imports = {sample = 1}})
  raises("the program needs", pm.new, program, {imports = imports, store = program:store_bound() - 1})
  raises("at most 268435456 cells", pm.new, program, {imports = imports, store = 2 ^ 40})
  raises("`store` must be a whole number from 0, not 1.5", pm.new, program, {imports = imports, store = 1.5})
  raises("pm.new needs a program", pm.new, "gather.pas")
  equal(pm.new(program, {imports = imports, store = program:store_bound()}):call("gather", 2), 1003)
end)

test("a machine is collected, even if its import refers to it", function()
  local program, alive = pm.compile(suite.GATHER), setmetatable({}, {__mode = "k"})
  local function make(parked)
    local vm
    vm = pm.new(program, {imports = {sample = function() return parked and coroutine.yield() or vm:get("total") end}})
    coroutine.wrap(vm.call)(vm, "gather", 1)
    alive[vm], alive[vm.core] = true, true
  end
  for index = 1, 20 do make(index % 2 == 0) end
  for _ = 1, 3 do collectgarbage() end
  equal(next(alive), nil)
end)

test("a course's P-code is known by its text, or by the option `dialect`", function()
  local function output(program)
    local vm = pm.new(program)
    vm:run()
    return vm:output()
  end
  equal(output(pm.compile "ldc 7\nldc 2\ndiv\nprint"), "3.5\n")
  equal(output(pm.open "tests/tests/dialects/haifa-pascal/recursion.txt"), "2432902008176640000\n")
  local either = "ldc 7\nldc 2\ndiv\nprint\nstp"
  raises("haifa-pascal", pm.compile, either)
  equal(output(pm.compile(either, {dialect = "haifa-pascal"})), "3\n")
  raises('unknown dialect "paris"; the dialects are plain', pm.compile, either, {dialect = "paris"})
  raises("only P-code has a `dialect`", pm.compile, either, {dialect = "namur", lang = "pascal"})
end)
