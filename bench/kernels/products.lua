-- Products of doubles: a gain that goes through many stages, and a decay. Each product waits for the last.
local rounds = tonumber((...))
local stages = 1000

local factor, seed = {}, 1
for i = 1, stages do
  seed = (seed * 25173 + 13849) % 65536
  factor[i] = (seed + 1015808) / 1048576
end
local level, sum = 1000000.0, 0
for pass = 1, rounds do
  local gain = pass + 0.0
  for i = 1, stages do
    gain = gain * factor[i]
    level = level * 0.9999999
  end
  sum = (sum * 31 + math.floor(gain + level)) % 1000003
end
print(sum)
