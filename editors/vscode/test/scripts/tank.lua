-- The tank's hardware. The variable TANK of the environment chooses how the run ends.

local pm = require "pmachine"

local imports = {level = function() return 100 end, delay = function() return pm.pending end}

return imports, function(vm)
  for _ = 1, 2 do
    vm:poll()
    vm:call("tick", 1)
  end
  vm:poll()
  print("polled", io.read())
  local ending = os.getenv("TANK")
  if ending == "trap" then vm:call("tick", 0) end
  while ending == "poll" or ending == "hang" do
    if ending == "poll" then vm:poll() end
  end
  if ending and ending:find("%.bin$") then assert(assert(io.open(ending, "wb")):write(vm:snapshot())):close() end
end
