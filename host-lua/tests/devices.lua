-- `pm.device`, as far as it can be tested without a device. The folder `device` has the rest.

local pm, suite = require "pmachine", require "suite"
local test, raises = suite.test, suite.raises

test("a bad port, key or option of a device is refused in the command's words", function()
  raises("no-such-port: there is no such port", pm.device, "no-such-port")
  raises("the port must be a string, not nil", pm.device)
  raises("there is no option `speed`; the options are baud, key, product", pm.device, "no-such-port", {speed = 9600})
  raises("a speed is 300 or more", pm.device, "no-such-port", {baud = 96})
  raises("a speed is 300 or more", pm.device, "no-such-port", {baud = 2 ^ 40})
  raises("`product` needs the option `key`", pm.device, "no-such-port", {product = "pump"})
  raises("no-such-key: cannot read it", pm.device, "no-such-port", {key = "no-such-key"})
  suite.with_file(".txt", "text", function(path)
    raises("it cannot be opened as a serial port", pm.device, path)
    raises("it is not an Ed25519 key in PEM form", pm.device, "no-such-port", {key = path})
  end)
end)

---Runs the thermostat's test in simulation, with one piece of the script replaced.
local function test_thermostat(old, new)
  local function open(path)
    local text = suite.content(path)
    local first, last = assert(text:find(old, 1, true))
    return pm.compile(text:sub(1, first - 1) .. new .. text:sub(last + 1), {paths = "firmware-demo/scripts"})
  end
  local example = "examples/lua/thermostat_test.lua"
  local environment = {arg = {[0] = example}, print = tostring}
  function environment.require() return {new = pm.new, open = open} end
  assert(load(suite.content(example), "=" .. example, "t", setmetatable(environment, {__index = _G})))()
end

test("the thermostat's test passes in simulation, and finds each planted fault", function()
  test_thermostat("", "")
  raises("the room does not follow", test_thermostat, "heater(power);", "")
  raises("a cold room is heated", test_thermostat, "measured < setpoint -", "measured > setpoint -")
  raises("stays on within the hysteresis", test_thermostat, "setpoint + hysteresis", "setpoint")
  raises("stays off within the hysteresis", test_thermostat, "setpoint - hysteresis", "setpoint")
  raises("a warm room is not heated", test_thermostat, "setpoint + hysteresis", "highest")
  raises("disabled does not heat", test_thermostat, "not enabled or ", "")
end)
