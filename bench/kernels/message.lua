-- A message builder: writes readings as a line of text, and ends it with a checksum in hexadecimal.
local rounds = tonumber((...))
local names = { "temp", "flow", "level", "volts" }
local format, floor = string.format, math.floor

local seed, sum = 1, 0
for pass = 1, rounds do
  local line = "$DEV," .. pass
  for i = 1, 4 do
    seed = (seed * 25173 + 13849) % 65536
    local reading = seed % 10007
    line = line .. format(",%s=%d.%d", names[i], floor(reading / 10), reading % 10)
  end
  local check = 0
  for i = 2, #line do check = check + line:byte(i) end
  line = line .. format("*%02X", check % 256)
  sum = (sum * 31 + check + #line + line:byte(-1)) % 1000003
end
print(sum)
