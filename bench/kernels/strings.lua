-- Strings: joins words into a line, splits it again, compares the words and hashes their letters.
local rounds = tonumber((...))
local words = { "valve", "pump", "temperature", "on", "off", "pressure", "alarm", "setpoint" }

local seed, sum = 1, 0
for _ = 1, rounds do
  local line = ""
  for _ = 1, 12 do
    seed = (seed * 25173 + 13849) % 65536
    line = line .. words[seed % 101 % 8 + 1] .. " "
  end
  sum = (sum * 31 + (line:find("alarm", 1, true) or 0)) % 1000003
  local greatest = ""
  while line ~= "" do
    local space = line:find(" ", 1, true)
    local token = line:sub(1, space - 1):upper()
    line = line:sub(space + 1)
    if token > greatest then greatest = token end
    for i = 1, #token do sum = (sum * 31 + token:byte(i)) % 1000003 end
  end
  sum = sum + #greatest
end
print(sum)
