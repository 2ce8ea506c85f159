-- Tests the NMEA parser with a simulated GPS receiver.
--
--     pmachine lua examples/lua/nmea_test.lua

local here = arg[0]:match("^(.*[/\\])") or ""
local board = dofile(here .. "board.lua")(here .. "../nmea.pas")

---Sends a sentence in two pieces, as a serial port may.
---@param sentence string
---@param expected string? The report, if there must be one.
local function expect(sentence, expected)
  board.receive(sentence:sub(1, 20))
  local _, report = board.receive(sentence:sub(21) .. "\r\n")
  assert(report == expected, sentence .. " gave " .. tostring(report))
end

expect("$GPGGA,123519,4807.038,N,01131.000,E,1,08,0.9,545.4,M,46.9,M,,*47", '{"lat":48.11730000,"lon":11.51666667}')
expect("$GNRMC,225446,A,3351.600,S,07039.000,W,0.5,54.7,191194,,*36", '{"lat":-33.86000000,"lon":-70.65000000}')

-- These are two centimetres apart, which 32 bits could not tell.
expect("$GNGGA,010203,3650.91234,S,17445.67891,E,4,12,,,,,,,*56", '{"lat":-36.84853900,"lon":174.76131517}')
expect("$GNGGA,010204,3650.91235,S,17445.67892,E,4,12,,,,,,,*53", '{"lat":-36.84853917,"lon":174.76131533}')

expect("$GPRMC,225447,V,,,,,,,191194,,*36") -- No fix.
expect("$GPGGA,123519,4807.038,N,01131.000,E,0,00,,,,,,,*52")
expect("$GPGGA,000001,,,,,1,00,,,,,,,*66") -- No position.
expect("$GPGGA,000001,9907.038,N,01131.000,E,1,00,,,,,,,*53") -- Beyond the pole.
expect("$GPGSA,A,3,04,05,,09,12,,,24,,,,,2.5,1.3,2.1*39") -- Another kind.
assert(board.vm:get("damaged") == 0)

expect("$GPGGA,123519,4807.038,N*00")
expect("$" .. ("noise"):rep(40))
assert(board.vm:get("damaged") == 2)

print("The parser passes, in " .. board.store_bytes .. " bytes of STORE.")
