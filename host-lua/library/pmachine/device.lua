-- The Lua half of `pm.device`, which is built into the module, and its annotations for LuaLS.
-- It checks arguments, and raises what the Rust half refuses.

---@class pmachine
local pm, native, checks, shared = ...

local check, expect, expect_options = checks.check, checks.expect, checks.options
local as_trap, Program, COMPILE_OPTIONS = shared.as_trap, shared.Program, shared.COMPILE_OPTIONS

---@class pmachine.DeviceOptions
---@field baud? integer The speed of the port, 115,200 by default. 0 sets none.
---@field key? string The file of the private key to sign with, for a device that has an owner.
---@field product? string With `key`: sign only if the device says that it is this product.
local DEVICE_OPTIONS = {baud = "count", key = "string", product = "string"}

---@class pmachine.StoredSetting
---@field name string
---@field value pmachine.Value
---@field dropped boolean Whether the script has no such variable, or its type does not take the value.

---@class pmachine.DeviceScript
---@field script string Its id, in eight hexadecimal digits.
---@field bytes integer The size of its image.
---@field slot integer? Nil for the built-in script.

---@class pmachine.NewScript: pmachine.DeviceScript
---@field dropped pmachine.StoredSetting[] The stored settings that it does not take.

---Besides the kinds of a machine's trap, `kind` is "halted" if the firmware stopped the script for anything but fuel.
---@class pmachine.Crash: pmachine.Trap
---@field script string The id of the script that crashed.
---@field file string? Nil unless that script was given.

---@class pmachine.DeviceStatus: pmachine.DeviceScript
---@field state "running"|"stopped"
---@field last_upload "none"|"on trial"|"confirmed"|"rolled back" Since the last reset.
---@field slot_bytes integer The largest image that a slot holds.
---@field store_cells integer
---@field needs_key "never"|"to change"|"always"
---@field product string? Nil for an open device, like the next two.
---@field version integer?
---@field least_version integer? It takes packages from this version up.
---@field crashes integer Since the script last ran well.
---@field fell_back boolean Whether a script kept crashing, and gave way to this one.
---@field crash pmachine.Crash? The last one.
---@field variables table<string, pmachine.Value>? Those that have no parts. Nil if reading needs a key that it lacks.
---@field stored pmachine.StoredSetting[]? Nil likewise.

---Running firmware, at the other end of a serial port.
---@class pmachine.Device
---@field package core any
---@field package port string
local Device = {}
Device.__index = Device

function Device:__tostring()
  return "pmachine device: " .. self.port
end

---Opens a serial port. The device is not asked anything until the first action.
---@param port string Such as "/dev/ttyACM0" or "COM3".
---@param options? pmachine.DeviceOptions
---@return pmachine.Device
function pm.device(port, options)
  local core = check(native.device(expect(port, "string", "the port"), expect_options(options, DEVICE_OPTIONS)))
  return setmetatable({core = core, port = port}, Device)
end

---@param self pmachine.Device
local function core_of(self)
  if getmetatable(self) ~= Device then error("call a device's methods with a colon, as in device:status()", 3) end
  return self.core
end

---Passes on the outcome of a change, once its warnings are on standard error.
---@param self pmachine.Device
local function warned(self, ...)
  for _, warning in ipairs(self.core:warnings() or {}) do
    if io then io.stderr:write("warning: ", warning, "\n") end
  end
  return ...
end

---A path or a program, as the Rust half takes it; or nil and what is wrong.
local function subject(script, options)
  if type(script) == "string" then return script end
  if getmetatable(script) ~= Program then return nil, "the script must be a path or a program, not " .. type(script) end
  if options ~= nil then return nil, "a program is compiled already, and takes no options" end
  return script.handle
end

---Sends a script, and waits for the end of its trial. If it is rolled back for a crash, that is raised.
---@param script string|pmachine.Program The path of a source, an image or a package; or a program.
---@param options? pmachine.CompileOptions For a path.
---@return pmachine.NewScript
function Device:upload(script, options)
  local core, given = core_of(self), check(subject(script, options))
  local outcome = check(warned(self, core:upload(given, expect_options(options, COMPILE_OPTIONS))))
  if outcome.trap then error(as_trap(outcome.trap)) end
  return outcome
end

---@return pmachine.DeviceStatus
function Device:status()
  local status = check(core_of(self):status())
  if status.crash then as_trap(status.crash) end
  return status
end

---Reads an exported variable, or a part of one. An array or a record is read a part at a time.
---@param path string As for `vm:get`.
---@return pmachine.Value
function Device:get(path) return (check(core_of(self):get(expect(path, "string", "the name")))) end

---Changes an exported variable, or a part of one, and has the device store the value.
---@param path string As for `vm:get`.
---@param value pmachine.Value
---@param options? {temporary: boolean?} A temporary value is not stored, and lasts until the script starts again.
function Device:set(path, value, options)
  local core, temporary = core_of(self), expect_options(options, {temporary = "boolean"}).temporary
  check(warned(self, core:set(expect(path, "string", "the name"), value, temporary)))
end

---Has the device forget a stored value. The script's own is back when it next starts.
---@param path string
function Device:unset(path)
  local core = core_of(self)
  check(warned(self, core:unset(expect(path, "string", "the name"))))
end

---Goes back to the script before this one.
---@param options? {built_in: boolean?} With `built_in` it goes straight to the built-in script.
---@return pmachine.NewScript
function Device:revert(options)
  local core = core_of(self)
  return (check(warned(self, core:revert(expect_options(options, {built_in = "boolean"}).built_in))))
end

---Why a script was last stopped, or nil if none ever was.
---@param script? string|pmachine.Program Its source, unstripped image or program, to get lines. Another is an error.
---@param options? pmachine.CompileOptions For a path.
---@return pmachine.Crash?
function Device:crash(script, options)
  local core, given = core_of(self), nil
  if script ~= nil then given = check(subject(script, options)) end
  local crash = check(core:crash(given, expect_options(options, COMPILE_OPTIONS)))
  return crash and as_trap(crash)
end

---Frees the port for others. Closing it again does nothing.
function Device:close() check(core_of(self):close()) end

Device.__close = Device.close
