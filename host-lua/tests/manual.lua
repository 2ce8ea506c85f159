-- The examples of the manual, and the thermostat example that it shows.

local suite = require "suite"

local function run(text, name, environment, ...)
  return assert(load(text, "=" .. name, "t", setmetatable(environment, {__index = _G})))(...)
end

suite.test("each example in docs/lua.md runs", function()
  local count = 0
  for example in suite.content("docs/lua.md"):gmatch("```lua\n(.-)```") do
    count = count + 1
    run(example, "example " .. count, {print = tostring})
  end
  assert(count >= 5, count)
end)

suite.test("the examples of docs/tasks.md run, the timers across the wrap of the clock", function()
  local pm, page = require "pmachine", suite.content("docs/tasks.md")
  local pump, timers = page:match("```pascal\n(.-)```.-```pascal\n(.-)```")
  suite.with_file(".pas", pump, function(path)
    run((page:match("```lua\n(.-)```"):gsub('"pump.pas"', "...")), "the example", {}, path)
  end)
  for _, start in ipairs {0, 2 ^ 31 - 300, 2 ^ 32 - 100, 2 ^ 32 - 400} do
    local elapsed, samples = 0, {}
    local vm = pm.new(pm.compile(timers), {imports = {
      millis = function() return math.floor((start + elapsed) % 2 ^ 32) end,
      sample = function() samples[#samples + 1] = elapsed end,
    }})
    for time = 0, 700, 30 do
      elapsed = time
      suite.equal(vm:poll(), "waiting")
    end
    suite.equal(samples, {390, 480, 570, 690})
  end
end)

suite.test("the simulated day passes, and draws the chart that the manual shows", function()
  local example = "examples/lua/thermostat_day.lua"
  suite.with_file(".svg", "", function(chart)
    run(suite.content(example), example, {print = tostring, arg = {[0] = example, chart}})
    local stale = "run: pmachine lua " .. example .. " docs/thermostat-day.svg"
    assert(suite.content(chart) == suite.content("docs/thermostat-day.svg"), stale)
  end)
end)

for _, example in ipairs {"examples/lua/meter_test.lua", "examples/lua/nmea_test.lua"} do
  suite.test(example .. " passes", function()
    run(suite.content(example), example, {print = tostring, arg = {[0] = example}})
  end)
end
