-- Lua sees the same values whether a script has packed bytes or cells.

local pm = require "pmachine"
local suite = require "suite"
local test, equal, raises = suite.test, suite.equal, suite.raises

local TYPES = [[
  type short = string[4]; page = string[300]; code = packed array[1..3] of char; trio = array[1..3] of byte;
       grid = array[1..2] of trio; flags = packed array[1..3] of boolean; words = array[1..2] of short;
       entry = packed record b: byte; f: boolean; c: char; s: short end; entries = array[1..2] of entry;
       mixed = record n: integer; t: trio; s: short; b: byte end; digit = 1..9;
       memo = record c: char; l: page; b: byte end;
]]

local ENTRY = {b = 255, f = true, c = "\200", s = "abc"}
local VALUES = {
  byte = 255, char = "\200", boolean = true, digit = 9, short = "a\0\255", page = ("0123456789"):rep(26),
  code = "xyz", trio = {1, 128, 255}, grid = {{1, 2, 3}, {4, 5, 6}}, flags = {true, false, true},
  words = {"", "four"}, entry = ENTRY, entries = {{b = 0, f = false, c = "c", s = ""}, ENTRY},
  mixed = {n = -1, t = {7, 8, 9}, s = "s", b = 3}, memo = {c = "c", l = ("x"):rep(256), b = 3},
}

-- Machine 1 passes no long string.
local function in_every_build(text, imports, use, needs_long)
  for _, options in ipairs {{machine = 1}, {machine = 2}, {machine = 2, optimise = false}, {check = true}} do
    options.name = "test.pas"
    if options.machine == 1 and needs_long then
      raises("which machine 1 does not have", pm.compile, TYPES .. text, options)
    else
      local vm = pm.new(pm.compile(TYPES .. text, options), {imports = imports})
      equal(vm:run(), "done")
      use(vm)
    end
  end
end

test("each packed type crosses in every way, from every lane", function()
  for name, value in pairs(VALUES) do
    local text = ([[
      type list = packed array[1..5] of T;
      var one: T; many: list;
      function echo(x: T): T; external;
      procedure move(const source: T; var target: T); external;
      function count(const all: array of T): integer; external;
      function through(x: T; var y: T): T;
      var i: integer;
      begin
        many[1] := echo(x);
        for i := 2 to 5 do move(many[i - 1], many[i]);
        move(many[5], y);
        through := one
      end;
      procedure assign(var target: T); begin target := one end;
      function last(const all: array of T): T; begin last := all[high(all)] end;
      procedure spread(var all: array of T); var i: integer; begin for i := 0 to high(all) do assign(all[i]) end;
      function counted: integer; begin counted := count(many) + count([one, one]) end;
      exports one, many, through, last, spread, counted;
      begin end.]]):gsub("%f[%w]T%f[%W]", name)
    local function row(count)
      local all = {}
      for i = 1, count do all[i] = value end
      return name == "char" and table.concat(all) or all
    end
    local imports = {
      echo = function(x) equal(x, value) return x end,
      move = function(source) equal(source, value) return source end,
      count = function(all) equal(all, row(#all)) return #all end,
    }
    in_every_build(text, imports, function(vm)
      vm:set("one", value)
      equal({name, vm:call("through", value, vm:get("one"))}, {name, value, value})
      equal({vm:get("many"), vm:call("counted")}, {row(5), 7})
      equal({vm:call("last", row(3)), vm:call("spread", row(6))}, {value, row(6)})
    end, name == "page" or name == "memo")
  end
end)

test("an import gets literals and typed constants", function()
  local seen
  local function note(...) seen = {...} end
  in_every_build([[
    const table: grid = ((1, 2, 3), (4, 5, 6)); names: words = ('ab', 'cde');
    procedure note(s: short; c: code; const l: string; t: trio; const w: short; const a: array of char;
                   const b: array of byte; const f: array of boolean); external;
    begin note('abcdef', 'xyz', 'long', table[2], names[2], 'open', [1, 255], [true, false]) end.]],
    {note = note}, function()
      equal(seen, {"abcd", "xyz", "long", {4, 5, 6}, "cde", "open", {1, 255}, {true, false}})
      seen = nil
    end)
end)

test("a wrong value is refused in the same words", function()
  in_every_build("var g: grid; l: short; e: entries; exports g, l, e; begin end.", nil, function(vm)
    raises("`g[2][3]`: expected an integer in the range 0..255, got 256", vm.set, vm, "g", {{1, 2, 3}, {4, 5, 256}})
    raises("at most 4 bytes", vm.set, vm, "l", "fives")
    raises("`e[2].f`", vm.set, vm, "e", {ENTRY, {b = 1, f = 1, c = "c", s = ""}})
  end)
  raises("there is no machine 3", pm.compile, "begin end.", {name = "test.pas", machine = 3})
end)

test("a trap leaves no exported string half made", function()
  in_every_build([[
    var s: string;
    function part(n: integer): short; begin Result := 'p'; str(10 div n, Result) end;
    procedure replace(n: integer); begin s := 'new' + part(n) end;
    procedure extend(n: integer); begin s := s + '+' + part(n) end;
    procedure assign(n: integer); begin s := part(n) end;
    exports s, replace, extend, assign;
    begin s := 'old' end.]], nil, function(vm)
    for _, name in ipairs {"replace", "extend", "assign"} do
      raises("division by zero", vm.call, vm, name, 0)
      equal(vm:get("s"), "old")
    end
  end)
end)
