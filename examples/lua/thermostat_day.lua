-- Tests the demo firmware's thermostat script over the simulated day of `room.lua`, and draws it.
--
--     pmachine lua examples/lua/thermostat_day.lua [CHART.svg]

local pm = require "pmachine"

local here = arg[0]:match("^(.*[/\\])") or ""
local chart = dofile(here .. "chart.lua")
local imports, day = dofile(here .. "room.lua")

local vm = pm.new(pm.open(here .. "../../firmware-demo/scripts/thermostat.pas"), {imports = imports})
assert(vm:run(1000) == "done")
local drawing = chart(day(vm))

if arg[1] then
  local file = assert(io.open(arg[1], "wb"))
  assert(file:write(drawing))
  assert(file:close())
end
