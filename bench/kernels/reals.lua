-- Writes reals with a width and decimals, as a report would, and hashes some letters of each.
local rounds = tonumber((...))
local samples = 1000
local format, byte = string.format, string.byte

local seed, sum = 1, 0
for _ = 1, rounds do
  for _ = 1, samples do
    seed = (seed * 25173 + 13849) % 65536
    local line = format("%10.3f", (2 * seed - 65535) / 128)
    sum = (sum * 31 + byte(line, 5) + byte(line, 10) + #line) % 1000003
  end
end
print(sum)
