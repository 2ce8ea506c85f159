-- Runs the binding's tests, from the root of the repository, under any Lua that has the module.

package.path = "host-lua/tests/?.lua;" .. package.path
local suite = require "suite"

local areas = {
  "programs", "values", "layouts", "wide", "units", "calls", "streams", "coroutines", "debugging", "checking",
  "locals", "measures", "tasks", "paths", "devices", "manual",
}
for _, area in ipairs(areas) do
  require(area)
end
os.exit(suite.run() and 0 or 1, true)
