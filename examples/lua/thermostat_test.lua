-- One test of the demo firmware's thermostat, for a simulation on the desktop and for a device.
--
--     pmachine lua examples/lua/thermostat_test.lua
--     pmachine lua examples/lua/thermostat_test.lua PORT [KEY]

local pm = require "pmachine"

local here = arg[0]:match("^(.*[/\\])") or ""

-- Each of these two gives a thermostat that has `get` and `set`, and a function that lets a tick pass.

---The script in a machine, with a room like the demo firmware's.
local function simulated()
  local room = {temperature = 19, heater = false, milliseconds = 0}
  local function pass(milliseconds)
    room.temperature = room.temperature + ((room.heater and 40 or 10) - room.temperature) * milliseconds / 20000
    room.milliseconds = room.milliseconds + milliseconds
  end
  local vm = pm.new(pm.open(here .. "../../firmware-demo/scripts/thermostat.pas"), {imports = {
    temperature = function() return room.temperature end,
    heater = function(power) room.heater = power end,
    clock = function() return room.milliseconds end,
    delay = pass,
    log = function() end,
  }})
  vm:run()
  return vm, function()
    pass(80)
    vm:call {"tick", fuel = 1000}
  end
end

---A device ticks by itself. Its room never stands still, so a new reading shows that a tick has passed.
local function connected(port, key)
  local device = pm.device(port, {key = key})
  return device, function()
    local reading, deadline = device:get("measured"), os.time() + 60
    while device:get("measured") == reading do assert(os.time() < deadline, "the script does not tick") end
  end
end

local thermostat, tick = (arg[1] and connected or simulated)(arg[1], arg[2])

local function get(name) return thermostat:get(name) end

---A device is not to store what a test sets. A machine has no use for the option.
local function set(name, value) thermostat:set(name, value, {temporary = true}) end

local function eventually(what, holds)
  for _ = 1, 100 do
    if holds() then return end
    tick()
  end
  error("after 100 ticks it is still not so that " .. what, 2)
end

---Waits for the heater to be so. It must then stay so for longer than the relay rests, and the room must follow.
local function settles(heating, why)
  eventually(why, function() return get("heating") == heating end)
  tick()
  local switches, before = get("switches"), get("measured")
  for _ = 1, 7 do tick() end
  assert(get("heating") == heating and get("switches") == switches, "it does not stay so that " .. why)
  assert((get("measured") > before) == heating, "the room does not follow when " .. why)
end

-- The room is always between 10 and 40 degrees.
local function test()
  set("enabled", true)
  set("hysteresis", 0.5)
  set("setpoint", 45)
  settles(true, "a cold room is heated")

  set("hysteresis", 50)
  set("setpoint", 5)
  settles(true, "the heater stays on within the hysteresis")
  set("hysteresis", 0.5)
  settles(false, "a warm room is not heated")

  set("hysteresis", 50)
  set("setpoint", 45)
  settles(false, "the heater stays off within the hysteresis")
  set("hysteresis", 0.5)
  eventually("the heater comes on again", function() return get("heating") end)
  set("enabled", false)
  settles(false, "a thermostat that is disabled does not heat")

  local switches = get("switches")
  set("setpoint", get("measured"))
  set("enabled", true)
  eventually("the heater cycles around the setpoint", function() return get("switches") >= switches + 3 end)
end

local settings = {setpoint = get("setpoint"), hysteresis = get("hysteresis"), enabled = get("enabled")}
local passed, problem = pcall(test)
for name, value in pairs(settings) do set(name, value) end
if not passed then error(problem, 0) end
print(("The thermostat passed, %s."):format(arg[1] and "on the device at " .. arg[1] or "in simulation"))
