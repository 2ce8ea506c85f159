-- Tests the Modbus meter under a simulated load, as the master of its bus.
--
--     pmachine lua examples/lua/meter_test.lua

local here = arg[0]:match("^(.*[/\\])") or ""
local board = dofile(here .. "board.lua")(here .. "../meter.pas")

---@param hex string Such as "11 03".
local function bytes(hex)
  return (hex:gsub("(%x%x) ?", function(pair) return string.char(tonumber(pair, 16)) end))
end

---@param request string
---@param reply string? Nothing, if the meter must stay silent.
local function expect(request, reply)
  assert(board.receive(bytes(request)) == (reply and bytes(reply)), "wrong reply to " .. request)
end

-- A day at 3.7 kW takes the counter far beyond 32 bits.
board.millivolts, board.milliamps = 230100, 16000
for _ = 1, 24 * 60 do board.vm:call("measure", 60000) end
board.vm:call("announce")
assert(board.report == '{"volts":230.1,"amps":16.000,"mJ":318090240000}', board.report)

expect("11 03 00 00 00 07 06 98", "11 03 0E 08 FD 00 00 3E 80 00 00 00 4A 0F A7 E0 00 DA 91")
expect("11 03 00 02 00 01 27 5A", "11 03 02 3E 80 68 47")
expect("11 06 00 01 00 03 9A 9B", "11 86 01 82 65") -- Another function.
expect("11 03 00 06 00 02 26 9A", "11 83 02 C1 34") -- Past the last register.
expect("11 03 00 00 00 00 47 5A", "11 83 03 00 F4") -- No registers.
expect("12 03 00 00 00 07 06 AB") -- Another station.
expect("11 03 00 00 00 07 00 00") -- A wrong CRC.
expect("11")
expect(("11 "):rep(300))

-- Steps of less than a millijoule add up.
board.millivolts, board.milliamps = 1000, 1
for _ = 1, 100 do board.vm:call("measure", 100) end
assert(board.vm:get("millijoules") == 318090240010)

print("The meter passes, in " .. board.store_bytes .. " bytes of STORE.")
