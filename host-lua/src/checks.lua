-- Checks of the arguments that users give. Each blames the caller of the function that uses it.

---Raises a refusal from the Rust half, or gives its value.
local function check(value, refusal)
  if refusal then error(refusal, 3) end
  return value
end

---What is wrong with a value, if anything. `wanted` is "count", or a phrase that names Lua types.
---@param wanted string
---@param name string
---@return string?
local function complaint(value, wanted, name)
  if wanted == "count" then
    if type(value) == "number" and value >= 0 and value < 2 ^ 63 and value % 1 == 0 then return nil end
    return ("%s must be a whole number from 0, not %s"):format(name, type(value) == "number" and value or type(value))
  elseif not wanted:find(type(value), 1, true) then
    return ("%s must be a %s, not %s"):format(name, wanted, type(value))
  end
end

local function expect(value, wanted, name)
  local refusal = complaint(value, wanted, name)
  if refusal then error(refusal, 3) end
  return value
end

local function expect_fuel(fuel)
  if fuel == nil or fuel == math.huge then return nil end
  local refusal = complaint(fuel, "count", "the fuel")
  if refusal then error(refusal, 3) end
  return fuel
end

local function unknown_option(name, known)
  local names = {}
  for option in pairs(known) do
    if type(option) == "string" then names[#names + 1] = option end
  end
  table.sort(names)
  return ("there is no option `%s`; the options are %s"):format(tostring(name), table.concat(names, ", "))
end

local function expect_options(options, known)
  if options == nil then return {} end
  local refusal = complaint(options, "table", "the options")
  for name, value in pairs(refusal and {} or options) do
    refusal = refusal or not known[name] and unknown_option(name, known)
      or complaint(value, known[name], "the option `" .. name .. "`")
  end
  if refusal then error(refusal, 3) end
  return options
end

return {check = check, complaint = complaint, expect = expect, fuel = expect_fuel, options = expect_options}
