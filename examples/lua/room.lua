-- The demo thermostat's hardware, simulated: a room over one day, in which the sensor fails for two hours.
--
--     pmachine run firmware-demo/scripts/thermostat.pas --host examples/lua/room.lua

local HOUR = 3600
local STEP = 10 -- Seconds between ticks. The firmware ticks faster, but a room is slow.
local FAULT = {from = 13 * HOUR, to = 15 * HOUR, reading = -127}
local SETTLING = 1.5 * HOUR

local room = {temperature = 17, heater = false, milliseconds = 0}

local function seconds() return room.milliseconds / 1000 end
local function faulty() return seconds() >= FAULT.from and seconds() < FAULT.to end
local function outside() return 4 - 5 * math.cos((seconds() / HOUR - 4) * math.pi / 12) end

---The room leaks heat to the outside, and the heater adds some.
---@param milliseconds number
local function pass(milliseconds)
  local per_hour = (outside() - room.temperature) / 5 + (room.heater and 8 or 0)
  room.temperature = room.temperature + per_hour * milliseconds / 1000 / HOUR
  room.milliseconds = room.milliseconds + milliseconds
end

local imports = {
  temperature = function() return faulty() and FAULT.reading or room.temperature end,
  heater = function(power) room.heater = power end,
  clock = function() return room.milliseconds end,
  delay = pass,
  log = function() end,
}

---Ticks through the day, and asserts that the room is kept warm.
---@param vm pmachine.Machine One whose main program has run.
---@return table[] samples
---@return number fault_from In hours.
---@return number fault_to
local function day(vm)
  local samples, disturbed = {}, 0
  for now = 0, 24 * HOUR - STEP, STEP do
    local setpoint = (now >= 6 * HOUR and now < 22 * HOUR) and 21 or 17
    if setpoint ~= vm:get("setpoint") or faulty() then disturbed = now end
    vm:set("setpoint", setpoint)
    vm:call {"tick", fuel = 1000}

    local time = ("at %02d:%02d "):format(math.floor(now / HOUR), math.floor(now / 60) % 60)
    assert(not (faulty() and room.heater), time .. "the heater is on, and the sensor is broken")
    if now > disturbed + SETTLING then
      assert(math.abs(room.temperature - setpoint) < vm:get("hysteresis") + 0.1, time .. "the room is off its setpoint")
    end
    samples[#samples + 1] = {hour = now / HOUR, room = room.temperature, setpoint = setpoint, heater = room.heater}
    pass((now + STEP) * 1000 - room.milliseconds)
  end
  assert(vm:get("switches") < 150, "the relay wears out")
  print(("The day passed: %d ticks, and the heater switched %d times."):format(#samples, vm:get("switches")))
  return samples, FAULT.from / HOUR, FAULT.to / HOUR
end

return imports, day
