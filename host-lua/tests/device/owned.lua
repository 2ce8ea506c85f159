-- Against a simulated pump that needs its owner's key, for reading too. The arguments are its port, and a folder
-- with the keys `owner.pem` and `stranger.pem`, and `seven.pmp`, the owner's package of version 7.

package.path = "host-lua/tests/?.lua;" .. package.path
local pm, suite = require "pmachine", require "suite"
local test, equal, raises = suite.test, suite.equal, suite.raises

local port, folder = arg[1], arg[2] .. "/"
local program = pm.compile "var level: integer; procedure tick; begin end; exports tick, level; begin end."

local function with_device(options, use)
  return function()
    local device = pm.device(port, options)
    local succeeded, problem = pcall(use, device)
    device:close()
    if not succeeded then error(problem, 0) end
  end
end

test("without a key there is the public status, and a package", with_device({}, function(device)
  raises("it is unsigned", device.get, device, "level")
  raises("it is unsigned", device.upload, device, program)
  suite.with_file(".pmp", suite.content(folder .. "seven.pmp"):sub(1, -2) .. "?", function(path)
    raises(path .. ": ", device.upload, device, path)
  end)
  equal(device:upload(folder .. "seven.pmp").slot, 0)
  local status = device:status()
  equal({status.needs_key, status.product, status.version, status.least_version}, {"always", "pump", 7, 7})
  equal({status.variables, status.stored}, {})
end))

test("a stranger is refused", with_device({key = folder .. "stranger.pem"}, function(device)
  raises("the device refused", device.set, device, "level", 1)
  raises("the device refused", device.revert, device)
end))

test("another product is not signed", with_device({key = folder .. "owner.pem", product = "fan"}, function(device)
  raises("the device is another product, `pump`; nothing was signed", device.upload, device, program)
end))

test("the owner may do all", with_device({key = folder .. "owner.pem", product = "pump"}, function(device)
  device:upload(program)
  device:set("level", 3)
  local status = device:status()
  equal({status.version, status.variables}, {8, {level = 3}})
  raises("the device refused", device.upload, device, folder .. "seven.pmp")
end))

os.exit(suite.run() and 0 or 1, true)
