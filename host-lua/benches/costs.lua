-- Times calls between Lua and a script, or with a size of STORE, weighs machines of that size.

local pm, plain, store = ...

local CALLS, ROUNDS, MACHINES = 500000, 21, 10000

local program = pm.compile [[
  function outward(n: integer): integer; external;
  function inward(n: integer): integer; begin inward := n + 1 end;
  function loop(count: integer): integer;
  var i, n: integer;
  begin n := 0; for i := 1 to count do n := outward(n); loop := n end;
  exports inward, loop;
  begin end.]]
local imports = {outward = function(n) return n + 1 end}

local function resident_bytes()
  collectgarbage()
  for line in io.lines("/proc/self/status") do
    local kibibytes = line:match("^VmRSS:%s*(%d+)")
    if kibibytes then return kibibytes * 1024 end
  end
end

local function weigh()
  local machines, before = {}, resident_bytes()
  for index = 1, MACHINES do
    local vm = pm.new(program, {store = store, imports = imports})
    -- A page that was never written would not count.
    for address = 0, store - 1, 512 do vm:poke(address, 0) end
    assert(vm:call("loop", 2) == 2)
    machines[index] = vm
  end
  local each = (resident_bytes() - before) / #machines
  local line = "%d machines of %4d cells: %5.0f bytes each, %4.0f beyond STORE"
  print(line:format(#machines, store, each, each - 4 * store))
end

local function time_calls()
  local vm = pm.new(program, {imports = imports})
  local cases = {
    {"a plain mlua function", function()
      local n = 0
      for _ = 1, CALLS do n = plain(n) end
      return n
    end},
    {"Lua into an export", function()
      local n = 0
      for _ = 1, CALLS do n = vm:call("inward", n) end
      return n
    end},
    {"a script out to an import", function() return vm:call("loop", CALLS) end},
  }
  for round = 1, ROUNDS do
    for _, case in ipairs(cases) do
      local start = os.clock()
      assert(case[2]() == CALLS)
      case.times = case.times or {}
      case.times[round] = (os.clock() - start) / CALLS * 1e9
    end
  end
  for _, case in ipairs(cases) do
    table.sort(case.times)
    case.median = case.times[(ROUNDS + 1) / 2]
    print(("%-26s %5.0f ns  %.2f times"):format(case[1], case.median, case.median / cases[1].median))
  end
end

if store then weigh() else time_calls() end
