-- Input and output.

local suite = require "suite"
local test, equal, raises = suite.test, suite.equal, suite.raises

local SUM = "in i\n in i\n add i\n out i\n stp"

local function pieces(...)
  local list = {...}
  return function() return table.remove(list, 1) end
end

test("input is a string, a function or a file", function()
  suite.with_file(".txt", "120\n 3", function(path)
    local file = assert(io.open(path))
    for _, input in ipairs {"120 3", pieces("1", "2", "0 ", " ", "3"), file} do
      local vm = suite.pcode(SUM, {input = input})
      equal({vm:run(), vm:output(), vm:output()}, {"done", "123", ""})
    end
    file:close()
  end)
  local text = "var s: string; begin while not eof do begin readln(s); write(s, ';') end end."
  local vm = suite.pascal(text, {input = "a\nb"})
  equal({vm:run(), vm:output()}, {"done", "a;b;"})
end)

test("bad input is a trap that says what was found", function()
  local vm = suite.pcode(SUM, {input = "1 x"})
  equal(raises('expected an integer, found "x"', vm.run, vm).kind, "input")
  vm = suite.pcode(SUM)
  raises("found the end of the input", vm.run, vm)
  vm = suite.pcode(SUM, {input = pieces(1)})
  raises("what the reader returns must be a string", vm.run, vm)
end)

test("a writer is a function or a file", function()
  local written = {}
  local vm = suite.pcode(SUM, {input = "1 2", output = function(text) written[#written + 1] = text end})
  equal({vm:run(), written, vm:output()}, {"done", {"3"}, ""})
  suite.with_file(".txt", "", function(path)
    local file = assert(io.open(path, "w"))
    suite.pcode(SUM, {input = "2 2", output = file}):run()
    file:close()
    equal(suite.content(path), "4")
    file = assert(io.open(path))
    vm = suite.pcode(SUM, {input = "2 2", output = file})
    raises("cannot write the output", vm.run, vm)
    file:close()
  end)
end)

test("kept output has a limit", function()
  local text = "procedure p; begin write('x') end; exports p; begin while true do write('ab') end."
  local vm = suite.pascal(text, {output_limit = 5})
  equal(raises("over its limit of 5 bytes", vm.run, vm).kind, "output")
  equal(vm:output(), "ababa")
  vm:call("p")
  equal(vm:output(), "x")
end)

test("a program's files are those that it is given, or temporary", function()
  local text = [[
    program copy(source, target);
    var source, target: text; scratch: file of integer; n: integer;
    function scale: integer; external;
    begin
      reset(source); read(source, n);
      rewrite(scratch); write(scratch, n * scale); reset(scratch);
      rewrite(target); write(target, scratch^:1);
      assert(n < 100)
    end.]]
  local imports = {scale = function() return 2 end}
  suite.with_file(".txt", "", function(target)
    for content, copied in pairs {["21"] = "42", ["100"] = "200"} do
      suite.with_file(".txt", content, function(source)
        local vm = suite.pascal(text, {imports = imports, files = {source, target}})
        equal({pcall(vm.run, vm) or false, suite.content(target):match("%d+")}, {content == "21", copied})
      end)
    end
    local vm = suite.pascal(text, {imports = imports, files = {"missing.txt", target}})
    local trap = raises("file error: missing.txt", vm.run, vm)
    equal({trap.kind, trap.line}, {"file", 5})
  end)
end)
